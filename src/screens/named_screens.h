/*
 * Named screens. One made by a `screen/NAME` command hides the config's [screen NAME] until it is
 * removed.
 */
#pragma once

#include "screens/document.h"
#include "screens/text_screen.h"
#include "values/values.h"

enum { MAX_COMMAND_SCREENS = 256 };

struct named_screens;

/* Both are borrowed. */
struct named_screens *named_screens_create(struct screen_context *context, struct values *values);
void named_screens_destroy(struct named_screens *screens);
/* The values must have these settings already. Screens that stay keep their place. */
void named_screens_configure(struct named_screens *screens, const struct settings *settings);
/* As struct values_reader has them, for the screens of the config. */
void named_screens_note_changes(struct named_screens *screens, const struct value_set *changed);
bool named_screens_follow_changes(struct named_screens *screens);

/* Takes over the document's layout, unless it refuses. `deadline_us` may be NEVER. */
int named_screens_set(struct named_screens *screens, const char *name, struct document *document,
		      const char *sender, uint64_t deadline_us, struct error *error);
/* Removes a command's screen, if there is one. */
void named_screens_remove(struct named_screens *screens, const char *name);
struct screen *named_screens_find(const struct named_screens *screens, const char *name);
/* Adds the values that the screen's template reads, if it is one of these and shows a template. */
void named_screens_list_shown(const struct named_screens *screens, const struct screen *screen,
			      struct value_set *values);
/* Adds those that are needed whatever is on show. */
void named_screens_list_standing(const struct named_screens *screens, struct value_set *values);

/*
 * A [screen] of the config, [idle] or [hello]: its templates, and the condition for showing them.
 * Its lines are held and laid out only while it is on show, so the others cost next to nothing.
 */
#pragma once

#include "screens/text_screen.h"
#include "values/condition.h"
#include "values/values.h"

struct screen_template;

/*
 * `own` is one of `settings`, or has no name and stands for [idle]. The error begins with
 * FILE:LINE. `log` may be NULL.
 */
int screen_template_check(const struct screen_settings *own, const struct settings *settings,
			  struct log *log, struct error *error);

struct template_host {
	struct screen_context *context;
	struct values *values;
	/* Takes over a layout that the quota is charged for. Past a limit, that is a notice. */
	void (*composed)(void *data, struct layout *layout);
	void *data;
};

/*
 * All are borrowed, and the settings have passed that check. Without `settings`, the lines are
 * plain text.
 */
struct screen_template *screen_template_create(const struct screen_settings *own,
					       const struct settings *settings,
					       struct template_host host);
/* Accepts NULL. */
void screen_template_destroy(struct screen_template *screen);
/* The most that one holds on the heap while it rests. Its owner charges the quota for that. */
size_t screen_template_memory_bytes(const struct screen_settings *own);

/* Whether its lines do. While it rests, they read none. */
bool screen_template_reads(const struct screen_template *screen, const struct value_set *values);
/* A mask of enum dependence; 0 while it rests. */
unsigned screen_template_dependences(const struct screen_template *screen);
/* NULL without `when`. */
const struct condition *screen_template_condition(const struct screen_template *screen);
const struct screen_settings *screen_template_settings(const struct screen_template *screen);
/* Adds the values that its lines read. */
void screen_template_list_shown(const struct screen_template *screen, struct value_set *values);
/* Adds those that it needs also while it rests: of its condition and of its sparklines. */
void screen_template_list_standing(const struct screen_template *screen, struct value_set *values);
/*
 * Lays it out anew, after a rest first saying that it needs its values. Returns whether composed()
 * has been called; a long one joins a queue, as does one whose values are half up to date.
 */
bool screen_template_compose(struct screen_template *screen);
/*
 * A step of the work on that queue, as `linger` of struct values_reader. That is between two
 * rounds, so no layout has half of one message and half of the next.
 */
bool screen_templates_step(struct screen_context *context, struct rounds *rounds);
/* Says that the layout is gone. It rests until it is next composed, as a new one does. */
void screen_template_rest(struct screen_template *screen);

/* A screen of the deck that shows a layout. It decides when new text starts its scroll anew. */
#pragma once

#include "base/clock.h"
#include "base/error.h"
#include "base/log.h"
#include "base/quota.h"
#include "config/settings.h"
#include "content/layout.h"
#include "deck/deck.h"

/* What all text screens share. The pointers are borrowed. */
struct screen_context {
	struct deck *deck;
	struct clock *clock;
	struct log *log;
	struct quota *quota;
	struct layout_options options;
	uint64_t max_turn_us; /* the longest that scrolling may make a turn */
	struct list text_screens;

	struct list queued_templates;	 /* that wait to be laid out */
	struct screen_template *drafted; /* the one that is being worked on; NULL if it has left */
	bool is_drafting;
};

void screen_context_set_pace(struct screen_context *context,
			     const struct rotation_settings *rotation);
/* Changes the owner's share of the quota to `bytes`, or returns -ENOSPC and changes nothing. */
int screen_context_charge(struct screen_context *context, size_t *charged_bytes, size_t bytes,
			  struct error *error);
void screen_context_refund(struct screen_context *context, size_t *charged_bytes);

struct text_screen;

/*
 * On SCREEN_SHOWN the owner may call text_screen_present(), on SCREEN_HIDDEN
 * text_screen_drop_layout(), and on SCREEN_EXPIRED anything.
 */
typedef void text_screen_callback(void *data, enum screen_event event);

/* What one of this name holds on the heap, without its layout. */
size_t text_screen_memory_bytes(const char *name);
struct text_screen *text_screen_create(struct screen_context *context, const char *name,
				       const char *sender, text_screen_callback *callback,
				       void *data);
/* Accepts NULL. */
void text_screen_destroy(struct text_screen *text_screen);
/* Takes over the layout, and leaves the caller's blank. */
void text_screen_present(struct text_screen *text_screen, struct layout *layout,
			 enum priority priority, enum backlight_mode backlight);
/* For an owner that presents the layout anew on SCREEN_SHOWN. The place in its text is kept. */
void text_screen_drop_layout(struct text_screen *text_screen);
/* Tells the deck what it needs to give the screen its turn. Unless on show, it drops the layout. */
void text_screen_defer(struct text_screen *text_screen, enum priority priority,
		       enum backlight_mode backlight, uint64_t duration_us);
void text_screen_set_priority(struct text_screen *text_screen, enum priority priority);
struct screen *text_screen_screen(const struct text_screen *text_screen);
const struct layout *text_screen_layout(const struct text_screen *text_screen);

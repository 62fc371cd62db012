#include "screens/text_screen.h"

#include <errno.h>
#include <stdlib.h>

/* New text lengthens a turn so that it can be read, but only this often in one turn. */
enum { RESTARTS_THAT_PROLONG = 2 };

struct text_screen {
	struct list node;
	struct screen_context *context;
	struct screen *screen;
	text_screen_callback *callback;
	void *data;
	struct layout layout;
	struct screen_style style;

	/* Of the layout that was presented last, even if it has been dropped since. */
	struct layout_digest digest;
	uint64_t reading_us;

	unsigned restarts; /* since it came on show */
	bool broke_off;	   /* the last restart cut a reading short */
	uint64_t hidden_at_us;

	/* The deck must not be changed from inside its callback, so the style follows by timer. */
	bool in_callback;
	uint64_t callback_us;
	struct timer restyle_timer;
};

int screen_context_charge(struct screen_context *context, size_t *charged_bytes, size_t bytes,
			  struct error *error)
{
	if (!quota_exchange(context->quota, *charged_bytes, bytes))
		return error_set(error, -ENOSPC, CONTENT_LIMIT_REASON);
	*charged_bytes = bytes;
	return 0;
}

void screen_context_refund(struct screen_context *context, size_t *charged_bytes)
{
	quota_exchange(context->quota, *charged_bytes, 0);
	*charged_bytes = 0;
}

void screen_context_set_pace(struct screen_context *context,
			     const struct rotation_settings *rotation)
{
	bool same_pace = context->options.step_us == rotation->scroll_us &&
			 context->options.turn_us == rotation->duration_us;

	context->options.step_us = rotation->scroll_us;
	context->options.turn_us = rotation->duration_us;
	context->max_turn_us = rotation->max_duration_us;
	list_for_each(node, &context->text_screens) {
		struct text_screen *text_screen = CONTAINER_OF(node, struct text_screen, node);
		uint64_t old_us = text_screen->reading_us;

		if (!text_screen->layout.absent || !same_pace)
			text_screen->reading_us = layout_reading_time_us(&text_screen->layout);
		/* At another pace, the time that it has had points to another place in the text. */
		if (text_screen->reading_us != old_us)
			screen_rewind(text_screen->screen, clock_now_us(context->clock));
		text_screen->style.reading_us = text_screen->reading_us;
		text_screen->style.max_turn_us = context->max_turn_us;
		screen_set_style(text_screen->screen, &text_screen->style);
		screen_touch(text_screen->screen);
	}
}

static void restyle(void *data, uint64_t now_us)
{
	struct text_screen *text_screen = data;

	(void)now_us;
	screen_set_style(text_screen->screen, &text_screen->style);
}

static void on_screen_event(void *data, struct screen *screen, enum screen_event event,
			    uint64_t now_us)
{
	struct text_screen *text_screen = data;

	if (event == SCREEN_EXPIRED) {
		text_screen->callback(text_screen->data, event);
		return;
	}
	text_screen->in_callback = true;
	text_screen->callback_us = now_us;
	text_screen->callback(text_screen->data, event);
	text_screen->in_callback = false;
	text_screen->restarts = 0;
	text_screen->style.reading_us = text_screen->reading_us;
	if (screen_shown_for_us(screen, now_us) >= text_screen->style.reading_us)
		text_screen->broke_off = false;
	if (text_screen->style.reading_us != screen_style(screen)->reading_us)
		timer_arm(&text_screen->restyle_timer, 0);
}

size_t text_screen_memory_bytes(const char *name)
{
	return heap_bytes(sizeof(struct text_screen)) + DECK_SCREEN_BYTES + string_heap_bytes(name);
}

struct text_screen *text_screen_create(struct screen_context *context, const char *name,
				       const char *sender, text_screen_callback *callback,
				       void *data)
{
	struct text_screen *text_screen = xcalloc(1, sizeof(*text_screen));

	text_screen->context = context;
	text_screen->callback = callback;
	text_screen->data = data;
	text_screen->layout.options = &context->options;
	text_screen->style.max_turn_us = context->max_turn_us;
	text_screen->screen = deck_add(context->deck, name, sender, on_screen_event, text_screen);
	screen_set_content(text_screen->screen, (struct content){ .layout = &text_screen->layout });
	timer_init(&text_screen->restyle_timer, context->clock, restyle, text_screen);
	list_append(&context->text_screens, &text_screen->node);
	return text_screen;
}

void text_screen_destroy(struct text_screen *text_screen)
{
	if (!text_screen)
		return;
	deck_remove(text_screen->screen);
	timer_cancel(&text_screen->restyle_timer);
	list_remove(&text_screen->node);
	layout_release(&text_screen->layout);
	free(text_screen);
}

/*
 * New words are read from their beginning, while a new number takes its place in the moving text.
 * Only one reading in a row is broken off, so that text which keeps changing still gets through.
 */
static void follow_new_text(struct text_screen *text_screen, uint64_t wording, uint64_t new_us,
			    bool on_show, uint64_t now_us)
{
	uint64_t old_us = text_screen->reading_us;
	bool was_read = screen_shown_for_us(text_screen->screen, now_us) >= old_us;
	bool under_way = old_us && (on_show || !was_read);
	bool same_words = under_way && wording == text_screen->digest.wording;

	if (!new_us || same_words || (text_screen->broke_off && !was_read)) {
		text_screen->style.reading_us = text_screen->style.reading_us ? new_us : 0;
		return;
	}
	screen_rewind(text_screen->screen, now_us);
	text_screen->broke_off = !was_read;
	text_screen->style.reading_us = text_screen->restarts < RESTARTS_THAT_PROLONG ? new_us : 0;
	text_screen->restarts = MIN(text_screen->restarts + 1, RESTARTS_THAT_PROLONG);
}

/* A screen that was hidden begins at its start, unless it comes and goes too fast to be read. */
static void come_back(struct text_screen *text_screen, uint64_t now_us)
{
	uint64_t shown_us = screen_shown_for_us(text_screen->screen, now_us);
	bool soon = now_us - text_screen->hidden_at_us < text_screen->context->max_turn_us;

	if (soon && text_screen->broke_off)
		return;
	text_screen->broke_off = soon && shown_us && shown_us < text_screen->reading_us;
	screen_rewind(text_screen->screen, now_us);
}

static void follow_priority(struct text_screen *text_screen, enum priority priority, bool on_show,
			    uint64_t now_us)
{
	bool was_hidden = text_screen->style.priority == PRIORITY_HIDDEN;

	if (!was_hidden && priority == PRIORITY_HIDDEN)
		text_screen->hidden_at_us = now_us;
	if (was_hidden && priority != PRIORITY_HIDDEN && !on_show)
		come_back(text_screen, now_us);
	text_screen->style.priority = priority;
}

void text_screen_present(struct text_screen *text_screen, struct layout *layout,
			 enum priority priority, enum backlight_mode backlight)
{
	uint64_t now_us = text_screen->in_callback ? text_screen->callback_us
						   : clock_now_us(text_screen->context->clock);
	bool was_absent = text_screen->layout.absent;
	bool on_show =
		!text_screen->in_callback && !was_absent && screen_is_visible(text_screen->screen);
	struct layout_digest digest = layout_digest(layout);
	uint64_t reading_us = layout_reading_time_us(layout);
	bool changed = digest.whole != text_screen->digest.whole;

	if (changed && (on_show || screen_shown_for_us(text_screen->screen, now_us)))
		follow_new_text(text_screen, digest.wording, reading_us, on_show, now_us);
	follow_priority(text_screen, priority, on_show, now_us);
	if (!on_show)
		text_screen->style.reading_us = reading_us;
	layout_release(&text_screen->layout);
	text_screen->layout = *layout;
	*layout = (struct layout){ .options = layout->options };
	text_screen->digest = digest;
	text_screen->reading_us = reading_us;
	text_screen->style.backlight = backlight;
	text_screen->style.duration_us = text_screen->layout.duration_us;
	if (text_screen->in_callback)
		return;
	screen_set_style(text_screen->screen, &text_screen->style);
	if (changed || was_absent)
		screen_touch(text_screen->screen);
}

void text_screen_drop_layout(struct text_screen *text_screen)
{
	layout_release(&text_screen->layout);
	text_screen->layout.absent = true;
}

void text_screen_defer(struct text_screen *text_screen, enum priority priority,
		       enum backlight_mode backlight, uint64_t duration_us)
{
	bool on_show = screen_is_visible(text_screen->screen);

	if (!on_show)
		text_screen_drop_layout(text_screen);
	follow_priority(text_screen, priority, on_show, clock_now_us(text_screen->context->clock));
	text_screen->style.backlight = backlight;
	text_screen->style.duration_us = duration_us;
	screen_set_style(text_screen->screen, &text_screen->style);
}

void text_screen_set_priority(struct text_screen *text_screen, enum priority priority)
{
	text_screen->style.priority = priority;
	screen_set_style(text_screen->screen, &text_screen->style);
}

struct screen *text_screen_screen(const struct text_screen *text_screen)
{
	return text_screen->screen;
}

const struct layout *text_screen_layout(const struct text_screen *text_screen)
{
	return &text_screen->layout;
}

#include "daemon/presenter.h"

#include <stdlib.h>
#include <string.h>

#include "content/content.h"
#include "content/layout.h"

struct presenter {
	const struct runtime *runtime;
	struct deck *deck;
	struct display *display;
	struct status *status;
	struct timer redraw;

	struct scene scene;
	struct tile tiles[MAX_TILES];
	struct frame *frames[MAX_TILES], *draft;
	char *names[MAX_TILES];

	bool listing_changed, drawn, finished, held;
	uint64_t input_at_us;	/* the first change since the last drawing, or NEVER */
	uint64_t waiting_at_us; /* the first input that is not on the glass yet, or NEVER */
};

static struct frame *new_frame(const struct presenter *presenter)
{
	return frame_create(presenter->status->columns, presenter->status->rows);
}

/* Moves the draft to a tile. Returns whether that changed the tile. */
static bool keep_draft(struct presenter *presenter, size_t tile, const char *name)
{
	struct frame *old = presenter->frames[tile];
	bool renamed = !same_string(presenter->names[tile], name);

	if (!renamed && frame_equal(old, presenter->draft))
		return false;
	if (renamed) {
		free(presenter->names[tile]);
		presenter->names[tile] = xstrdup(name);
	}
	presenter->frames[tile] = presenter->draft;
	presenter->draft = old ? old : new_frame(presenter);
	presenter->tiles[tile] = (struct tile){ presenter->frames[tile], presenter->names[tile] };
	return true;
}

static bool takes_whole_panel(const struct screen *screen)
{
	enum priority priority = screen_style(screen)->priority;

	return priority == PRIORITY_IDLE || priority >= PRIORITY_ALERT;
}

/* Of several tiles, the one that asks for light wins over one that asks for darkness. */
static enum backlight_mode shared_backlight(const struct deck *deck)
{
	enum backlight_mode shared = BACKLIGHT_OFF;
	const struct screen *screen;

	for (size_t tile = 0; (screen = deck_visible(deck, tile)); tile++) {
		enum backlight_mode mode = screen_style(screen)->backlight;

		if (mode != BACKLIGHT_OFF)
			shared = shared == BACKLIGHT_OFF ? mode : MAX(shared, mode);
	}
	return deck_visible(deck, 0) ? shared : BACKLIGHT_AUTO;
}

/* Returns whether the scene changed, and lowers `*next_us` to when it next does. */
static bool compose(struct presenter *presenter, uint64_t now_us, uint64_t *next_us)
{
	const struct screen *screen = deck_visible(presenter->deck, 0);
	struct scene old = presenter->scene, *scene = &presenter->scene;
	bool changed = false;

	scene->whole_panel = !screen || takes_whole_panel(screen);
	scene->backlight = shared_backlight(presenter->deck);
	for (scene->count = 0; screen; screen = deck_visible(presenter->deck, ++scene->count)) {
		const struct layout *layout = screen_content(screen).layout;

		/* A long template takes a few iterations, and a blank meanwhile would flicker. */
		if (layout && layout->absent && scene->count < old.count)
			continue;
		uint64_t changes_at_us = content_draw(screen_content(screen), presenter->draft,
						      screen_shown_for_us(screen, now_us), now_us);

		*next_us = MIN(*next_us, changes_at_us);
		changed |= keep_draft(presenter, scene->count, screen_name(screen));
	}
	if (!scene->count) {
		frame_clear(presenter->draft);
		changed = keep_draft(presenter, scene->count++, "");
	}
	return changed || scene->count != old.count || scene->whole_panel != old.whole_panel ||
	       scene->backlight != old.backlight;
}

static void redraw(void *data, uint64_t now_us)
{
	struct presenter *presenter = data;

	if (presenter->held)
		return;
	uint64_t next_us = deck_update(presenter->deck, now_us);
	unsigned changes = presenter->listing_changed ? STATUS_SCREENS : 0;
	bool changed = compose(presenter, now_us, &next_us) || !presenter->drawn;

	/* This also drops a redraw that the owners asked for during the update: it is done. */
	timer_arm(&presenter->redraw, next_us);
	if (changed)
		presenter->waiting_at_us = MIN(presenter->waiting_at_us, presenter->input_at_us);
	presenter->input_at_us = NEVER;
	presenter->listing_changed = false;
	if (changed) {
		presenter->drawn = true;
		presenter->runtime->metrics->frames++;
		display_show(presenter->display, &presenter->scene);
		changes |= STATUS_TEXT;
	}
	if (changes)
		status_announce(presenter->status, changes);
}

struct presenter *presenter_create(const struct runtime *runtime, struct deck *deck,
				   struct display *display, struct status *status)
{
	struct presenter *presenter = xcalloc(1, sizeof(*presenter));

	*presenter = (struct presenter){
		.runtime = runtime,
		.deck = deck,
		.display = display,
		.status = status,
		.scene = { .tiles = presenter->tiles, .count = 1 },
		.input_at_us = NEVER,
		.waiting_at_us = NEVER,
	};
	presenter->draft = new_frame(presenter);
	keep_draft(presenter, 0, "");
	status->scene = &presenter->scene;
	timer_init(&presenter->redraw, runtime->clock, redraw, presenter);
	timer_arm(&presenter->redraw, 0);
	return presenter;
}

void presenter_destroy(struct presenter *presenter)
{
	if (!presenter)
		return;
	timer_cancel(&presenter->redraw);
	for (size_t tile = 0; tile < MAX_TILES; tile++) {
		frame_destroy(presenter->frames[tile]);
		free(presenter->names[tile]);
	}
	frame_destroy(presenter->draft);
	free(presenter);
}

void presenter_deck_changed(struct presenter *presenter, unsigned changes)
{
	if (presenter->finished)
		return;
	if (changes & DECK_LISTING)
		presenter->listing_changed = true;
	if (presenter->input_at_us != NEVER)
		return;
	/* The first drawing waits for the controller to start, which is no latency of input. */
	if (presenter->drawn)
		presenter->input_at_us = clock_now_us(presenter->runtime->clock);
	timer_arm(&presenter->redraw, 0);
}

void presenter_hold(struct presenter *presenter, bool held)
{
	if (presenter->held && !held)
		timer_arm(&presenter->redraw, 0);
	presenter->held = held;
}

void presenter_settled(struct presenter *presenter)
{
	if (presenter->waiting_at_us != NEVER)
		metrics_add_latency(presenter->runtime->metrics,
				    clock_now_us(presenter->runtime->clock) -
					    presenter->waiting_at_us);
	presenter->waiting_at_us = NEVER;
	status_announce(presenter->status, STATUS_PICTURE);
}

static void draw_goodbye(struct presenter *presenter, const struct line_settings *rows)
{
	struct layout_options options = { .columns = presenter->draft->columns,
					  .rows = presenter->draft->rows };
	struct layout layout = { .options = &options };
	struct picture picture = { 0 };

	display_picture(presenter->display, &picture);
	options.pixel_display = picture_is_tft(&picture);
	for (size_t row = 0; row < rows->count; row++) {
		const char *text = rows->rows[row] ? rows->rows[row] : "";

		layout_add_text(&layout, text, strlen(text), ALIGN_LEFT);
	}
	frame_clear(presenter->draft);
	layout_draw(&layout, presenter->draft, 0);
	layout_release(&layout);
}

void presenter_finish(struct presenter *presenter, const struct line_settings *rows)
{
	presenter->finished = true;
	timer_cancel(&presenter->redraw);
	draw_goodbye(presenter, rows);
	keep_draft(presenter, 0, "goodbye");
	presenter->scene =
		(struct scene){ .tiles = presenter->tiles, .count = 1, .whole_panel = true };
	display_show(presenter->display, &presenter->scene);
}

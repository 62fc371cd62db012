#include "screens/screens.h"

#include <errno.h>
#include <stdlib.h>

#include "screens/screen_template.h"

int screens_check_settings(const struct settings *settings, struct log *log, struct error *error)
{
	if (values_check_settings(settings, log, error) < 0)
		return -EINVAL;
	for (size_t i = 0; i < settings->screen_count; i++) {
		if (screen_template_check(&settings->screens[i], settings, log, error) < 0)
			return -EINVAL;
	}
	return idle_check_settings(settings, error);
}

static void on_values_changed(void *data, const struct value_set *changed)
{
	struct screens *screens = data;

	named_screens_note_changes(screens->named, changed);
	if (screens->idle)
		idle_refresh(screens->idle, changed);
}

static bool follow_values(void *data)
{
	struct screens *screens = data;

	return named_screens_follow_changes(screens->named);
}

static bool lay_out_queued_templates(void *data)
{
	struct screens *screens = data;

	return screen_templates_step(&screens->context, values_rounds(screens->values));
}

static void list_shown(const struct screens *screens, const struct screen *screen,
		       struct value_set *values)
{
	if (!screen)
		return;
	named_screens_list_shown(screens->named, screen, values);
	idle_list_shown(screens->idle, screen, values);
}

static void tell_needs(void *data)
{
	struct screens *screens = data;
	struct screen *next[DECK_MAX_TILES] = { 0 };
	struct needs needs = { .now = screens->standing_needs,
			       .soon_us = deck_foresee(screens->context.deck, next) };

	for (size_t tile = 0; tile < DECK_MAX_TILES; tile++) {
		list_shown(screens, deck_visible(screens->context.deck, tile), &needs.now);
		list_shown(screens, next[tile], &needs.soon);
	}
	values_need(screens->values, needs);
}

static void find_standing_needs(struct screens *screens)
{
	screens->standing_needs = (struct value_set){ 0 };
	named_screens_list_standing(screens->named, &screens->standing_needs);
	idle_list_standing(screens->idle, &screens->standing_needs);
	tell_needs(screens);
}

static void configure(struct screens *screens, const struct settings *settings)
{
	screen_context_set_pace(&screens->context, &settings->rotation);
	notifications_follow_pace(screens->notifications);
	values_configure(screens->values, settings);
	named_screens_configure(screens->named, settings);
}

struct screens *screens_create(const struct screens_host *host, const struct settings *settings)
{
	struct screens *screens = xcalloc(1, sizeof(*screens));

	screens->context = (struct screen_context){
		.deck = host->deck,
		.clock = host->runtime->clock,
		.log = host->runtime->log,
		.quota = host->quota,
		.options = { .columns = settings->display.size.columns,
			     .rows = settings->display.size.rows,
			     .pixel_display = settings->display.has_pixels },
	};
	list_init(&screens->context.text_screens);
	list_init(&screens->context.queued_templates);
	screens->values = values_create(
		host->runtime, (struct values_reader){ on_values_changed, follow_values,
						       lay_out_queued_templates, screens });
	screens->named = named_screens_create(&screens->context, screens->values);
	screens->rows =
		rows_create(&screens->context, screens->named, host->rows_changed, host->data);
	screens->notifications = notifications_create(&screens->context);
	configure(screens, settings);
	/* The greeting depends on whether any `when` holds, and nobody is kept waiting yet. */
	rounds_settle(values_rounds(screens->values), NEVER);
	screens->idle = idle_create(&screens->context, screens->values, settings);
	find_standing_needs(screens);
	/* So does the first screen, on the figures that have just been read. */
	rounds_settle(values_rounds(screens->values), NEVER);
	deck_watch(host->deck, tell_needs, screens);
	return screens;
}

void screens_destroy(struct screens *screens)
{
	if (!screens)
		return;
	deck_watch(screens->context.deck, NULL, NULL);
	idle_destroy(screens->idle);
	notifications_destroy(screens->notifications);
	rows_destroy(screens->rows);
	named_screens_destroy(screens->named);
	values_destroy(screens->values);
	free(screens);
}

uint64_t screens_reload(struct screens *screens, const struct settings *settings)
{
	configure(screens, settings);
	idle_configure(screens->idle, settings);
	find_standing_needs(screens);
	return rounds_settle(values_rounds(screens->values), ROUNDS_PATIENCE_US);
}

#include "screens/idle.h"

#include <stdlib.h>

#include "screens/config_charge.h"
#include "screens/idle_layout.h"
#include "screens/screen_template.h"

#define SCREEN_NAME "idle"

struct idle {
	struct screen_context *context;
	struct values *values;
	struct text_screen *text_screen;
	struct screen_template *screen_template; /* NULL for the built-in layout */
	struct screen_template *hello;		 /* NULL once another screen has been there */
	struct screen_settings own, own_hello;
	struct config_charge charge; /* for the built-in layout */
	struct timer clock_timer;
	bool due; /* in the next round of the values, even without news */
};

int idle_check_settings(const struct settings *settings, struct error *error)
{
	return screen_template_check(&(struct screen_settings){ .lines = settings->idle }, settings,
				     NULL, error);
}

static void compose_built_in(struct machine *machine, struct layout *layout)
{
	const struct tm *time = machine_local_time(machine);
	const char *hostname = machine_hostname(machine), *address = machine_address(machine);

	if (layout->options->pixel_display)
		idle_layout_compose_large(layout, time, hostname, address);
	else
		idle_layout_compose(layout, time, hostname, address);
}

static void present(void *data, struct layout *layout)
{
	struct idle *idle = data;

	text_screen_present(idle->text_screen, layout, PRIORITY_IDLE, BACKLIGHT_AUTO);
}

/* Returns false if the layout comes later. */
static bool draw(struct idle *idle)
{
	struct screen_template *shown = idle->hello ? idle->hello : idle->screen_template;
	struct layout layout = { .options = &idle->context->options };
	bool drawn = true;

	if (shown) {
		screen_context_refund(idle->context, &idle->charge.bytes);
		drawn = screen_template_compose(shown);
	} else {
		compose_built_in(values_machine(idle->values), &layout);
		config_charge_admit(&idle->charge, idle->context, SCREEN_NAME, &layout);
		present(idle, &layout);
	}
	machine_arm_refresh(values_machine(idle->values), &idle->clock_timer,
			    shown ? screen_template_dependences(shown)
				  : ON_MINUTE | ON_HOSTNAME | ON_ADDRESS);
	return drawn;
}

void idle_refresh(struct idle *idle, const struct value_set *changed)
{
	bool due = idle->due;

	idle->due = false;
	if (changed && !due &&
	    !(idle->screen_template && screen_template_reads(idle->screen_template, changed)))
		return;
	if (screen_is_visible(text_screen_screen(idle->text_screen)))
		draw(idle);
}

static void on_clock(void *data, uint64_t now_us)
{
	struct idle *idle = data;

	(void)now_us;
	idle->due = true;
	rounds_wake(values_rounds(idle->values));
}

static void on_screen_event(void *data, enum screen_event event)
{
	struct idle *idle = data;

	if (event == SCREEN_SHOWN) {
		draw(idle);
		return;
	}
	screen_template_destroy(idle->hello);
	idle->hello = NULL;
	timer_cancel(&idle->clock_timer);
	text_screen_drop_layout(idle->text_screen);
	screen_context_refund(idle->context, &idle->charge.bytes);
	if (idle->screen_template)
		screen_template_rest(idle->screen_template);
}

static bool has_screen_to_show(const struct deck *deck)
{
	for (struct screen *screen = NULL; (screen = deck_after(deck, screen));) {
		if (screen_style(screen)->priority != PRIORITY_HIDDEN)
			return true;
	}
	return false;
}

static void configure(struct idle *idle, const struct settings *settings, bool greets)
{
	const struct template_host host = { idle->context, idle->values, present, idle };

	screen_template_destroy(idle->screen_template);
	screen_template_destroy(idle->hello);
	idle->own = (struct screen_settings){ .lines = settings->idle, .priority = PRIORITY_IDLE };
	idle->own_hello = (struct screen_settings){ .lines = settings->hello };
	idle->screen_template =
		settings->idle.count ? screen_template_create(&idle->own, settings, host) : NULL;
	idle->hello = greets && settings->hello.count
			      ? screen_template_create(&idle->own_hello, NULL, host)
			      : NULL;
	/* The quota no longer counts the old layout. */
	if (!screen_is_visible(text_screen_screen(idle->text_screen)) || !draw(idle))
		text_screen_drop_layout(idle->text_screen);
}

struct idle *idle_create(struct screen_context *context, struct values *values,
			 const struct settings *settings)
{
	struct idle *idle = xcalloc(1, sizeof(*idle));
	bool greets = !has_screen_to_show(context->deck);

	idle->context = context;
	idle->values = values;
	idle->text_screen =
		text_screen_create(context, SCREEN_NAME, "daemon", on_screen_event, idle);
	text_screen_set_priority(idle->text_screen, PRIORITY_IDLE);
	timer_init(&idle->clock_timer, context->clock, on_clock, idle);
	configure(idle, settings, greets);
	return idle;
}

void idle_destroy(struct idle *idle)
{
	timer_cancel(&idle->clock_timer);
	text_screen_destroy(idle->text_screen);
	screen_template_destroy(idle->screen_template);
	screen_template_destroy(idle->hello);
	screen_context_refund(idle->context, &idle->charge.bytes);
	free(idle);
}

void idle_configure(struct idle *idle, const struct settings *settings)
{
	configure(idle, settings, idle->hello);
}

void idle_list_shown(const struct idle *idle, const struct screen *screen, struct value_set *values)
{
	if (idle->screen_template && !idle->hello &&
	    text_screen_screen(idle->text_screen) == screen)
		screen_template_list_shown(idle->screen_template, values);
}

void idle_list_standing(const struct idle *idle, struct value_set *values)
{
	if (idle->screen_template)
		screen_template_list_standing(idle->screen_template, values);
}

#include "display/oled/oled.h"

#include <stdlib.h>
#include <unistd.h>

#include "display/console.h"
#include "display/oled/link.h"
#include "display/oled/painter.h"

#define STOP_PATIENCE_US (950 * MS_US)

struct oled {
	struct driver driver;
	const struct driver_host *host;
	struct oled_planner planner;
	struct oled_link *link;
	struct console *console; /* only for the virtual display */
	struct frame *frame;	 /* the newest */
	bool has_scene, paint_due;
	unsigned drift_steps;
	struct timer drift_timer, stop_timer;
};

static struct oled *oled_of(const struct driver *driver)
{
	return CONTAINER_OF(driver, struct oled, driver);
}

static void take_picture(const struct driver *driver, struct picture *picture)
{
	const struct oled *oled = oled_of(driver);
	const struct display_settings *settings = &oled->host->settings->display;
	const struct oled_planner *planner = &oled->planner;

	*picture = (struct picture){ .light_percent = planner->held_light,
				     .columns = oled->frame->columns,
				     .rows = oled->frame->rows,
				     .color = settings->color & ~COLOR_SET,
				     .background = settings->background & ~COLOR_SET,
				     .bitmap.height = planner->held.height,
				     .width = BITMAP_WIDTH,
				     .height = planner->held.height };
	if (planner->held_light)
		picture->bitmap = planner->held;
	for (unsigned i = 0; i < picture->columns * picture->rows; i++)
		picture->cells[i].character =
			oled_glyph(&oled->frame->cells[i], settings->rom).character;
}

/* Of a flood of frames, only those that the bus has time for are painted. */
static void paint_if_due(void *data)
{
	struct oled *oled = data;

	if (!oled->paint_due)
		return;
	oled_paint(&oled->planner.wanted, oled->frame, oled->host->settings->display.rom,
		   oled->drift_steps);
	oled->planner.frame_due = true;
	oled->paint_due = false;
}

static void request_paint(struct oled *oled)
{
	oled->paint_due = true;
	oled_link_wake(oled->link);
}

static void on_settled(void *data)
{
	struct oled *oled = data;

	if (!oled->has_scene)
		return;
	if (oled->console) {
		struct picture picture;

		take_picture(&oled->driver, &picture);
		console_show(oled->console, &picture);
	}
	oled->host->events.settled(oled->host->events.data);
}

static void on_online(void *data, bool online)
{
	struct oled *oled = data;

	oled->driver.online = online;
	oled->host->events.changed(oled->host->events.data);
}

static void on_idle(void *data)
{
	struct oled *oled = data;

	if (timer_is_armed(&oled->stop_timer))
		timer_arm(&oled->stop_timer, 0);
}

static void arm_drift(struct oled *oled, uint64_t now_us)
{
	uint64_t period_us = oled->host->settings->oled.drift_us;

	timer_arm(&oled->drift_timer, period_us ? now_us + period_us : NEVER);
}

static void on_drift(void *data, uint64_t now_us)
{
	struct oled *oled = data;

	arm_drift(oled, now_us);
	oled->drift_steps++;
	request_paint(oled);
}

static void show(struct driver *driver, const struct scene *scene)
{
	struct oled *oled = oled_of(driver);

	frame_copy(oled->frame, scene->tiles[0].frame);
	oled->has_scene = true;
	request_paint(oled);
}

static void set_light(struct driver *driver, unsigned percent, bool resting)
{
	struct oled *oled = oled_of(driver);

	(void)resting;
	oled->planner.wanted_light = percent;
	oled_link_wake(oled->link);
}

/* The host may destroy the driver in answer, so this has a timer to itself. */
static void on_stopped(void *data, uint64_t now_us)
{
	struct oled *oled = data;

	(void)now_us;
	oled->host->events.stopped(oled->host->events.data);
}

static void stop(struct driver *driver)
{
	struct oled *oled = oled_of(driver);
	uint64_t now_us = clock_now_us(oled->host->runtime->clock);

	timer_cancel(&oled->drift_timer);
	timer_arm(&oled->stop_timer, driver->online ? now_us + STOP_PATIENCE_US : 0);
	oled_link_wake(oled->link);
}

static void destroy(struct driver *driver)
{
	struct oled *oled = oled_of(driver);

	timer_cancel(&oled->drift_timer);
	timer_cancel(&oled->stop_timer);
	oled_link_destroy(oled->link);
	console_destroy(oled->console);
	frame_destroy(oled->frame);
	free(oled);
}

struct driver *oled_create(const struct driver_host *host, struct error *error)
{
	static const struct driver_ops ops = { show, set_light, take_picture, stop, destroy, NULL };
	const struct settings *settings = host->settings;
	struct clock *clock = host->runtime->clock;
	struct oled *oled = xcalloc(1, sizeof(*oled));
	struct oled_listener listener = { paint_if_due, on_settled, on_online, on_idle, oled };

	oled->driver = (struct driver){
		.ops = &ops, .online = true, .switches_light = true, .dims_light = true
	};
	oled->host = host;
	oled->frame = frame_create(settings->display.size.columns, settings->display.size.rows);
	oled->planner.settings = settings;
	oled->planner.wanted.height = oled->planner.held.height = settings->oled.pixels.rows;
	timer_init(&oled->drift_timer, clock, on_drift, oled);
	timer_init(&oled->stop_timer, clock, on_stopped, oled);
	oled->link = oled_link_create(host->runtime, &oled->planner, &listener, error);
	if (!oled->link) {
		destroy(&oled->driver);
		return NULL;
	}
	if (!settings->display.section)
		oled->console = console_create(host->runtime, STDOUT_FILENO, true);
	arm_drift(oled, clock_now_us(clock));
	return &oled->driver;
}

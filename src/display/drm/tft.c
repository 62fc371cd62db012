#include "display/drm/tft.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/task.h"
#include "display/drm/painter.h"

#define FIRST_RETRY_US (250 * MS_US)
#define LAST_RETRY_US (8 * SECOND_US)
/* As long as the kernel itself waits for a flip. */
#define ANSWER_LIMIT_US (10 * SECOND_US)
#define STOP_LIMIT_US (1500 * MS_US)

/* The size of the picture until a display has told its own. */
enum { ASSUMED_WIDTH = 1024, ASSUMED_HEIGHT = 768 };

enum drawing { DRAWING_NOTHING, DRAWING_PICTURE, DRAWING_BACK_BUFFER };

struct tft {
	struct driver driver;
	struct driver_host host;
	struct fonts *fonts;
	struct painter *painter;
	struct power *power;
	struct output_opener *opener;
	struct output *output; /* NULL while offline */

	struct task present;
	enum drawing drawing;
	bool present_is_due;	/* something has happened since the drawing began */
	struct damage painted;	/* by this drawing */
	struct damage stale[2]; /* where each buffer differs from the picture */
	unsigned front;
	bool blacked_out;   /* the front buffer is black in place of the picture */
	bool has_new_scene; /* one that no drawing has begun on */
	bool unsettled;	    /* the scene before that has not been sent on */
	bool busy, signal_pending;
	enum output_request in_flight, signal_request;

	unsigned light_percent;
	bool dark_moment; /* of a flash, with no sysfs light to switch: it takes a black frame */
	bool resting, in_set_light, stopping, left;
	struct timer answer_timer, drift_timer, retry_timer, stop_timer;
	uint64_t retry_us;
	struct error last_failure;
	struct log_limit log_limit;
};

static struct tft *tft_of(const struct driver *driver)
{
	return CONTAINER_OF(driver, struct tft, driver);
}

static void arm_in(struct timer *timer, uint64_t span_us)
{
	timer_arm(timer, clock_now_us(timer->clock) + span_us);
}

static void report(struct tft *tft, enum log_level level, const char *what, const char *detail)
{
	log_limited(tft->host.runtime->log, &tft->log_limit, clock_now_us(tft->host.runtime->clock),
		    level, "%s%s", what, detail);
}

static void present_soon(struct tft *tft)
{
	tft->present_is_due = true;
	task_wake(&tft->present);
}

static void paint_some(struct tft *tft)
{
	if (painter_step(tft->painter, &tft->painted))
		return;
	damage_merge(&tft->stale[0], &tft->painted);
	damage_merge(&tft->stale[1], &tft->painted);
	tft->painted.count = 0;
	tft->drawing = DRAWING_BACK_BUFFER;
}

/* Returns false once the back buffer has the picture. */
static bool copy_some(struct tft *tft)
{
	const struct surface *picture = painter_surface(tft->painter);
	struct damage *stale = &tft->stale[!tft->front];

	if (stale->count == 0)
		return false;
	struct rect *rest = &stale->rects[stale->count - 1];

	scanout_copy(&tft->output->buffers[!tft->front], picture,
		     surface_take_slice(picture, rest));
	stale->count -= rect_is_empty(*rest);
	return true;
}

static void close_output(struct tft *tft)
{
	if (tft->output)
		tft->output->ops->close(tft->output);
	tft->output = NULL;
	tft->drawing = DRAWING_NOTHING;
	tft->driver.online = tft->busy = tft->signal_pending = false;
	timer_cancel(&tft->answer_timer);
	timer_cancel(&tft->drift_timer);
}

static const char *describe_loss(int cause)
{
	switch (cause) {
	case -ENOTCONN:
		return "the display was unplugged";
	case -ENODEV:
		return "the card has gone";
	case -ETIMEDOUT:
		return "the card does not answer";
	default:
		return strerror(-cause);
	}
}

static void lose_output(struct tft *tft, int cause)
{
	error_write(&tft->last_failure, "%s: %s; waiting for it", tft->output->name,
		    describe_loss(cause));
	report(tft, LOG_LEVEL_WARNING, "lost ", tft->last_failure.text);
	power_detach(tft->power);
	close_output(tft);
	if (!tft->stopping)
		arm_in(&tft->retry_timer, tft->retry_us);
	present_soon(tft);
	tft->host.events.changed(tft->host.events.data);
}

static void send_request(struct tft *tft, enum output_request request)
{
	int result = tft->output->ops->request(tft->output, request, !tft->front);

	if (result < 0) {
		lose_output(tft, result);
		return;
	}
	tft->busy = true;
	tft->in_flight = request;
	arm_in(&tft->answer_timer, ANSWER_LIMIT_US);
}

static bool is_showing(const struct tft *tft)
{
	return !tft->signal_pending && !tft->stopping && power_is_showing(tft->power);
}

static bool is_starting(const struct tft *tft)
{
	return tft->signal_pending && tft->signal_request == OUTPUT_START;
}

static void begin_drawing(struct tft *tft)
{
	tft->present_is_due = false;
	tft->unsettled |= tft->has_new_scene;
	tft->has_new_scene = false;
	if (is_starting(tft) || (is_showing(tft) && !tft->dark_moment)) {
		painter_begin(tft->painter);
		tft->drawing = DRAWING_PICTURE;
	}
}

/* Returns false when there is no more to draw, or no use for it. */
static bool draw_some(struct tft *tft)
{
	if (tft->drawing == DRAWING_NOTHING || !(is_starting(tft) || is_showing(tft)))
		return false;
	if (tft->drawing == DRAWING_BACK_BUFFER)
		return (is_starting(tft) || tft->stale[tft->front].count > 0) && copy_some(tft);
	paint_some(tft);
	return true;
}

static void flip_to_black(struct tft *tft)
{
	scanout_clear(&tft->output->buffers[!tft->front]);
	damage_add(&tft->stale[!tft->front], surface_bounds(painter_surface(tft->painter)));
	tft->blacked_out = true;
	send_request(tft, OUTPUT_FLIP);
}

static void end_drawing(struct tft *tft)
{
	bool has_picture = tft->drawing != DRAWING_NOTHING;

	tft->drawing = DRAWING_NOTHING;
	if (tft->signal_pending) {
		tft->unsettled &= !is_starting(tft);
		tft->signal_pending = tft->blacked_out = false;
		send_request(tft, tft->signal_request);
		return;
	}
	if (is_showing(tft) && has_picture && tft->stale[tft->front].count > 0) {
		tft->blacked_out = false;
		send_request(tft, OUTPUT_FLIP);
	} else if (is_showing(tft) && !has_picture && !tft->blacked_out) {
		flip_to_black(tft);
	}
	if (tft->unsettled && !tft->busy)
		tft->host.events.settled(tft->host.events.data);
	tft->unsettled = false;
}

/*
 * Drawing waits until the output can take it, so a flood of scenes costs one picture a frame. It
 * goes on with the scene that it began on, so a flood cannot put off the flip.
 */
static bool present_some(void *data)
{
	struct tft *tft = data;

	if (tft->busy)
		return false;
	if (tft->drawing == DRAWING_NOTHING)
		begin_drawing(tft);
	if (draw_some(tft))
		return true;
	end_drawing(tft);
	return tft->present_is_due;
}

static void on_drift(void *data, uint64_t now_us)
{
	struct tft *tft = data;

	painter_drift(tft->painter);
	timer_arm(&tft->drift_timer, now_us + tft->host.settings->drm.drift_us);
	present_soon(tft);
}

static void on_done(void *data, int result)
{
	struct tft *tft = data;
	enum output_request request = tft->in_flight;
	bool shows_picture = request == OUTPUT_START || request == OUTPUT_FLIP;

	if (result < 0) {
		lose_output(tft, result);
		return;
	}
	tft->busy = false;
	timer_cancel(&tft->answer_timer);
	present_soon(tft);
	if (shows_picture)
		tft->front = !tft->front;
	if (request == OUTPUT_START && tft->host.settings->drm.drift_us)
		arm_in(&tft->drift_timer, tft->host.settings->drm.drift_us);
	if (request == OUTPUT_FLIP) {
		tft->host.runtime->metrics->page_flips++;
		tft->retry_us = FIRST_RETRY_US;
	} else {
		power_signal_done(tft->power);
	}
	if (shows_picture)
		tft->host.events.settled(tft->host.events.data);
}

static void on_no_answer(void *data, uint64_t now_us)
{
	(void)now_us;
	lose_output(data, -ETIMEDOUT);
}

static int open_output(struct tft *tft, struct error *error)
{
	struct output_listener listener = { on_done, tft };
	int result = tft->opener->open(tft->opener, &listener, &tft->output, error);
	const struct scanout *scanout;

	if (result < 0)
		return result;
	scanout = &tft->output->buffers[0];
	painter_resize(tft->painter, scanout->width, scanout->height);
	tft->driver.online = true;
	report(tft, LOG_LEVEL_INFO, "showing on ", tft->output->name);
	return 0;
}

/* Events do not tell all: permissions come late, and another program lets go of a card silently. */
static void on_retry(void *data, uint64_t now_us)
{
	struct tft *tft = data;
	struct error error;

	tft->retry_us = MIN(tft->retry_us * 2, LAST_RETRY_US);
	if (open_output(tft, &error) == 0) {
		power_attach(tft->power, tft->output->console);
		tft->host.events.changed(tft->host.events.data);
		return;
	}
	if (strcmp(error.text, tft->last_failure.text) != 0)
		report(tft, LOG_LEVEL_INFO, "still waiting: ", error.text);
	tft->last_failure = error;
	timer_arm(&tft->retry_timer, now_us + tft->retry_us);
}

static void on_hotplug(void *data)
{
	struct tft *tft = data;
	int result = tft->output ? tft->output->ops->check(tft->output) : 0;

	tft->retry_us = FIRST_RETRY_US;
	if (!tft->output && !tft->stopping)
		arm_in(&tft->retry_timer, tft->retry_us);
	/* A monitor in standby may seem unplugged. If we let go, the console would wake it. */
	if (result < 0 && !(result == -ENOTCONN && tft->resting))
		lose_output(tft, result);
}

static void queue_signal_request(struct tft *tft, enum output_request request)
{
	tft->signal_request = request;
	tft->signal_pending = true;
	timer_cancel(&tft->drift_timer);
	present_soon(tft);
}

static void start_signal(void *data)
{
	struct tft *tft = data;

	queue_signal_request(tft, tft->stopping ? OUTPUT_RESTORE : OUTPUT_START);
}

static void stop_signal(void *data)
{
	queue_signal_request(data, OUTPUT_STOP);
}

static void set_light(void *data, unsigned percent)
{
	struct tft *tft = data;

	if (tft->host.light)
		sysfs_light_set(tft->host.light, percent);
	tft->light_percent = tft->host.light || percent == 0 ? percent : 100;
	if (!tft->in_set_light)
		tft->host.events.changed(tft->host.events.data);
}

static void on_left(void *data)
{
	struct tft *tft = data;

	tft->left = true;
	timer_arm(&tft->stop_timer, 0);
}

static void on_stop_due(void *data, uint64_t now_us)
{
	struct tft *tft = data;

	(void)now_us;
	if (!tft->left)
		power_detach(tft->power);
	timer_cancel(&tft->stop_timer);
	close_output(tft);
	tft->host.events.stopped(tft->host.events.data);
}

static void tft_show(struct driver *driver, const struct scene *scene)
{
	struct tft *tft = tft_of(driver);

	painter_set_scene(tft->painter, scene);
	tft->has_new_scene = true;
	present_soon(tft);
}

static void tft_set_light(struct driver *driver, unsigned percent, bool resting)
{
	struct tft *tft = tft_of(driver);

	tft->dark_moment = !tft->host.light && percent == 0 && !resting;
	tft->resting = resting;
	tft->in_set_light = true;
	power_set_light(tft->power, percent, resting);
	tft->in_set_light = false;
	present_soon(tft);
}

static void tft_picture(const struct driver *driver, struct picture *picture)
{
	struct tft *tft = tft_of(driver);
	const struct surface *surface = painter_surface(tft->painter);

	*picture = (struct picture){ .light_percent = tft->light_percent,
				     .width = surface->width,
				     .height = surface->height };
}

static struct pixel_reader *tft_read_pixels(const struct driver *driver)
{
	return painter_read(tft_of(driver)->painter);
}

static void tft_stop(struct driver *driver)
{
	struct tft *tft = tft_of(driver);

	tft->stopping = true;
	timer_cancel(&tft->retry_timer);
	arm_in(&tft->stop_timer, STOP_LIMIT_US);
	power_leave(tft->power, tft->output ? tft->output->console : SIGNAL_NONE,
		    tft->host.settings->backlight.brightness);
}

static void tft_destroy(struct driver *driver)
{
	struct tft *tft = tft_of(driver);

	/* Closing the card may stop the signal. */
	if (tft->output && tft->host.light && tft->light_percent > 0)
		sysfs_light_set(tft->host.light, 0);
	close_output(tft);
	task_cancel(&tft->present);
	timer_cancel(&tft->retry_timer);
	timer_cancel(&tft->stop_timer);
	tft->opener->destroy(tft->opener);
	power_destroy(tft->power);
	painter_destroy(tft->painter);
	fonts_close(tft->fonts);
	free(tft);
}

static const struct driver_ops tft_ops = {
	.show = tft_show,
	.set_light = tft_set_light,
	.picture = tft_picture,
	.stop = tft_stop,
	.destroy = tft_destroy,
	.read_pixels = tft_read_pixels,
};

static int open_painter(struct tft *tft, struct error *error)
{
	const struct settings *settings = tft->host.settings;

	tft->fonts = fonts_open(settings->drm.font ? settings->drm.font : "monospace", error);
	if (!tft->fonts)
		return -EINVAL;
	if (!fonts_primary(tft->fonts))
		log_warning(
			tft->host.runtime->log,
			"no font is installed, so text is coarse: install one, such as fonts-dejavu-core");
	tft->painter = painter_create(settings, tft->fonts);
	painter_resize(tft->painter, ASSUMED_WIDTH, ASSUMED_HEIGHT);
	return 0;
}

/* A monitor that is off at boot is no reason to give up. */
static int open_or_wait(struct tft *tft, struct error *error)
{
	int result = open_output(tft, error);

	if (result != -ENOTCONN)
		return result;
	tft->last_failure = *error;
	report(tft, LOG_LEVEL_WARNING, error->text, "; waiting for one");
	arm_in(&tft->retry_timer, tft->retry_us);
	return 0;
}

struct driver *tft_create(const struct driver_host *host, struct output_opener *opener,
			  struct error *error)
{
	struct tft *tft = xcalloc(1, sizeof(*tft));
	struct power_hooks hooks = { start_signal, stop_signal, set_light, on_left, tft };
	struct clock *clock = host->runtime->clock;

	tft->driver =
		(struct driver){ &tft_ops, .switches_light = true, .dims_light = host->light };
	tft->host = *host;
	tft->retry_us = FIRST_RETRY_US;
	tft->power = power_create(clock, &hooks);
	tft->opener = opener;
	opener->hotplug = on_hotplug;
	opener->hotplug_data = tft;
	task_init(&tft->present, clock, present_some, tft);
	timer_init(&tft->answer_timer, clock, on_no_answer, tft);
	timer_init(&tft->drift_timer, clock, on_drift, tft);
	timer_init(&tft->retry_timer, clock, on_retry, tft);
	timer_init(&tft->stop_timer, clock, on_stop_due, tft);
	if (open_painter(tft, error) < 0 || open_or_wait(tft, error) < 0) {
		tft_destroy(&tft->driver);
		return NULL;
	}
	if (tft->output)
		power_attach(tft->power, tft->output->console);
	return &tft->driver;
}

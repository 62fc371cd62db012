/*
 * LCDd throws away a line that arrives in pieces, and reads its clients only 32 times a second.
 * So lines go in batches that fit one TCP segment, each ending in a noop, and the next batch waits
 * for that noop's reply. A frame is finished before the newest one is begun.
 */
#include "display/lcdd/lcdd_driver.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "display/lcdd/requests.h"
#include "display/lcdd/socket.h"

#define FIRST_RETRY_US (250 * MS_US)
#define LONGEST_RETRY_US (4 * SECOND_US)
#define ANSWER_PATIENCE_US (10 * SECOND_US)
#define IDLE_CHECK_US (10 * SECOND_US)
/* LCDd removes our screen when we hang up, so the goodbye is held for a moment. */
#define GOODBYE_US SECOND_US
#define STOP_PATIENCE_US (1500 * MS_US)
#define BATCH_END "noop\n"

/* LCDd has a buffer of 8 KiB. Its largest display has 256 columns and rows. */
enum { LONGEST_BATCH = 4096, LARGEST_SIZE = 256 };

/* All that ends with a connection. */
struct session {
	struct lcdd_socket *socket;
	size_t batch_bytes;
	bool greeted, awaits_reply, has_new_screen;
	struct lcdd_display display;
	struct buffer unsent;		  /* the rest of the lines that lead to `screen` */
	struct lcdd_screen screen, shown; /* being sent; and confirmed */
	enum backlight_mode light;	  /* as sent; BACKLIGHT_AUTO before that */
};

struct lcdd {
	struct driver driver;
	const struct driver_host *host;
	struct session session;
	struct frame *frame; /* the newest */
	bool frame_is_new, stopping;
	enum backlight_mode mode; /* of the newest scene */
	unsigned light_percent;
	bool light_rests;
	struct timer timer; /* for the next attempt, a reply, or the next check */
	struct timer stop_timer;
	uint64_t retry_us, stop_by_us;
	struct error logged; /* the last reason for being offline */
	struct log_limit log_limit;
};

static struct lcdd *lcdd_of(const struct driver *driver)
{
	return CONTAINER_OF(driver, struct lcdd, driver);
}

static uint64_t now_of(const struct lcdd *lcdd)
{
	return clock_now_us(lcdd->host->runtime->clock);
}

#define say(lcdd, level, format, ...)                                                    \
	log_limited((lcdd)->host->runtime->log, &(lcdd)->log_limit, now_of(lcdd), level, \
		    "LCDd at %s " format, (lcdd)->host->settings->lcdd.server, __VA_ARGS__)

static void set_online(struct lcdd *lcdd, bool online)
{
	if (lcdd->driver.online == online)
		return;
	lcdd->driver.online = online;
	lcdd->host->events.changed(lcdd->host->events.data);
}

static void end_session(struct session *session)
{
	lcdd_socket_destroy(session->socket);
	buffer_release(&session->unsent);
	memset(session, 0, sizeof(*session));
}

static void on_failed(void *data, const char *reason)
{
	struct lcdd *lcdd = data;

	if (strcmp(reason, lcdd->logged.text) != 0)
		say(lcdd, LOG_LEVEL_WARNING, "cannot be used, and is waited for: %s", reason);
	error_write(&lcdd->logged, "%s", reason);
	end_session(&lcdd->session);
	timer_arm(&lcdd->timer, now_of(lcdd) + lcdd->retry_us);
	lcdd->retry_us = MIN(2 * lcdd->retry_us, LONGEST_RETRY_US);
	if (lcdd->stopping)
		timer_arm(&lcdd->stop_timer, 0);
	set_online(lcdd, false);
}

static void ask(struct lcdd *lcdd, const char *lines)
{
	lcdd_socket_send(lcdd->session.socket, lines, strlen(lines));
	lcdd->session.awaits_reply = true;
	timer_arm(&lcdd->timer, now_of(lcdd) + ANSWER_PATIENCE_US);
}

static void send_batch(struct lcdd *lcdd)
{
	struct session *session = &lcdd->session;
	const char *lines = buffer_string(&session->unsent);
	size_t length = strcspn(lines, "\n") + 1;
	struct buffer batch = { 0 };

	for (size_t i = length; i < MIN(session->unsent.length, session->batch_bytes); i++)
		length = lines[i] == '\n' ? i + 1 : length;
	buffer_append(&batch, lines, length);
	buffer_append_string(&batch, BATCH_END);
	buffer_consume(&session->unsent, length);
	ask(lcdd, batch.bytes);
	buffer_release(&batch);
}

static void write_news(struct lcdd *lcdd)
{
	struct session *session = &lcdd->session;
	bool pulses = lcdd->mode == BACKLIGHT_FLASH || lcdd->mode == BACKLIGHT_BLINK;
	enum backlight_mode light = pulses ? lcdd->mode : BACKLIGHT_ON;

	if (lcdd->light_rests)
		light = BACKLIGHT_OFF;
	if (light != session->light)
		lcdd_write_light(&session->unsent, light);
	session->light = light;
	if (!lcdd->frame_is_new)
		return;
	lcdd_map_frame(lcdd->frame, &session->display, &session->screen);
	lcdd_write_changes(&session->unsent, &session->shown, &session->screen);
	session->has_new_screen = true;
	lcdd->frame_is_new = false;
}

/* LCDd has taken all the lines that were written. */
static void confirm(struct lcdd *lcdd)
{
	struct session *session = &lcdd->session;

	if (!session->has_new_screen)
		return;
	session->has_new_screen = false;
	session->shown = session->screen;
	if (!lcdd->driver.online)
		say(lcdd, LOG_LEVEL_INFO, "is connected, with a display of %ux%u",
		    session->display.columns, session->display.rows);
	lcdd->retry_us = FIRST_RETRY_US;
	*lcdd->logged.text = '\0';
	if (lcdd->stopping && !lcdd->frame_is_new)
		timer_arm(&lcdd->stop_timer, MIN(now_of(lcdd) + GOODBYE_US, lcdd->stop_by_us));
	set_online(lcdd, true);
	lcdd->host->events.settled(lcdd->host->events.data);
}

static void advance(struct lcdd *lcdd)
{
	struct session *session = &lcdd->session;

	if (!session->greeted || session->awaits_reply)
		return;
	if (!session->unsent.length)
		write_news(lcdd);
	if (session->unsent.length)
		send_batch(lcdd);
	else
		confirm(lcdd);
}

static unsigned number_after(const char *line, const char *word)
{
	const char *at = strstr(line, word);
	unsigned long number = at ? strtoul(at + strlen(word), NULL, 10) : 0;

	return MIN(number, LARGEST_SIZE);
}

/* Any other line is passed over, and the attempt then ends for want of a greeting. */
static void take_greeting(struct lcdd *lcdd, const char *line)
{
	struct session *session = &lcdd->session;
	const struct frame *frame = lcdd->frame;
	struct lcdd_display display = { number_after(line, " wid "), number_after(line, " hgt "),
					number_after(line, " cellwid "),
					number_after(line, " cellhgt ") };

	if (strncmp(line, "connect ", 8) != 0 || !display.columns || !display.rows)
		return;
	struct dimensions best = lcdd_nearest_size(display.columns, display.rows);

	if (best.columns != frame->columns || best.rows != frame->rows)
		say(lcdd, LOG_LEVEL_WARNING,
		    "has a display of %ux%u, but ours is %ux%u: set [display] size = %ux%u",
		    display.columns, display.rows, frame->columns, frame->rows, best.columns,
		    best.rows);
	session->display = display;
	session->greeted = lcdd->frame_is_new = true;
	lcdd_write_setup(&session->unsent, MIN(display.rows, frame->rows),
			 &lcdd->host->settings->lcdd.keys);
	write_news(lcdd);
	send_batch(lcdd);
}

static void take_key(struct lcdd *lcdd, const char *name)
{
	const struct string_list *keys = &lcdd->host->settings->lcdd.keys;

	for (size_t i = 0; lcdd->host->events.key && i < keys->count; i++) {
		if (strcmp(keys->items[i], name) == 0) {
			lcdd->host->events.key(lcdd->host->events.data, keys->items[i],
					       KEY_EVENT_PRESS);
			return;
		}
	}
}

static void on_line(void *data, const char *line)
{
	struct lcdd *lcdd = data;

	if (!lcdd->session.greeted) {
		take_greeting(lcdd, line);
	} else if (strcmp(line, "noop complete") == 0) {
		timer_arm(&lcdd->timer, now_of(lcdd) + IDLE_CHECK_US);
		if (!lcdd->session.unsent.length)
			confirm(lcdd);
		lcdd->session.awaits_reply = false;
		advance(lcdd);
	} else if (strncmp(line, "key ", 4) == 0) {
		take_key(lcdd, line + 4);
	} else if (strncmp(line, "huh? Could not reserve key ", 27) == 0) {
		say(lcdd, LOG_LEVEL_WARNING,
		    "keeps the key %s for a client or its menu (MenuKey in LCDd.conf)", line + 27);
	} else if (strncmp(line, "huh?", 4) == 0) {
		say(lcdd, LOG_LEVEL_WARNING, "refused a request: %s", line);
	}
}

static void on_opened(void *data, size_t segment_bytes)
{
	struct lcdd *lcdd = data;

	lcdd->session.batch_bytes = MIN(segment_bytes, LONGEST_BATCH) - strlen(BATCH_END);
	ask(lcdd, "hello\n");
}

static void on_timer(void *data, uint64_t now_us)
{
	struct lcdd *lcdd = data;
	struct session *session = &lcdd->session;
	const struct lcdd_socket_events events = { on_opened, on_line, on_failed, lcdd };

	(void)now_us;
	if (session->awaits_reply) {
		on_failed(lcdd, session->greeted ? "it does not answer" : "no greeting came");
	} else if (session->socket) {
		ask(lcdd, BATCH_END); /* another machine can vanish without a word */
	} else {
		session->socket =
			lcdd_socket_create(lcdd->host->runtime, lcdd->host->settings, &events);
		if (!session->socket)
			on_failed(lcdd, strerror(errno));
	}
}

static void show(struct driver *driver, const struct scene *scene)
{
	struct lcdd *lcdd = lcdd_of(driver);

	frame_copy(lcdd->frame, scene->tiles[0].frame);
	lcdd->frame_is_new = true;
	lcdd->mode = scene->backlight;
	advance(lcdd);
}

static void set_light(struct driver *driver, unsigned percent, bool resting)
{
	struct lcdd *lcdd = lcdd_of(driver);

	lcdd->light_percent = lcdd->host->light || !percent ? percent : 100;
	lcdd->light_rests = resting;
	if (lcdd->host->light)
		sysfs_light_set(lcdd->host->light, percent);
	advance(lcdd);
}

static void take_picture(const struct driver *driver, struct picture *picture)
{
	const struct lcdd *lcdd = lcdd_of(driver);
	const struct display_settings *settings = &lcdd->host->settings->display;
	const struct lcdd_screen *shown = &lcdd->session.shown;

	*picture = (struct picture){ .light_percent = lcdd->light_percent,
				     .columns = settings->size.columns,
				     .rows = settings->size.rows,
				     .cursor = shown->cursor,
				     .color = settings->color & ~COLOR_SET,
				     .background = settings->background & ~COLOR_SET };
	for (unsigned i = 0; i < picture->columns * picture->rows; i++) {
		unsigned column = i % picture->columns, row = i / picture->columns;

		picture->cells[i].character = ' ';
		if (column < shown->columns && row < shown->rows)
			picture->cells[i] = shown->cells[row * shown->columns + column].look;
	}
}

static void on_stopped(void *data, uint64_t now_us)
{
	struct lcdd *lcdd = data;

	(void)now_us;
	lcdd->host->events.stopped(lcdd->host->events.data);
}

static void stop(struct driver *driver)
{
	struct lcdd *lcdd = lcdd_of(driver);

	lcdd->stopping = true;
	lcdd->stop_by_us = now_of(lcdd) + STOP_PATIENCE_US;
	timer_arm(&lcdd->stop_timer, lcdd->session.greeted ? lcdd->stop_by_us : 0);
}

static void destroy(struct driver *driver)
{
	struct lcdd *lcdd = lcdd_of(driver);

	timer_cancel(&lcdd->timer);
	timer_cancel(&lcdd->stop_timer);
	end_session(&lcdd->session);
	frame_destroy(lcdd->frame);
	free(lcdd);
}

struct driver *lcdd_driver_create(const struct driver_host *host, struct error *error)
{
	static const struct driver_ops ops = { show, set_light, take_picture, stop, destroy, NULL };
	struct dimensions size = host->settings->display.size;
	struct lcdd *lcdd = xcalloc(1, sizeof(*lcdd));

	(void)error;
	lcdd->driver = (struct driver){ .ops = &ops, .switches_light = true };
	lcdd->host = host;
	lcdd->frame = frame_create(size.columns, size.rows);
	lcdd->retry_us = FIRST_RETRY_US;
	timer_init(&lcdd->timer, host->runtime->clock, on_timer, lcdd);
	timer_init(&lcdd->stop_timer, host->runtime->clock, on_stopped, lcdd);
	timer_arm(&lcdd->timer, 0);
	return &lcdd->driver;
}

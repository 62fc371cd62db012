/* What the daemon is doing, for the transports to report. */
#pragma once

#include <jansson.h>

#include "base/key_event.h"
#include "base/list.h"
#include "commands/pixel_reader.h"
#include "content/picture.h"
#include "deck/deck.h"

enum status_change {
	STATUS_TEXT = 1,	 /* the screen on show, or its text */
	STATUS_PICTURE = 2,	 /* the glass, or its light */
	STATUS_SCREENS = 4,	 /* the list of screens */
	STATUS_BACKLIGHT = 8,	 /* `backlight` */
	STATUS_CONNECTIONS = 16, /* the broker, the clients or the device */
	STATUS_ROWS = 32,	 /* rows_text() */
	/* All that show in status_to_json(). */
	STATUS_STATE = STATUS_TEXT | STATUS_SCREENS | STATUS_BACKLIGHT | STATUS_CONNECTIONS,
};

enum broker_state { BROKER_OFF, BROKER_CONNECTING, BROKER_CONNECTED };

/* Embedded in its owner. The callbacks come often and from anywhere, so they should do little. */
struct status_watcher {
	struct list node;
	void (*changed)(struct status_watcher *watcher, unsigned changes);
	/* May be NULL. Gets {"key": "Enter", "event_type": "press"} or "long_press". */
	void (*key)(struct status_watcher *watcher, const char *json);
};

/* The daemon owns it. Whoever changes a field calls status_announce() afterwards. */
struct status {
	/* From the daemon. */
	const struct deck *deck;
	const struct scene *scene; /* has at least one tile */
	unsigned columns, rows;
	bool has_backlight, dimmable, display_online;
	unsigned backlight; /* percent */
	uint64_t started_us;
	void (*take_picture)(void *data, struct picture *picture);
	struct pixel_reader *(*read_pixels)(void *data); /* if the picture has no cells */
	void *picture_data;

	/* From the transports. */
	enum broker_state broker;
	unsigned lcdproc_clients;

	struct list watchers;
};

void status_init(struct status *status);
void status_watch(struct status *status, struct status_watcher *watcher);
void status_unwatch(struct status_watcher *watcher);
/* `changes` is a mask of enum status_change. */
void status_announce(struct status *status, unsigned changes);
/* The repeats of a held key are not passed on. */
void status_announce_key(struct status *status, const char *name, enum key_event event);

/*
 * A new reference to the state as every transport gives it:
 *   {"screen": "porch", "lines": ["Out 7.4°", "12:30   "], "screens": ["porch", "lcdproc/C"],
 *    "backlight": 100, "details": [{"name": "porch", "source": "mqtt", "priority": "info",
 *    "visible": true, "time_left": 280 or null}, ...], "display": {"columns": 8, "rows": 2,
 *    "online": true}, "mqtt": "connected", "clients": 1, "uptime": 3600, "version": "0.2.1"}
 * "screens" holds the names to offer for `show`; "details" also has hidden ones, the idle screen
 * and a notification. The caller frees the line. With NEVER for `now_us`, the fields that change
 * just because time passes are constant, so that two states can be compared.
 */
char *status_to_json(const struct status *status, uint64_t now_us);
/* A new array, the same as "screens" of the state. */
json_t *status_screen_names(const struct status *status);

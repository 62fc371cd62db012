/* What a kind of display implements. A driver embeds `struct driver`. */
#pragma once

#include "base/runtime.h"
#include "commands/pixel_reader.h"
#include "config/settings.h"
#include "content/picture.h"
#include "input/key.h"

struct driver;
struct wiring;

struct display_events {
	/* The glass has caught up with a scene. It may come from inside show(). */
	void (*settled)(void *data);
	/* The light changed, or the device went or came. A driver skips it inside set_light(). */
	void (*changed)(void *data);
	/* The answer to stop(). It may come from inside that call. */
	void (*stopped)(void *data);
	void *data;
	key_callback *key; /* from the display's own keys; may be NULL */
};

/* Lent to a driver for its whole life. */
struct driver_host {
	const struct runtime *runtime;
	const struct settings *settings;
	struct sysfs_light *light; /* for the driver to set, or NULL */
	struct display_events events;
};

struct driver_ops {
	/* Copies the scene. The newest wins. */
	void (*show)(struct driver *driver, const struct scene *scene);
	/* `resting` tells lasting darkness from the dark moment of a flash. */
	void (*set_light)(struct driver *driver, unsigned percent, bool resting);
	void (*picture)(const struct driver *driver, struct picture *picture);
	/* Finishes the last scene, within two seconds, and calls stopped(). */
	void (*stop)(struct driver *driver);
	/* May come without stop(). The driver uses only the runtime afterwards. */
	void (*destroy)(struct driver *driver);
	/* Only where the picture has no cells. */
	struct pixel_reader *(*read_pixels)(const struct driver *driver);
};

struct driver {
	const struct driver_ops *ops;
	bool online;
	bool switches_light; /* it has a backlight of its own, apart from the host's sysfs light */
	bool dims_light;
};

/*
 * A row of the table in drivers.c. Each name has one plain row, and may have variants, which
 * [display] controller selects. The checks return 0, or -EINVAL by way of refuse().
 */
struct driver_kind {
	const char *name;
	unsigned controllers; /* of a variant: 1 << CONTROLLER_X for each. 0 in a plain row */
	bool previews;	      /* this variant serves driver = virtual too, without a device */
	bool has_pixels;      /* as in struct display_settings */
	bool shares_console;  /* the kernel's console blanks this display too */
	const char *section;  /* its section of the config; NULL if it drives no device */
	/* Without [display] driver, this key of the section selects it. NULL: the section does. */
	const char *selecting_key;
	const char *model; /* for people; without pixels, the size is put in front */
	const struct key_name *unused_keys; /* refused if given; as in struct display_settings */

	/* Completes the settings if it is chosen. Without pixels, PICTURE_MAX_CELLS is the most. */
	int (*check)(struct settings *settings, struct error *error);
	/* May be NULL. Runs last, for all drivers: --print-config shows unused sections too. */
	int (*complete_section)(struct settings *settings, bool chosen, struct error *error);
	/* May be NULL. Adds the lines of [gpio] chip that create() requests, in that order. */
	void (*list_lines)(const struct settings *settings, struct wiring *wiring);
	/*
	 * Changes nothing but those lines before the loop runs. Fails with one line that says what
	 * is wrong and what to do. NULL if the driver was left out of the build.
	 */
	struct driver *(*create)(const struct driver_host *host, struct error *error);
};

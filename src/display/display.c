#include "display/display.h"

#include <stdlib.h>

#include "display/backlight.h"
#include "display/driver.h"
#include "display/keypad.h"
#include "display/lamp.h"

struct display {
	struct display_listener listener;
	struct driver_host host;
	struct driver *driver;
	struct backlight *backlight;
	struct keypad *keypad; /* NULL without keys */
	struct display_traits traits;
};

static struct driver *create_driver(const struct driver_host *host, struct error *error)
{
	if (host->settings->display.driver != DRIVER_DRM)
		return hd44780_driver_create(host, error);
#ifdef WITH_DRM
	return drm_driver_create(host, error);
#else
	error_write(error,
		    "this lcdmuxd was built without the DRM display: install the development "
		    "files of libdrm, FreeType and fontconfig, and configure with --enable-drm");
	return NULL;
#endif
}

static struct display_traits find_traits(const struct driver_host *host,
					 const struct driver *driver)
{
	const struct settings *settings = host->settings;
	struct dimensions tiles = settings->drm.tiles;

	return (struct display_traits){
		.tiles = settings->display.driver == DRIVER_DRM ? tiles.columns * tiles.rows : 1,
		.has_backlight = host->lamp || driver->switches_light,
		.dimmable = host->lamp || driver->dims_light,
	};
}

static void apply_light(struct display *display)
{
	display->driver->ops->set_light(display->driver, backlight_output(display->backlight),
					backlight_level(display->backlight) == 0);
}

static void on_light_changed(void *data)
{
	struct display *display = data;

	apply_light(display);
	display->listener.changed(display->listener.data);
}

static bool open_devices(struct display *display, struct error *error)
{
	struct driver_host *host = &display->host;
	const struct settings *settings = host->settings;

	if (settings->backlight.device || settings->backlight.pwm) {
		host->lamp = lamp_create(host->runtime, &settings->backlight, error);
		if (!host->lamp)
			return false;
	}
	display->driver = create_driver(host, error);
	if (!display->driver)
		return false;
	if (!settings->keypad.count)
		return true;
	display->keypad = keypad_create(host->runtime, &settings->keypad, display->listener.key,
					display->listener.data, error);
	return display->keypad != NULL;
}

struct display *display_create(const struct runtime *runtime, const struct settings *settings,
			       const struct display_listener *listener, struct error *error)
{
	struct display *display = xcalloc(1, sizeof(*display));

	display->listener = *listener;
	display->host = (struct driver_host){
		.runtime = runtime,
		.settings = settings,
		.settled = listener->settled,
		.changed = listener->changed,
		.stopped = listener->stopped,
		.data = listener->data,
	};
	if (!open_devices(display, error)) {
		display_destroy(display);
		return NULL;
	}
	display->traits = find_traits(&display->host, display->driver);
	display->backlight =
		backlight_create(runtime->clock, &settings->backlight, on_light_changed, display);
	apply_light(display);
	return display;
}

void display_destroy(struct display *display)
{
	if (!display)
		return;
	keypad_destroy(display->keypad);
	backlight_destroy(display->backlight);
	if (display->driver)
		display->driver->ops->destroy(display->driver);
	lamp_destroy(display->host.lamp);
	free(display);
}

struct display_traits display_traits(const struct display *display)
{
	return display->traits;
}

void display_show(struct display *display, const struct scene *scene)
{
	enum backlight_mode mode = scene->backlight;
	bool pulses = mode == BACKLIGHT_FLASH || mode == BACKLIGHT_BLINK;

	/* Flashing a light that is not there would only cost wake-ups. */
	backlight_set_mode(display->backlight,
			   pulses && !display->traits.has_backlight ? BACKLIGHT_WAKE : mode);
	display->driver->ops->show(display->driver, scene);
}

void display_picture(const struct display *display, struct picture *picture)
{
	display->driver->ops->picture(display->driver, picture);
}

bool display_is_online(const struct display *display)
{
	return display->driver->online;
}

void display_stop(struct display *display)
{
	keypad_destroy(display->keypad);
	display->keypad = NULL;
	backlight_freeze(display->backlight);
	display->driver->ops->stop(display->driver);
}

void display_set_brightness(struct display *display, int percent, bool replayed)
{
	unsigned level = percent == BRIGHTNESS_RESTORE ? backlight_last_lit(display->backlight)
						       : (unsigned)MIN(MAX(percent, 0), 100);

	if (replayed)
		backlight_recall(display->backlight, level);
	else
		backlight_choose(display->backlight, level);
}

unsigned display_brightness(const struct display *display)
{
	return backlight_level(display->backlight);
}

void display_wake(struct display *display)
{
	backlight_wake(display->backlight);
}

void display_reload(struct display *display, const struct backlight_settings *settings)
{
	backlight_reload(display->backlight, settings);
}

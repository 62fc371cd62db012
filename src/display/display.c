#include "display/display.h"

#include <stdlib.h>

#include "base/buffer.h"
#include "display/drivers.h"
#include "display/wiring.h"

struct display {
	const struct driver_kind *kind;
	struct driver_host host;
	struct driver *driver;
	struct backlight *backlight;
};

static void apply_light(struct display *display)
{
	display->driver->ops->set_light(display->driver, backlight_output(display->backlight),
					backlight_level(display->backlight) == 0);
}

static void on_light_changed(void *data)
{
	struct display *display = data;

	apply_light(display);
	display->host.events.changed(display->host.events.data);
}

/* Requesting a GPIO line changes it, so a driver that has lines is left to display_start(). */
static bool check_devices(struct display *display, struct error *error)
{
	struct driver_host *host = &display->host;
	const struct sysfs_light_options *light = &host->settings->backlight.sysfs;

	if (light->device || light->pwm) {
		host->light = sysfs_light_create(host->runtime, light, error);
		if (!host->light)
			return false;
	}
	if (wiring_check_chips(host->settings, display->kind, error) < 0)
		return false;
	if (display->kind->list_lines)
		return true;
	display->driver = display->kind->create(host, error);
	return display->driver != NULL;
}

/*
 * A console that blanks turns off the kernel's backlight devices, whoever shows a picture.
 * Preventing that takes access to the terminal, which the service does not have.
 */
static void warn_of_console_blanking(const struct display *display)
{
	const struct driver_host *host = &display->host;
	struct buffer seconds = { 0 };

	if (display->kind->shares_console || host->settings->backlight.sysfs.device)
		buffer_read_file(&seconds, "/sys/module/kernel/parameters/consoleblank", 32);
	long delay = strtol(buffer_string(&seconds), NULL, 10);

	if (delay > 0)
		log_warning(host->runtime->log,
			    "the console blanks after %ld s, and the kernel may then turn the "
			    "backlight off: put consoleblank=0 on the kernel's command line",
			    delay);
	buffer_release(&seconds);
}

struct display *display_create(const struct runtime *runtime, const struct settings *settings,
			       const struct display_events *events, struct error *error)
{
	struct display *display = xcalloc(1, sizeof(*display));

	display->kind = chosen_driver(settings);
	display->host = (struct driver_host){ runtime, settings, .events = *events };
	if (!check_devices(display, error) ||
	    (display->host.light && sysfs_light_export(display->host.light, error) < 0)) {
		display_destroy(display);
		return NULL;
	}
	return display;
}

int display_start(struct display *display, struct error *error)
{
	const struct driver_host *host = &display->host;

	if (!display->driver)
		display->driver = display->kind->create(host, error);
	if (!display->driver)
		return -ENODEV;
	display->backlight = backlight_create(host->runtime->clock, &host->settings->backlight,
					      on_light_changed, display);
	apply_light(display);
	if (host->light)
		sysfs_light_start(host->light);
	warn_of_console_blanking(display);
	return 0;
}

void display_destroy(struct display *display)
{
	if (!display)
		return;
	backlight_destroy(display->backlight);
	if (display->driver)
		display->driver->ops->destroy(display->driver);
	sysfs_light_destroy(display->host.light);
	free(display);
}

struct display_traits display_traits(const struct display *display)
{
	return (struct display_traits){
		.has_backlight = display->host.light || display->driver->switches_light,
		.dimmable = display->host.light || display->driver->dims_light,
	};
}

void display_show(struct display *display, const struct scene *scene)
{
	enum backlight_mode mode = scene->backlight;
	bool pulses = mode == BACKLIGHT_FLASH || mode == BACKLIGHT_BLINK;

	/* Flashing a light that is not there would only cost wake-ups. */
	backlight_set_mode(display->backlight,
			   pulses && !display_traits(display).has_backlight ? BACKLIGHT_ON : mode);
	display->driver->ops->show(display->driver, scene);
}

void display_picture(const struct display *display, struct picture *picture)
{
	display->driver->ops->picture(display->driver, picture);
}

struct pixel_reader *display_read_pixels(const struct display *display)
{
	return display->driver->ops->read_pixels(display->driver);
}

bool display_is_online(const struct display *display)
{
	return display->driver->online;
}

void display_stop(struct display *display)
{
	backlight_freeze(display->backlight);
	display->driver->ops->stop(display->driver);
}

struct backlight *display_backlight(const struct display *display)
{
	return display->backlight;
}

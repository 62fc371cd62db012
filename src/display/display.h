/* The display as the daemon sees it: a driver and the backlight. */
#pragma once

#include "display/backlight.h"
#include "display/driver.h"

struct display;

struct display_traits {
	bool has_backlight, dimmable;
};

/*
 * Finds and checks the devices, and that the keys' GPIO lines are free too. Nothing that can be
 * seen changes yet. `settings` must outlive the display.
 */
struct display *display_create(const struct runtime *runtime, const struct settings *settings,
			       const struct display_events *events, struct error *error);
/* Takes the GPIO lines and sets the light. The functions below display_destroy() need this. */
int display_start(struct display *display, struct error *error);
/* Leaves E low. Some memory is freed only in the loop's next iteration. */
void display_destroy(struct display *display);
struct display_traits display_traits(const struct display *display);
/* The scene is copied, and replaces any that the glass has not caught up with. */
void display_show(struct display *display, const struct scene *scene);
void display_picture(const struct display *display, struct picture *picture);
/* Only for a display whose picture has no cells. */
struct pixel_reader *display_read_pixels(const struct display *display);
/* False while the device is unplugged. */
bool display_is_online(const struct display *display);
/* Finishes the last scene, or gives up on a device that does not answer. */
void display_stop(struct display *display);
struct backlight *display_backlight(const struct display *display);

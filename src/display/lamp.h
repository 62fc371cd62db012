/* A dimmable backlight behind sysfs: a PWM channel, or a device of the backlight class. */
#pragma once

#include "base/runtime.h"
#include "config/settings.h"

struct lamp;

/* `settings` must name a PWM chip or a device. The lamp is dark until it is set. */
struct lamp *lamp_create(const struct runtime *runtime, const struct backlight_settings *settings,
			 struct error *error);
/* Leaves the light as it is. */
void lamp_destroy(struct lamp *lamp);
/* Logs its own failures. */
void lamp_set(struct lamp *lamp, unsigned percent);

/* What the page needs beyond the state. docs/web.md has the fields. */
#pragma once

#include "commands/status.h"
#include "config/settings.h"

/* A character module's dots and colours, or the size of a pixel display, as a new reference. */
json_t *view_of_glass(const struct picture *picture);
/*
 * The keys, the backlight's abilities and how to reach the broker, as JSON for the caller to free.
 * It holds no secret.
 */
char *view_of_setup(const struct settings *settings, const struct status *status);

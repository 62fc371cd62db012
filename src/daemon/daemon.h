/* Builds the parts and joins them. */
#pragma once

#include "base/runtime.h"
#include "config/load.h"

struct daemon;

/* Loads settings and checks all that can be checked without a device. */
struct settings *daemon_load_settings(const struct config_source *source, struct log *log,
				      struct error *error);

/*
 * Opens the devices and ports. Takes over `settings`, also if it fails. `stopped` is called once
 * after daemon_stop(), when the glass shows the goodbye text.
 */
struct daemon *daemon_create(const struct runtime *runtime, struct settings *settings,
			     void (*stopped)(void *data), void *data, struct error *error);
/* A broken file is logged, and changes nothing. */
void daemon_reload(struct daemon *daemon, const struct config_source *source);
void daemon_stop(struct daemon *daemon);
/* The loop must run afterwards, until it has no more to do. */
void daemon_destroy(struct daemon *daemon);

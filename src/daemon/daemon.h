/* The running daemon: owns the display, the keys, the deck and the transports, and joins them. */
#pragma once

#include "base/runtime.h"
#include "config/load.h"

struct daemon;

/* Loads settings and checks all that can be checked without a device. See settings_load(). */
struct settings *daemon_load_settings(const struct config_arguments *arguments,
				      const struct settings *started, struct log *log,
				      struct error *error);

/*
 * Opens the ports and devices. If it fails, no device has been written to and no broker has been
 * contacted. Takes over `settings` either way. `stopped` is called once after daemon_stop(), when
 * the glass shows the goodbye text.
 */
struct daemon *daemon_create(const struct runtime *runtime, struct settings *settings,
			     void (*stopped)(void *data), void *data, struct error *error);
/*
 * Loads the file in this iteration of the loop and, if that took long, takes it over in the next; a
 * call in between begins another reload after that. It borrows `arguments`. A broken file is
 * logged, and changes nothing.
 */
void daemon_reload(struct daemon *daemon, const struct config_arguments *arguments);
void daemon_stop(struct daemon *daemon);
/* The loop must run afterwards, until it has no more to do. */
void daemon_destroy(struct daemon *daemon);

/* The stages between entries and checked settings, in order. Each returns 0 or -EINVAL. */
#pragma once

#include "config/load.h"
#include "config/store.h"

/* Whether the entries are those of an LCDd.conf. */
bool lcdd_recognise(const struct entries *entries);
/* Replaces the entries with ours. `driver` is that of -d, or NULL. */
int lcdd_translate(struct settings_store *store, const char *driver, bool keeps_display,
		   struct error *error);

/* Sets the defaults, and then each entry's value. */
int apply_entries(struct settings *settings, struct error *error);
/* Fills in what follows from the module and the board, and refuses wiring that cannot work. */
int complete_hardware(struct settings *settings, struct error *error);
/* The same for all the rest. */
int complete_services(struct settings *settings, struct error *error);
/* Reads passwords and tokens from their files. */
int read_secrets(struct settings *settings, struct error *error);

/* Whether the file or a flag gives the key a value. Without a key: whether it has the section. */
bool is_given(const struct settings *settings, const char *section, const char *key);
/* Evaluates to -EINVAL, with the place of the key, or else that of its section. */
#define refuse(settings, section, key, error, ...)                                             \
	(error_write(error, __VA_ARGS__), settings_blame(settings, section, NULL, key, error), \
	 -EINVAL)

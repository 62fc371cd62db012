/* One [value] of the config: its latest reading, and those before it. */
#pragma once

#include "base/runtime.h"
#include "config/settings.h"
#include "values/parsed.h"
#include "values/term.h"

#define VALUE_PAYLOAD_LIMIT ((size_t)1 << 20)

struct reading {
	const char *text; /* clean UTF-8, or NULL while it is missing */
	double number;	  /* NAN unless the text is a number */
};

typedef void value_changed(void *data, const struct value *value);

/* `changed` follows each new reading and the end of a stale one. `settings` is borrowed. */
struct value *value_create(const struct value_settings *settings, const struct runtime *runtime,
			   value_changed *changed, void *data);
void value_destroy(struct value *value);
/* Borrows these settings in place of the old ones, and reads the last payload anew with them. */
void value_configure(struct value *value, const struct value_settings *settings);

/* These are for the value's source. */

/* Does a part of the work of taking the message, or returns false if only the taking is left. */
bool value_read_ahead(const struct value *value, struct parsed *parsed);
/* A refusal is -EMSGSIZE or -EINVAL, and is counted in the metrics. The old reading stays. */
int value_take(struct value *value, struct parsed *parsed, struct error *error);
/* For what was read on purpose, where input that holds no reading is a failure. */
void value_take_read(struct value *value, struct parsed *parsed);
void value_take_text(struct value *value, struct span text);
/* Rounds it to that many decimals. A format that asks for more still has them. */
void value_take_number(struct value *value, double number, int decimals);
/* The value is missing from now on. The log has the reason, unless it is that of the last failure.
 */
void value_fail(struct value *value, const char *reason);
/* The same for what is no fault, and so is not logged. */
void value_lose(struct value *value, const char *reason);

/* For a person who asks why it shows what it does. Valid until the value next gets input. */
struct value_story {
	struct span input; /* the start of the last one, as it came; NULL bytes if there was none */
	size_t input_length;			 /* of all of it */
	uint64_t input_us, reading_us, error_us; /* when they came, or NEVER */
	const char *error;			 /* the last one, or NULL */
};

struct value_story value_story(const struct value *value);
const struct value_settings *value_settings(const struct value *value);
/* Whether it comes from before the last reload. */
bool value_was_kept(const struct value *value);
/*
 * Mapped and scaled, and valid until the value next changes. A reading with a unit or a decimal
 * comma has no number here, so that a format leaves it as it was sent.
 */
struct reading value_reading(const struct value *value);
/* With the number in the reading, however it is written. Valid until the value next changes. */
struct term value_term(struct value *value);
/* That number. If the reading is none, it is NAN and the log says why. */
double value_need_number(struct value *value);
/* Logs the reading and `reason`, once for each kind until the next reload. */
void value_warn(struct value *value, enum value_warning kind, const char *reason);
/* The latest numbers, oldest first. While the reading is a number, it is the last of them. */
const double *value_history(const struct value *value, size_t *count);

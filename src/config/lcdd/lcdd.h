/* Translating an LCDd.conf: what the translators of its sections share. */
#pragma once

#include "base/keywords.h"
#include "config/store.h"

struct translation {
	struct settings_store *store; /* collects our entries */
	struct entries theirs;	      /* the entries of the LCDd.conf */
	bool *used;		      /* for each of theirs */
	const char *driver;	      /* the name of the section that describes the display */
	const char *input_driver;     /* that of linux_input, if it is among the drivers */
	struct error *error;
	bool failed; /* the first refusal stands; later steps do no harm */
};

/* A value of theirs. `text` is the fallback, at the section's heading, if it is not `given`. */
struct lcdd_value {
	struct translation *translation; /* takes the entries, warnings and refusals about it */
	const char *key, *text, *fallback;
	struct origin origin;
	bool given;
};

/* The first one that has not been taken yet, as LCDd too reads the first of a repeated key. */
struct lcdd_value lcdd_take(struct translation *translation, const char *section, const char *key,
			    const char *fallback);
/* The same from entry `*next` on, which it moves: for a key that is taken many times. */
struct lcdd_value lcdd_take_from(struct translation *translation, const char *section,
				 const char *key, const char *fallback, size_t *next);

/* Warns of a value that cannot be read, and returns the fallback. Without one it refuses. */
const char *lcdd_fall_back(struct lcdd_value value, const char *reason);
/* These four fall back in that way. */
bool lcdd_bool(struct lcdd_value value);
enum lcdd_state { LCDD_NO, LCDD_YES, LCDD_THIRD };
enum lcdd_state lcdd_tristate(struct lcdd_value value, const char *third);
/* In C's notation, as LCDd reads it. */
long lcdd_integer(struct lcdd_value value);
long lcdd_bounded(struct lcdd_value value, long least, long most);

/* Adds one of our entries, with the place of the value that it comes from. */
void lcdd_add_entry(struct lcdd_value from, const char *section, const char *key,
		    const char *format, ...) PRINTF_LIKE(4, 5);
void lcdd_warn(struct lcdd_value value, const char *remark);
void lcdd_refuse(struct lcdd_value value, const char *reason);

void lcdd_translate_hd44780(struct translation *translation, bool with_connection);
void lcdd_translate_linux_input(struct translation *translation, const char *section);

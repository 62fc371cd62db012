/* The part of a message that is a value's reading, by its keys `where`, `json` and `field`. */
#pragma once

#include "config/settings.h"
#include "values/parsed.h"

enum { FIELD_UNWANTED = FIELD_NUMBER + 1 }; /* `where` does not hold */

/* The error begins with FILE:LINE. */
int selection_check(const struct value_settings *value, const struct settings *settings,
		    struct error *error);
bool selects_the_same(const struct value_settings *a, const struct value_settings *b);
/* As expression_read_ahead(), for `where`. */
bool selection_read_ahead(const struct value_settings *settings, struct parsed *parsed);
/*
 * Returns FIELD_TEXT or FIELD_NUMBER and sets `*text`, which the caller frees and which is NULL for
 * an empty reading; or FIELD_ABSENT, FIELD_UNWANTED or -EINVAL with the reason.
 */
int select_reading(const struct value_settings *settings, struct parsed *parsed, char **text,
		   struct error *error);

/* The `when` of a [screen]: an expression, or the short form `door == all shut`. */
#pragma once

#include "values/placeholder.h"

struct condition {
	const char *text; /* borrowed */
	size_t bare_field_length;
	struct inputs inputs;

	/* The short form compares one value with whatever follows the sign. */
	unsigned outcomes; /* 0 for an expression */
	unsigned value;
	char *operand;
	struct quantity quantity; /* of `operand` */
};

/*
 * The error begins with FILE:LINE:COLUMN, and then there is nothing to release. A short form that
 * is likely a mistake must still load, so it earns a warning. `log` may be NULL.
 */
int condition_parse(struct condition *condition, const struct screen_settings *screen,
		    const struct settings *settings, struct log *log, struct error *error);
void condition_release(struct condition *condition);
/* As expression_read_ahead(). */
bool condition_read_ahead(const struct condition *condition, const struct value_table *table,
			  struct fields_ahead *ahead);
/* `ahead` may be NULL. */
bool condition_holds(const struct condition *condition, const struct value_table *table,
		     struct fields_ahead *ahead);

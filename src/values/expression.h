/*
 * The grammar of `when`, `where` and `expr`. An expression is computed while it is read, so it
 * takes no memory beyond its text, and checking it is computing it with fields that are missing.
 */
#pragma once

#include "config/settings.h"
#include "values/term.h"

enum { LONGEST_EXPRESSION = 1024, DEEPEST_EXPRESSION = 32 };

/* The fields of one expression that have been read ahead. A zeroed one is empty. */
struct fields_ahead {
	size_t offset; /* in the text, up to which they have been read */
	struct field_ahead *items;
	size_t count, used;
};

void fields_ahead_release(struct fields_ahead *ahead);

struct expression {
	const char *text;
	/*
	 * Gets what stands between two braces. If the term's text is made for this call, it also
	 * goes to `*owned`, to be freed. Returns 0 or -EINVAL.
	 */
	int (*read_field)(void *data, struct span field, struct term *term, char **owned,
			  struct error *error);
	void *data;
	/* May be set: the text begins with this many bytes that are a field without its braces. */
	size_t bare_field_length;
	struct fields_ahead *ahead; /* may be set; computing uses them up and releases them */

	/* What the last call found. */
	struct error error; /* after -EINVAL the fault, and otherwise why the result is missing */
	size_t error_offset;
};

/*
 * Reads one more field into `ahead`, or returns false if none is left. That splits the work of an
 * expression, since each of its fields may have to format or decode 4 KiB.
 */
bool expression_read_ahead(const struct expression *expression);
/* Returns 0 or -EINVAL. `*result`, which the caller frees, is NULL if it is missing. */
int expression_to_text(struct expression *expression, char **result);
/* Returns 1 if it holds, 0 if it is false or missing, or -EINVAL. */
int expression_holds(struct expression *expression);
/* Copies the fault to `error`, after "FILE:LINE:COLUMN: ". Returns -EINVAL. */
int expression_blame(const struct expression *expression, const struct settings *settings,
		     const char *section, const char *label, const char *key, struct error *error);

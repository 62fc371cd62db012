/* The reason for a failure, as one line for a person: what is wrong, and what to do. */
#pragma once

#include "base/util.h"

struct error {
	char text[512];
};

void error_write(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);
/* Evaluates to `code`, a negative errno, so that a caller can `return error_set(...)`. */
#define error_set(error, code, ...) (error_write(error, __VA_ARGS__), (code))
/* Puts context in front of the reason that is already there. */
void error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* All the values of the config, each joined to its source, and the facts of the machine. */
#pragma once

#include "values/rounds.h"

struct values;

/* Checks each [value], and the locale. The error begins with FILE:LINE. `log` may be NULL. */
int values_check_settings(const struct settings *settings, struct log *log, struct error *error);

struct values *values_create(const struct runtime *runtime, struct values_reader reader);
/*
 * Files, commands and figures are read only for this. When it returns, none of `now` has an old
 * reading. Any news is told later.
 */
void values_need(struct values *values, struct needs needs);
void values_destroy(struct values *values);
/*
 * Borrows `settings`. A value keeps its reading if it reads the same part of the same source. The
 * next round computes the expressions.
 */
void values_configure(struct values *values, const struct settings *settings);
const struct value_table *values_table(const struct values *values);
/* `index` is that in the settings. */
struct value *values_at(const struct values *values, size_t index);

struct value_origin {
	const char *key, *text; /* the key of [value] that names its source, and what that says */
	bool paused;		/* it is read only when needed, and is not needed now */
	bool used; /* false for a built-in that nothing has asked for since the last reload */
};

struct value_origin values_origin(const struct values *values, size_t index);
struct rounds *values_rounds(const struct values *values);
struct machine *values_machine(const struct values *values);
void *values_source(const struct values *values, const struct source_ops *kind);

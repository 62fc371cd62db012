/* All the values of the config, each joined to its source, and the facts of the machine. */
#pragma once

#include "base/task.h"
#include "values/source.h"

/* How long a drawing waits for its expressions. Ordinary ones take far less. */
#define VALUES_PATIENCE_US (1 * MS_US)

struct values;

/* Checks each [value], and the locale. The error begins with FILE:LINE. `log` may be NULL. */
int values_check_settings(const struct settings *settings, struct log *log, struct error *error);

/*
 * Work on the values goes in rounds, so that a screen is made once for all the values of a message.
 * The sources give their input to the values, the expressions follow, and the reader is told. A
 * round may take many slices of the loop, and other news waits for the next.
 */
struct values_reader {
	/* Gets the values with news, or NULL when the machine's address has changed. */
	void (*changed)(void *data, const struct value_set *changed);
	task_step *follow; /* after changed(), until it returns false */
	void *data;
};

struct values *values_create(const struct runtime *runtime, struct values_reader reader);
/* Asks for a round that has not begun yet, and returns its number. */
uint64_t values_wake(struct values *values);
/* For whoever waits for that round: takes a step towards its end, or returns false after that. */
bool values_work_until(struct values *values, uint64_t round);
/* Asks for a round, and works on it now for at most this long, which may be NEVER. */
void values_settle(struct values *values, uint64_t span_us);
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
struct machine *values_machine(const struct values *values);
void *values_source(const struct values *values, const struct source_ops *kind);

/* Where values get their readings. A kind of source is one file, and a row in values.c. */
#pragma once

#include "values/table.h"
#include "values/value_set.h"

/* Which values are worth reading. */
struct needs {
	struct value_set now, soon;
	uint64_t soon_us; /* when `soon` will be needed */
	bool partial;	  /* `now` adds to what is needed already, and `soon` is not given */
};

/* It outlives the sources. */
struct source_host {
	const struct runtime *runtime;
	void (*wake)(void *data); /* asks for a round, in which feed() and follow() are called */
	void *data;
};

/* How far follow() has come. It begins zeroed. */
struct progress {
	size_t position;
	struct fields_ahead ahead;
};

/*
 * One source, which is what create() returns, serves all the values of its kind. Only create() and
 * destroy() must be there.
 */
struct source_ops {
	const char *key; /* the key of [value] that chooses this kind */
	size_t offset;	 /* of that key's string in struct value_settings */
	bool takes_interval, takes_timeout;
	/* Checks the values of this kind. The error begins with FILE:LINE. */
	int (*check)(const struct settings *settings, struct error *error);
	/* Returns a warning if the config lacks what this kind needs, or else NULL. */
	const char *(*lack)(const struct settings *settings);
	void *(*create)(const struct source_host *host);
	/* It calls value_take() from add() until remove(). A reload may change other keys. */
	void (*add)(void *source, struct value *value);
	void (*remove)(void *source, struct value *value);
	/* Follows the add() and remove() calls of a start or a reload. `table` outlives the source.
	 */
	void (*configure)(void *source, const struct value_table *table);
	/* A step in giving its values the input that has come. Returns whether there is more. */
	bool (*feed)(void *source);
	/*
	 * Other values, or a mask of enum dependence, have news: a step in following that. What it
	 * takes joins `news` at once. Returns false if nothing is left.
	 */
	bool (*follow)(void *source, const struct value_set *news, unsigned dependences,
		       struct progress *progress);
	/* Adds to `set` all that the values in it are computed from. */
	void (*add_inputs)(void *source, struct value_set *set);
	/* For a source that reads only what is needed. `first` is the first value of the settings.
	 */
	void (*need)(void *source, const struct needs *needs, const struct value_settings *first);
	void (*destroy)(void *source); /* after every value has been removed */
};

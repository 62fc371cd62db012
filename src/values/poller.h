/*
 * When the values of one kind of source are read: at their intervals, while they are needed. Values
 * that name the same thing share a read, and no thing has two reads under way.
 */
#pragma once

#include "values/sample.h"
#include "values/source.h"

struct poller;

/* One read that is under way. */
struct fetch {
	struct list node;
	struct poller *poller;
	char *what; /* the path, command or figure */
	uint64_t timeout_us, started_us;
	void *handle; /* the reader's */

	/* The poller's, from the end of the read until all its values have the sample. */
	uint64_t finished_us; /* NEVER before that */
	struct sample sample;
	struct message message;
	struct parsed parsed;
};

struct reader_ops {
	size_t offset; /* of the string in struct value_settings that says what to read */
	/* It calls fetch_finish(), now or later. */
	void (*start)(void *reader, struct fetch *fetch);
	/* After this, fetch_finish() must not come. */
	void (*abandon)(struct fetch *fetch);
	/* Whether that ends the read. If not, it is left to run, and a later value can share it. */
	bool can_cancel;
	/* May be NULL. For a reader with a queue of its own: none of that may start while held. */
	void (*hold)(void *reader, bool held);
	/* May be NULL. Whether the read is over in microseconds, and finishes inside start(). */
	bool (*is_instant)(const char *what);
};

struct poller *poller_create(const struct source_host *host, const struct reader_ops *ops,
			     void *reader);
void *poller_reader(const struct poller *poller);
/* Takes over the sample's text. The fetch is not the reader's any more. */
void fetch_finish(struct fetch *fetch, struct sample *sample);

/* For struct source_ops. */
void poller_add(void *source, struct value *value);
void poller_remove(void *source, struct value *value);
void poller_configure(void *source, const struct value_table *table);
bool poller_feed(void *source);
void poller_need(void *source, const struct needs *needs, const struct value_settings *first);
void poller_destroy(void *source);

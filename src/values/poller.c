#include "values/poller.h"

#include <stdlib.h>
#include <string.h>

#define DEFAULT_INTERVAL_US (5 * SECOND_US)
#define DEFAULT_TIMEOUT_US (10 * SECOND_US)
/* A reader with a timeout of its own gets this long to give the better reason. */
#define TIMEOUT_SLACK_US (250 * MS_US)
/* Between the two samples of a counter that give a first rate. The kernel counts 100 ticks a
 * second. */
#define FIRST_RATE_US (250 * MS_US)
/* A read for a coming screen starts this much earlier than twice its last duration. */
#define LEAD_US (250 * MS_US)
#define FIRST_DURATION_US SECOND_US
/* Hundreds of reads that are due together start in batches, to spare the loop and descriptors. */
#define BATCH_PAUSE_US (5 * MS_US)
/* Each may bring 1 MiB, so a read counts towards the next batch too, unless it hangs this long. */
#define SLOW_READ_US (100 * MS_US)

enum { BATCH = 8, READ_FOR_A_DRAWING = 32 };

struct poll {
	struct list node;
	struct value *value;
	uint64_t needed_from_us; /* 0 for now, NEVER for not at all */
	struct fetch *fetch;	 /* that it waits for, or NULL */
	bool overdue;		 /* the timeout of that wait has been reported */
	uint64_t started_us;	 /* of the last read, or NEVER */
	uint64_t finished_us, duration_us;

	/* The last sample of a counter. */
	double count, per;
	uint64_t counted_us; /* or NEVER */
	bool wants_second;   /* it gave no rate, so the next comes sooner */
};

struct poller {
	const struct source_host *host;
	const struct runtime *runtime;
	const struct reader_ops *ops;
	void *reader;
	struct list polls, fetches;
	struct list finished; /* no read starts while there are any, so that they cannot pile up */
	struct timer timer;
};

static struct poll *poll_of(struct list *node)
{
	return CONTAINER_OF(node, struct poll, node);
}

static const char *what_of(const struct poller *poller, const struct poll *poll)
{
	return *(const char *const *)((const char *)value_settings(poll->value) +
				      poller->ops->offset);
}

static uint64_t interval_of(const struct poll *poll)
{
	uint64_t given_us = value_settings(poll->value)->interval_us;

	return given_us ? given_us : DEFAULT_INTERVAL_US;
}

static uint64_t timeout_of(const struct poll *poll)
{
	uint64_t given_us = value_settings(poll->value)->timeout_us;

	return given_us ? given_us : DEFAULT_TIMEOUT_US;
}

static uint64_t lead_of(const struct poll *poll)
{
	return LEAD_US + 2 * poll->duration_us;
}

/* When its next read starts, or the present one has taken too long. */
static uint64_t due_us(const struct poll *poll)
{
	if (poll->fetch)
		return poll->overdue ? NEVER
				     : poll->started_us + timeout_of(poll) + TIMEOUT_SLACK_US;
	if (poll->needed_from_us == NEVER)
		return NEVER;
	uint64_t ahead_us = poll->needed_from_us - MIN(poll->needed_from_us, lead_of(poll));

	if (poll->started_us == NEVER)
		return ahead_us;
	return MAX(ahead_us, poll->wants_second ? poll->counted_us + FIRST_RATE_US
						: poll->started_us + interval_of(poll));
}

static void arm(struct poller *poller, uint64_t earliest_us)
{
	uint64_t next_us = NEVER;

	list_for_each(node, &poller->polls)
		next_us = MIN(next_us, due_us(poll_of(node)));
	timer_arm(&poller->timer,
		  list_is_empty(&poller->finished) ? MAX(next_us, earliest_us) : NEVER);
}

/* Whether a value that was needed all the time would have a newer one by now. */
static bool is_outdated(const struct poll *poll, uint64_t taken_us, uint64_t now_us)
{
	return taken_us == NEVER || now_us - taken_us > interval_of(poll) + lead_of(poll);
}

static void take_count(struct poll *poll, const struct sample *sample, uint64_t now_us)
{
	/* A counter goes back when its interface is made anew. */
	bool has_rate = !is_outdated(poll, poll->counted_us, now_us) &&
			sample->number >= poll->count && sample->per > poll->per;

	if (has_rate) {
		value_take_number(poll->value,
				  (sample->number - poll->count) / (sample->per - poll->per),
				  sample->decimals);
		poll->finished_us = now_us;
	}
	poll->duration_us += FIRST_RATE_US;
	poll->wants_second = !has_rate;
	poll->count = sample->number;
	poll->per = sample->per;
	poll->counted_us = now_us;
}

static void take(struct poll *poll, const struct sample *sample, struct parsed *parsed,
		 uint64_t now_us)
{
	poll->fetch = NULL;
	poll->wants_second = false;
	poll->duration_us = MIN(now_us - poll->started_us, timeout_of(poll));
	if (sample->kind == SAMPLE_COUNTER) {
		take_count(poll, sample, now_us);
		return;
	}
	poll->finished_us = now_us;
	if (sample->kind == SAMPLE_FAILURE)
		value_fail(poll->value, sample->error.text);
	else if (sample->kind == SAMPLE_NUMBER)
		value_take_number(poll->value, sample->number, sample->decimals);
	else
		value_take_read(poll->value, parsed);
}

static void free_fetch(struct fetch *fetch)
{
	list_remove(&fetch->node);
	parsed_release(&fetch->parsed);
	buffer_release(&fetch->sample.text);
	free(fetch->what);
	free(fetch);
}

static void hold_reader(struct poller *poller)
{
	if (poller->ops->hold)
		poller->ops->hold(poller->reader, !list_is_empty(&poller->finished));
}

/* A step in giving the sample to the polls that wait for it. At the end it frees the fetch. */
static bool serve(struct fetch *fetch)
{
	struct poller *poller = fetch->poller;

	list_for_each(node, &poller->polls) {
		struct poll *poll = poll_of(node);

		if (poll->fetch != fetch)
			continue;
		if (!value_read_ahead(poll->value, &fetch->parsed))
			take(poll, &fetch->sample, &fetch->parsed, fetch->finished_us);
		return true;
	}
	free_fetch(fetch);
	hold_reader(poller);
	arm(poller, 0);
	return false;
}

void fetch_finish(struct fetch *fetch, struct sample *sample)
{
	struct poller *poller = fetch->poller;

	fetch->finished_us = clock_now_us(poller->runtime->clock);
	fetch->sample = *sample;
	sample->text = (struct buffer){ 0 };
	fetch->message = (struct message){ .payload = buffer_string(&fetch->sample.text),
					   .length = fetch->sample.text.length };
	fetch->parsed.message = &fetch->message;
	/* A screen that is being drawn waits for this one. */
	if (poller->ops->is_instant && poller->ops->is_instant(fetch->what)) {
		while (serve(fetch))
			;
		return;
	}
	list_remove(&fetch->node);
	list_append(&poller->finished, &fetch->node);
	timer_cancel(&poller->timer);
	hold_reader(poller);
	poller->host->wake(poller->host->data);
}

bool poller_feed(void *source)
{
	struct poller *poller = source;

	if (!list_is_empty(&poller->finished))
		serve(CONTAINER_OF(poller->finished.next, struct fetch, node));
	return !list_is_empty(&poller->finished);
}

void poller_configure(void *source, const struct value_table *table)
{
	struct poller *poller = source;

	(void)table;
	list_for_each(node, &poller->finished)
		fields_ahead_release(&CONTAINER_OF(node, struct fetch, node)->parsed.ahead);
}

static struct fetch *find_fetch(struct poller *poller, const char *what)
{
	list_for_each(node, &poller->fetches) {
		struct fetch *fetch = CONTAINER_OF(node, struct fetch, node);

		if (strcmp(fetch->what, what) == 0)
			return fetch;
	}
	return NULL;
}

static void forget_if_outdated(struct poll *poll, uint64_t now_us)
{
	if (poll->needed_from_us && value_reading(poll->value).text &&
	    is_outdated(poll, poll->finished_us, now_us))
		value_lose(poll->value, "nothing has needed it lately, so it is being read anew");
}

/* Returns whether that took a read of its own. */
static bool begin(struct poller *poller, struct poll *poll, uint64_t now_us)
{
	const char *what = what_of(poller, poll);

	forget_if_outdated(poll, now_us);
	poll->started_us = now_us;
	poll->overdue = false;
	poll->fetch = find_fetch(poller, what);
	if (poll->fetch)
		return false;
	poll->fetch = xcalloc(1, sizeof(*poll->fetch));
	*poll->fetch = (struct fetch){ .poller = poller,
				       .what = xstrdup(what),
				       .timeout_us = timeout_of(poll),
				       .started_us = now_us,
				       .finished_us = NEVER };
	list_append(&poller->fetches, &poll->fetch->node);
	poller->ops->start(poller->reader, poll->fetch);
	return true;
}

/* The read stays under way, and its answer is taken whenever it comes. */
static void report_overdue(const struct poller *poller, struct poll *poll)
{
	struct error error;

	poll->overdue = true;
	error_write(&error, "no answer from '%.200s' within %g s", what_of(poller, poll),
		    (double)timeout_of(poll) / SECOND_US);
	value_fail(poll->value, error.text);
}

static unsigned count_young_reads(const struct poller *poller, uint64_t now_us)
{
	unsigned count = 0;

	list_for_each(node, &poller->fetches)
		count += CONTAINER_OF(node, struct fetch, node)->started_us + SLOW_READ_US > now_us;
	return count;
}

static void on_timer(void *data, uint64_t now_us)
{
	struct poller *poller = data;
	unsigned started = count_young_reads(poller, now_us);

	list_for_each_safe(node, &poller->polls) {
		struct poll *poll = poll_of(node);

		if (due_us(poll) > now_us)
			continue;
		if (poll->fetch) {
			report_overdue(poller, poll);
		} else if (started < BATCH || find_fetch(poller, what_of(poller, poll))) {
			/* To the back, so that those that have had to wait come first next time. */
			list_remove(node);
			list_append(&poller->polls, node);
			started += begin(poller, poll, now_us);
		}
	}
	/* The end of a read sets the timer anew. */
	if (count_young_reads(poller, now_us) >= BATCH)
		arm(poller, now_us + SLOW_READ_US);
	else
		arm(poller, started < BATCH ? 0 : now_us + BATCH_PAUSE_US);
}

void poller_need(void *source, const struct needs *needs, const struct value_settings *first)
{
	struct poller *poller = source;
	uint64_t now_us = clock_now_us(poller->runtime->clock);
	unsigned started = 0;

	list_for_each(node, &poller->polls) {
		struct poll *poll = poll_of(node);
		size_t index = value_settings(poll->value) - first;

		if (!value_set_has(&needs->now, index)) {
			if (!needs->partial)
				poll->needed_from_us =
					value_set_has(&needs->soon, index) ? needs->soon_us : NEVER;
			continue;
		}
		forget_if_outdated(poll, now_us);
		poll->needed_from_us = 0;
		if (started < READ_FOR_A_DRAWING && poller->ops->is_instant &&
		    due_us(poll) <= now_us && poller->ops->is_instant(what_of(poller, poll)))
			started += begin(poller, poll, now_us);
	}
	arm(poller, 0);
}

void poller_add(void *source, struct value *value)
{
	struct poller *poller = source;
	struct poll *poll = xcalloc(1, sizeof(*poll));

	poll->value = value;
	poll->needed_from_us = poll->started_us = poll->finished_us = poll->counted_us = NEVER;
	poll->duration_us = FIRST_DURATION_US;
	list_append(&poller->polls, &poll->node);
}

static bool is_awaited(struct poller *poller, const struct fetch *fetch)
{
	list_for_each(node, &poller->polls) {
		if (poll_of(node)->fetch == fetch)
			return true;
	}
	return false;
}

void poller_remove(void *source, struct value *value)
{
	struct poller *poller = source;
	struct list *node = poller->polls.previous;

	while (poll_of(node)->value != value)
		node = node->previous;
	struct fetch *fetch = poll_of(node)->fetch;

	list_remove(node);
	free(poll_of(node));
	if (fetch && fetch->finished_us == NEVER && poller->ops->can_cancel &&
	    !is_awaited(poller, fetch)) {
		poller->ops->abandon(fetch);
		free_fetch(fetch);
	}
}

struct poller *poller_create(const struct source_host *host, const struct reader_ops *ops,
			     void *reader)
{
	struct poller *poller = xcalloc(1, sizeof(*poller));

	*poller = (struct poller){ host, host->runtime, ops, .reader = reader };
	list_init(&poller->polls);
	list_init(&poller->fetches);
	list_init(&poller->finished);
	timer_init(&poller->timer, host->runtime->clock, on_timer, poller);
	return poller;
}

void *poller_reader(const struct poller *poller)
{
	return poller->reader;
}

void poller_destroy(void *source)
{
	struct poller *poller = source;

	list_for_each_safe(node, &poller->fetches) {
		poller->ops->abandon(CONTAINER_OF(node, struct fetch, node));
		free_fetch(CONTAINER_OF(node, struct fetch, node));
	}
	list_for_each_safe(node, &poller->finished)
		free_fetch(CONTAINER_OF(node, struct fetch, node));
	timer_cancel(&poller->timer);
	free(poller);
}

/*
 * MQTT does not mark the end of a replay. But a broker answers in order, so once a request that
 * followed the subscriptions is answered, their retained messages have come. Some brokers send them
 * later, or not for a wildcard, so a topic that is missing is asked for by name before its screen
 * goes.
 */
#include "transport/mqtt/subscriptions.h"

#include <stdlib.h>
#include <string.h>

#include "transport/mqtt/filters.h"
#include "transport/mqtt/probe.h"

/* For brokers that fetch retained messages in the background. */
#define STRAGGLERS_US (100 * MS_US)
/* Copies of one message follow each other at once. */
#define COPY_US (100 * MS_US)

struct subscriptions {
	const struct transport_host *host;
	struct session *session;
	const struct settings *settings;
	void (*replay_ended)(void *data);
	void *data;
	struct filters *filters;
	struct probe *probe;

	struct timer timer;    /* armed for as long as a replay lasts */
	int awaited_id;	       /* of the request behind the subscriptions; 0 once it is answered */
	bool replays_commands; /* commands_begin_replay() has been called */
	bool postponed;	       /* the timer came while the filters were changing */
	bool recalls; /* the replay is over, but for the topics that were asked for by name */

	uint64_t last_hash, last_us; /* of the last message that several filters match */
	size_t copies_left;
};

static void recall(void *data, const char *topic)
{
	struct subscriptions *subscriptions = data;

	subscriptions->recalls |= filters_ask_by_name(subscriptions->filters, topic);
}

static void on_wildcards_failing(void *data)
{
	struct subscriptions *subscriptions = data;

	filters_ask_for_known_names(subscriptions->filters, subscriptions->host->status->rows);
}

static void await_replay(struct subscriptions *subscriptions)
{
	uint64_t now_us = clock_now_us(subscriptions->host->runtime->clock);

	subscriptions->awaited_id =
		subscriptions->session->unsubscribe(subscriptions->session, SESSION_UNUSED_FILTER);
	timer_arm(&subscriptions->timer, now_us + SESSION_ASK_AGAIN_US);
}

static void begin_command_replay(struct subscriptions *subscriptions)
{
	subscriptions->replays_commands = true;
	commands_begin_replay(subscriptions->host->commands);
}

static void on_timer(void *data, uint64_t now_us)
{
	struct subscriptions *subscriptions = data;

	(void)now_us;
	if (filters_are_changing(subscriptions->filters)) {
		subscriptions->postponed = true;
		return;
	}
	if (subscriptions->awaited_id) {
		await_replay(subscriptions);
		return;
	}
	bool has_recalled = subscriptions->recalls;

	subscriptions->recalls = false;
	if (subscriptions->replays_commands && !has_recalled)
		commands_each_missing(subscriptions->host->commands, recall, subscriptions);
	if (subscriptions->recalls) {
		await_replay(subscriptions);
	} else if (subscriptions->replays_commands) {
		commands_end_replay(subscriptions->host->commands);
		subscriptions->replays_commands = false;
	}
	if (has_recalled)
		return;
	subscriptions->replay_ended(subscriptions->data);
	probe_start(subscriptions->probe);
}

static void on_filters_changed(void *data, bool has_subscribed)
{
	struct subscriptions *subscriptions = data;

	if (has_subscribed)
		subscriptions->recalls = false;
	if (has_subscribed || subscriptions->postponed)
		await_replay(subscriptions);
	subscriptions->postponed = false;
}

struct subscriptions *subscriptions_create(const struct transport_host *host,
					   struct session *session, const struct settings *settings,
					   void (*replay_ended)(void *data), void *data)
{
	struct subscriptions *subscriptions = xcalloc(1, sizeof(*subscriptions));

	subscriptions->host = host;
	subscriptions->session = session;
	subscriptions->settings = settings;
	subscriptions->replay_ended = replay_ended;
	subscriptions->data = data;
	subscriptions->probe = probe_create(host->runtime, session, settings->mqtt.topic,
					    on_wildcards_failing, subscriptions);
	subscriptions->filters =
		filters_create(host->runtime->clock, session, on_filters_changed, subscriptions);
	timer_init(&subscriptions->timer, host->runtime->clock, on_timer, subscriptions);
	begin_command_replay(subscriptions);
	filters_follow(subscriptions->filters, settings, false);
	return subscriptions;
}

void subscriptions_destroy(struct subscriptions *subscriptions)
{
	if (!subscriptions)
		return;
	timer_cancel(&subscriptions->timer);
	probe_destroy(subscriptions->probe);
	filters_destroy(subscriptions->filters);
	free(subscriptions);
}

static bool same_list(const struct string_list *a, const struct string_list *b)
{
	for (size_t i = 0; i < a->count && i < b->count; i++) {
		if (strcmp(a->items[i], b->items[i]) != 0)
			return false;
	}
	return a->count == b->count;
}

void subscriptions_reload(struct subscriptions *subscriptions, const struct settings *settings)
{
	bool new_groups = !same_list(&subscriptions->settings->mqtt.groups, &settings->mqtt.groups);

	if (new_groups)
		begin_command_replay(subscriptions);
	for (size_t i = 0; i < settings->value_count; i++) {
		if (settings->values[i].topic &&
		    !value_was_kept(values_at(subscriptions->host->screens->values, i)))
			filters_want_replay(subscriptions->filters, settings->values[i].topic);
	}
	subscriptions->settings = settings;
	filters_follow(subscriptions->filters, settings, new_groups);
}

void subscriptions_unsubscribed(struct subscriptions *subscriptions, int packet_id)
{
	probe_unsubscribed(subscriptions->probe, packet_id);
	filters_unsubscribed(subscriptions->filters, packet_id);
	if (packet_id != subscriptions->awaited_id)
		return;
	subscriptions->awaited_id = 0;
	timer_arm(&subscriptions->timer,
		  clock_now_us(subscriptions->host->runtime->clock) +
			  (subscriptions->recalls ? SESSION_LATE_US : STRAGGLERS_US));
}

bool subscriptions_are_replaying(const struct subscriptions *subscriptions)
{
	return filters_are_changing(subscriptions->filters) ||
	       (timer_is_armed(&subscriptions->timer) && !subscriptions->recalls);
}

void subscriptions_delivered(struct subscriptions *subscriptions, const struct delivery *delivery)
{
	probe_delivered(subscriptions->probe, delivery);
}

/* Where filters overlap in part, a broker may send one message for each, or one for all. */
bool subscriptions_is_copy(struct subscriptions *subscriptions, const struct delivery *delivery)
{
	size_t matches = filters_count_matches(subscriptions->filters, delivery->topic);

	if (matches < 2) {
		subscriptions->copies_left = 0;
		return false;
	}
	uint64_t now_us = clock_now_us(subscriptions->host->runtime->clock);
	uint64_t hash = span_hash(span_of(delivery->topic)) * 3 +
			span_hash((struct span){ delivery->payload, delivery->length }) +
			delivery->retain;
	bool is_copy = subscriptions->copies_left && hash == subscriptions->last_hash &&
		       now_us - subscriptions->last_us < COPY_US;

	subscriptions->copies_left = (is_copy ? subscriptions->copies_left : matches) - 1;
	subscriptions->last_hash = hash;
	subscriptions->last_us = now_us;
	return is_copy;
}

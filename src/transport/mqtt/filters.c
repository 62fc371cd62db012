#include "transport/mqtt/filters.h"

#include <stdlib.h>
#include <string.h>

#include "base/task.h"
#include "base/topic.h"
#include "transport/mqtt/discovery.h"
#include "transport/mqtt/last_level.h"

enum { MOST_UNANSWERED = 512 };

struct filters {
	struct session *session;
	const struct settings *settings;
	void (*changed)(void *data, bool has_subscribed);
	void *data;
	struct task task;
	struct filter_set held;
	struct filter_set unshared; /* the same, as messages match them */

	/* For the next change. */
	bool outdated, replay_commands;
	struct filter_set replays;

	/* The change that is under way. */
	bool changing, has_subscribed;
	size_t stage, position; /* in `stages`, and in the set that the stage goes through */
	struct filter_set wanted, fresh;

	bool asks_for_names;
	size_t names_asked; /* of the daemon's topic, then the groups, then the values */
	unsigned rows;

	unsigned unanswered;
	int awaited_id; /* of the request that ends a batch; 0 while there is room for more */
	struct timer ask_again;
};

static void subscribe(struct filters *filters, const char *filter)
{
	filters->unanswered++;
	filters->session->subscribe(filters->session, filter);
}

static void unsubscribe(struct filters *filters, const char *filter)
{
	filters->unanswered++;
	filters->session->unsubscribe(filters->session, filter);
}

/* Whole trees, so that a mistyped path can be answered. */
static void add_commands(struct filter_set *set, const struct mqtt_settings *settings)
{
	filter_set_add_tree(set, settings->topic);
	for (size_t i = 0; i < settings->groups.count; i++)
		filter_set_add_tree(set, settings->groups.items[i]);
}

/* NULL at the end of the set. */
static const char *next_of(struct filters *filters, const struct filter_set *set)
{
	return filters->position < set->count ? filter_set_at(set, filters->position++) : NULL;
}

/* No later stage reads the settings, so a reload need not wait for them. */
static bool list_wanted(struct filters *filters)
{
	const struct settings *settings = filters->settings;

	add_commands(&filters->wanted, &settings->mqtt);
	for (size_t i = 0; i < settings->value_count; i++) {
		if (settings->values[i].topic)
			filter_set_add(&filters->wanted, settings->values[i].topic);
	}
	discovery_add_filters(&settings->mqtt, &filters->wanted);
	if (filters->replay_commands)
		add_commands(&filters->fresh, &settings->mqtt);
	for (size_t i = 0; i < filters->replays.count; i++)
		filter_set_add(&filters->fresh, filter_set_at(&filters->replays, i));
	filter_set_release(&filters->replays);
	filters->outdated = filters->replay_commands = false;
	return false;
}

static bool reduce_wanted(struct filters *filters)
{
	return filter_set_reduce_step(&filters->wanted);
}

static bool find_fresh(struct filters *filters)
{
	const char *filter = next_of(filters, &filters->wanted);

	if (filter && !filter_set_has(&filters->held, filter))
		filter_set_add(&filters->fresh, filter);
	return filter;
}

static bool reduce_fresh(struct filters *filters)
{
	return filter_set_reduce_step(&filters->fresh);
}

static bool expect_messages(struct filters *filters)
{
	filter_set_release(&filters->unshared);
	for (const char *filter; (filter = next_of(filters, &filters->wanted));)
		filter_set_add(&filters->unshared, filter_unshared(filter));
	filter_set_sort(&filters->unshared);
	return false;
}

static bool subscribe_fresh(struct filters *filters)
{
	const char *filter = next_of(filters, &filters->fresh);

	if (filter) {
		subscribe(filters, filter);
		filters->has_subscribed = true;
	}
	return filter;
}

static bool drop_unwanted(struct filters *filters, const struct filter_set *set)
{
	const char *filter = next_of(filters, set);

	if (filter && !filter_set_has(&filters->wanted, filter))
		unsubscribe(filters, filter);
	return filter;
}

/* Only subscribing asks for retained messages, so a covered topic gets a brief subscription. */
static bool drop_fresh(struct filters *filters)
{
	return drop_unwanted(filters, &filters->fresh);
}

static bool drop_held(struct filters *filters)
{
	return drop_unwanted(filters, &filters->held);
}

static void end_change(struct filters *filters)
{
	bool has_subscribed = filters->has_subscribed;

	filter_set_release(&filters->held);
	filter_set_release(&filters->fresh);
	filters->held = filters->wanted;
	filters->wanted = (struct filter_set){ 0 };
	filters->stage = 0;
	if (filters->outdated)
		return;
	filters->changing = filters->has_subscribed = false;
	filters->changed(filters->data, has_subscribed);
}

static void change_a_little(struct filters *filters)
{
	/* Each returns whether it has more to do. */
	static bool (*const stages[])(struct filters * filters) = {
		list_wanted,	 reduce_wanted,	  find_fresh, reduce_fresh,
		expect_messages, subscribe_fresh, drop_fresh, drop_held,
	};

	if (stages[filters->stage](filters))
		return;
	filters->position = 0;
	if (++filters->stage == ARRAY_SIZE(stages))
		end_change(filters);
}

bool filters_ask_by_name(struct filters *filters, const char *topic)
{
	if (filter_set_has(&filters->held, topic) || !filters_count_matches(filters, topic))
		return false;
	subscribe(filters, topic);
	unsubscribe(filters, topic);
	return true;
}

static void ask_below(struct filters *filters, const char *root)
{
	for (unsigned row = 0; row <= filters->rows; row++) {
		char *topic = row ? xasprintf("%s/line/%u/set", root, row)
				  : xasprintf("%s/backlight/set", root);

		filters_ask_by_name(filters, topic);
		free(topic);
	}
}

static void ask_for_next_names(struct filters *filters)
{
	const struct settings *settings = filters->settings;
	size_t at = filters->names_asked++, groups = settings->mqtt.groups.count;

	if (at == 0) {
		char *last_level = xasprintf("%s/" LAST_LEVEL_PATH, settings->mqtt.topic);

		filters_ask_by_name(filters, last_level);
		free(last_level);
		ask_below(filters, settings->mqtt.topic);
	} else if (at <= groups) {
		ask_below(filters, filter_unshared(settings->mqtt.groups.items[at - 1]));
	} else if (at - groups <= settings->value_count) {
		const char *topic = settings->values[at - groups - 1].topic;

		if (topic && !strpbrk(topic, "+#"))
			filters_ask_by_name(filters, topic);
	} else {
		filters->asks_for_names = false;
	}
}

/* A broker answers in order, so one answer stands for all the requests before it. */
static void await_answers(void *data, uint64_t now_us)
{
	struct filters *filters = data;

	filters->awaited_id =
		filters->session->unsubscribe(filters->session, SESSION_UNUSED_FILTER);
	timer_arm(&filters->ask_again, now_us + SESSION_ASK_AGAIN_US);
}

static bool step(void *data)
{
	struct filters *filters = data;

	if (filters->awaited_id || !(filters->changing || filters->asks_for_names))
		return false;
	if (filters->unanswered >= MOST_UNANSWERED)
		await_answers(filters, clock_now_us(filters->ask_again.clock));
	else if (filters->changing)
		change_a_little(filters);
	else
		ask_for_next_names(filters);
	return true;
}

struct filters *filters_create(struct clock *clock, struct session *session,
			       void (*changed)(void *data, bool has_subscribed), void *data)
{
	struct filters *filters = xcalloc(1, sizeof(*filters));

	*filters = (struct filters){ .session = session, .changed = changed, .data = data };
	task_init(&filters->task, clock, step, filters);
	timer_init(&filters->ask_again, clock, await_answers, filters);
	return filters;
}

void filters_destroy(struct filters *filters)
{
	task_cancel(&filters->task);
	timer_cancel(&filters->ask_again);
	filter_set_release(&filters->held);
	filter_set_release(&filters->unshared);
	filter_set_release(&filters->replays);
	filter_set_release(&filters->wanted);
	filter_set_release(&filters->fresh);
	free(filters);
}

void filters_want_replay(struct filters *filters, const char *filter)
{
	filter_set_add(&filters->replays, filter);
}

void filters_follow(struct filters *filters, const struct settings *settings, bool replay_commands)
{
	filters->settings = settings;
	filters->outdated = filters->changing = true;
	filters->replay_commands |= replay_commands;
	filters->names_asked = 0;
	task_run(&filters->task);
}

bool filters_are_changing(const struct filters *filters)
{
	return filters->changing;
}

void filters_unsubscribed(struct filters *filters, int packet_id)
{
	if (!filters->awaited_id || packet_id != filters->awaited_id)
		return;
	filters->awaited_id = 0;
	filters->unanswered = 0;
	timer_cancel(&filters->ask_again);
	task_wake(&filters->task);
}

size_t filters_count_matches(struct filters *filters, const char *topic)
{
	return filter_set_match(&filters->unshared, topic, NULL, NULL);
}

void filters_ask_for_known_names(struct filters *filters, unsigned rows)
{
	filters->asks_for_names = true;
	filters->rows = rows;
	task_run(&filters->task);
}

#include "values/values.h"

#include <errno.h>
#include <stdlib.h>

#include "config/check.h"
#include "values/command_source.h"
#include "values/expr_source.h"
#include "values/locale.h"
#include "values/read_sources.h"
#include "values/selection.h"
#include "values/topic_source.h"

static const struct source_ops *const kinds[] = { &topic_source, &file_source, &command_source,
						  &system_source, &expr_source };

/* Between rounds it is the first. */
enum stage { FEEDING, COMPUTING, TELLING };

struct news {
	struct value_set values;
	unsigned dependences;
};

struct values {
	struct source_host host;
	struct values_reader reader;
	void *sources[ARRAY_SIZE(kinds)];
	struct value_table table;
	size_t count; /* of its items */
	struct value_set needed, used;

	struct task task;
	uint64_t rounds_ended, round_wanted;
	enum stage stage;
	struct progress progress[ARRAY_SIZE(kinds)];
	struct news coming, current; /* of the next round, and of the one that is computing */
	struct news *record;	     /* gets the changes made by a step; NULL between steps */
};

/* What the value's key for that kind of source says, such as its topic, or NULL. */
static const char *key_text(const struct value_settings *settings, size_t kind)
{
	return *(const char *const *)((const char *)settings + kinds[kind]->offset);
}

/* An index into `kinds`. For a value that names no source it is the last. */
static size_t kind_of(const struct value_settings *settings)
{
	size_t kind = 0;

	while (kind + 1 < ARRAY_SIZE(kinds) && !key_text(settings, kind))
		kind++;
	return kind;
}

static int refuse_no_source(const struct value_settings *value, const struct settings *settings,
			    struct error *error)
{
	error_write(error, " or %s", kinds[ARRAY_SIZE(kinds) - 1]->key);
	for (size_t kind = ARRAY_SIZE(kinds) - 1; kind--;)
		error_prefix(error, "%s%s", kind ? ", " : "", kinds[kind]->key);
	error_prefix(error, "[value %s] needs a ", value->name);
	settings_blame(settings, "value", value->name, NULL, error);
	return -EINVAL;
}

static int check_value(const struct value_settings *value, const struct settings *settings,
		       struct error *error)
{
	size_t own = kind_of(value);
	const char *unused = value->interval_us && !kinds[own]->takes_interval ? "interval"
			     : value->timeout_us && !kinds[own]->takes_timeout ? "timeout"
									       : NULL;

	if (!key_text(value, own))
		return refuse_no_source(value, settings, error);
	for (size_t kind = own + 1; kind < ARRAY_SIZE(kinds); kind++) {
		if (key_text(value, kind))
			return refuse_in(settings, "value", value->name, kinds[kind]->key, error,
					 "[value %s] has both %s and %s; a value has one source",
					 value->name, kinds[own]->key, kinds[kind]->key);
	}
	if (unused)
		return refuse_in(settings, "value", value->name, unused, error,
				 "[value %s]: %s means nothing beside %s", value->name, unused,
				 kinds[own]->key);
	return selection_check(value, settings, error);
}

int values_check_settings(const struct settings *settings, struct log *log, struct error *error)
{
	bool warned[ARRAY_SIZE(kinds)] = { false };

	for (size_t i = 0; i < settings->value_count; i++) {
		const char *name = settings->values[i].name;
		size_t kind = kind_of(&settings->values[i]);

		if (check_value(&settings->values[i], settings, error) < 0)
			return -EINVAL;
		const char *lack = kinds[kind]->lack ? kinds[kind]->lack(settings) : NULL;

		if (!lack || !log || warned[kind])
			continue;
		warned[kind] = true;
		error_write(error, "%s", lack);
		settings_blame(settings, "value", name, NULL, error);
		log_warning(log, "%s", error->text);
	}
	for (size_t kind = 0; kind < ARRAY_SIZE(kinds); kind++) {
		if (kinds[kind]->check && kinds[kind]->check(settings, error) < 0)
			return -EINVAL;
	}
	return locale_check(settings, log, error);
}

static bool feed(struct values *values)
{
	bool fed = false;

	values->record = &values->coming;
	for (size_t kind = 0; !fed && kind < ARRAY_SIZE(kinds); kind++)
		fed = kinds[kind]->feed && kinds[kind]->feed(values->sources[kind]);
	values->record = NULL;
	return fed;
}

static bool follow(struct values *values, struct news *news, struct progress *progress)
{
	bool followed = false;

	values->record = news;
	for (size_t kind = 0; !followed && kind < ARRAY_SIZE(kinds); kind++)
		followed = kinds[kind]->follow &&
			   kinds[kind]->follow(values->sources[kind], &news->values,
					       news->dependences, &progress[kind]);
	values->record = NULL;
	return followed;
}

static void reset_progress(struct progress *progress)
{
	for (size_t kind = 0; kind < ARRAY_SIZE(kinds); kind++) {
		fields_ahead_release(&progress[kind].ahead);
		progress[kind].position = 0;
	}
}

bool values_work_until(struct values *values, uint64_t round)
{
	const struct values_reader *reader = &values->reader;
	struct news *news = &values->current;

	if (values->rounds_ended >= round)
		return false;
	if (values->stage == FEEDING) {
		if (feed(values))
			return true;
		*news = values->coming;
		values->coming = (struct news){ 0 };
		reset_progress(values->progress);
		values->stage = COMPUTING;
	}
	if (values->stage == COMPUTING) {
		if (follow(values, news, values->progress))
			return true;
		values->stage = TELLING;
		reader->changed(reader->data, news->dependences ? NULL : &news->values);
	}
	if (reader->follow(reader->data))
		return true;
	values->stage = FEEDING;
	values->rounds_ended++;
	return true;
}

static bool work(void *data)
{
	struct values *values = data;

	return values_work_until(values, values->round_wanted);
}

uint64_t values_wake(struct values *values)
{
	/* A round that is still feeding has not looked at the news yet. */
	values->round_wanted = values->rounds_ended + (values->stage == FEEDING ? 1 : 2);
	task_wake(&values->task);
	return values->round_wanted;
}

void values_settle(struct values *values, uint64_t span_us)
{
	struct clock *clock = values->host.runtime->clock;
	uint64_t began_us = clock_now_us(clock), round = values_wake(values);

	while (values_work_until(values, round) && clock_now_us(clock) - began_us < span_us)
		;
}

static void wake(void *values)
{
	values_wake(values);
}

/* An expression must not be drawn from a reading that has just been dropped as too old. */
static void catch_up(struct values *values, struct news *news)
{
	struct clock *clock = values->host.runtime->clock;
	uint64_t until_us = clock_now_us(clock) + VALUES_PATIENCE_US;
	struct progress progress[ARRAY_SIZE(kinds)] = { 0 };

	while (follow(values, news, progress) && clock_now_us(clock) < until_us)
		;
	reset_progress(progress);
	value_set_join(&values->coming.values, &news->values);
	values_wake(values);
}

static void add_inputs(struct values *values, struct value_set *set)
{
	for (size_t kind = 0; kind < ARRAY_SIZE(kinds); kind++) {
		if (kinds[kind]->add_inputs)
			kinds[kind]->add_inputs(values->sources[kind], set);
	}
}

void values_need(struct values *values, struct needs needs)
{
	struct news news = { 0 };

	add_inputs(values, &needs.now);
	add_inputs(values, &needs.soon);
	if (!needs.partial)
		values->needed = (struct value_set){ 0 };
	value_set_join(&values->needed, &needs.now);
	value_set_join(&values->used, &needs.now);
	value_set_join(&values->used, &needs.soon);
	values->record = &news;
	for (size_t kind = 0; kind < ARRAY_SIZE(kinds); kind++) {
		if (kinds[kind]->need)
			kinds[kind]->need(values->sources[kind], &needs,
					  values->table.settings->values);
	}
	values->record = NULL;
	if (!value_set_is_empty(&news.values))
		catch_up(values, &news);
}

static void on_changed(void *data, const struct value *value)
{
	struct values *values = data;
	struct news *news = values->record ? values->record : &values->coming;

	value_set_add(&news->values, value_settings(value) - values->table.settings->values);
	if (!values->record)
		values_wake(values);
}

static void on_address_changed(void *data)
{
	struct values *values = data;

	values->coming.dependences |= ON_ADDRESS;
	values_wake(values);
}

struct values *values_create(const struct runtime *runtime, struct values_reader reader)
{
	struct values *values = xcalloc(1, sizeof(*values));

	*values = (struct values){ .host = { runtime, wake, values }, .reader = reader };
	task_init(&values->task, runtime->clock, work, values);
	values->table.machine = machine_create(runtime, on_address_changed, values);
	for (size_t kind = 0; kind < ARRAY_SIZE(kinds); kind++)
		values->sources[kind] = kinds[kind]->create(&values->host);
	return values;
}

static void destroy_value(struct values *values, struct value *value)
{
	size_t kind = kind_of(value_settings(value));

	if (kinds[kind]->remove)
		kinds[kind]->remove(values->sources[kind], value);
	value_destroy(value);
}

void values_destroy(struct values *values)
{
	for (size_t i = values->count; i--;)
		destroy_value(values, values->table.items[i]);
	for (size_t kind = 0; kind < ARRAY_SIZE(kinds); kind++)
		kinds[kind]->destroy(values->sources[kind]);
	task_cancel(&values->task);
	reset_progress(values->progress);
	machine_destroy(values->table.machine);
	free(values->table.items);
	free(values);
}

/* Moves an old value to `items` if the new settings read the same with it, or else ends it. */
static void keep_or_destroy(struct values *values, struct value *value,
			    const struct settings *settings, struct value **items)
{
	const struct value_settings *old = value_settings(value);
	int index = settings_find_value(settings, span_of(old->name));
	const struct value_settings *new = index < 0 ? NULL : &settings->values[index];
	size_t kind = kind_of(old);

	if (new &&same_string(key_text(old, kind), key_text(new, kind)) &&
	    selects_the_same(old, new)) {
		items[index] = value;
		value_configure(value, new);
		return;
	}
	destroy_value(values, value);
}

static void reset_used(struct values *values)
{
	values->used = (struct value_set){ 0 };
	for (size_t i = 0; i < values->count; i++) {
		if (!values->table.settings->values[i].built_in)
			value_set_add(&values->used, i);
	}
	add_inputs(values, &values->used);
}

void values_configure(struct values *values, const struct settings *settings)
{
	struct value **items = xcalloc(settings->value_count, sizeof(*items));

	locale_use(settings);
	values->table.settings = settings;
	/* A round that is under way begins anew. It has no news, since all is due after this. */
	values->stage = FEEDING;
	values->coming = (struct news){ 0 };
	for (size_t i = values->count; i--;)
		keep_or_destroy(values, values->table.items[i], settings, items);
	for (size_t i = 0; i < settings->value_count; i++) {
		size_t kind = kind_of(&settings->values[i]);

		if (items[i])
			continue;
		items[i] = value_create(&settings->values[i], values->host.runtime, on_changed,
					values);
		if (kinds[kind]->add)
			kinds[kind]->add(values->sources[kind], items[i]);
	}
	free(values->table.items);
	values->table.items = items;
	values->count = settings->value_count;
	for (size_t kind = 0; kind < ARRAY_SIZE(kinds); kind++) {
		if (kinds[kind]->configure)
			kinds[kind]->configure(values->sources[kind], &values->table);
	}
	reset_used(values);
}

const struct value_table *values_table(const struct values *values)
{
	return &values->table;
}

struct value *values_at(const struct values *values, size_t index)
{
	return values->table.items[index];
}

struct value_origin values_origin(const struct values *values, size_t index)
{
	const struct value_settings *settings = &values->table.settings->values[index];
	size_t kind = kind_of(settings);

	return (struct value_origin){
		.key = kinds[kind]->key,
		.text = key_text(settings, kind),
		.paused = kinds[kind]->need && !value_set_has(&values->needed, index),
		.used = value_set_has(&values->used, index),
	};
}

struct machine *values_machine(const struct values *values)
{
	return values->table.machine;
}

void *values_source(const struct values *values, const struct source_ops *kind)
{
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		if (kinds[i] == kind)
			return values->sources[i];
	}
	return NULL;
}

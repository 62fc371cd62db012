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
_Static_assert(ARRAY_SIZE(kinds) == SOURCE_KINDS, "values/rounds.h counts the kinds");

struct values {
	struct source_host host;
	struct rounds *rounds;
	void *sources[ARRAY_SIZE(kinds)];
	struct value_table table;
	size_t count; /* of its items */
	struct value_set needed, used;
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

static void add_inputs(struct values *values, struct value_set *set)
{
	for (size_t kind = 0; kind < ARRAY_SIZE(kinds); kind++) {
		if (kinds[kind]->add_inputs)
			kinds[kind]->add_inputs(values->sources[kind], set);
	}
}

void values_need(struct values *values, struct needs needs)
{
	add_inputs(values, &needs.now);
	add_inputs(values, &needs.soon);
	if (!needs.partial)
		values->needed = (struct value_set){ 0 };
	value_set_join(&values->needed, &needs.now);
	value_set_join(&values->used, &needs.now);
	value_set_join(&values->used, &needs.soon);
	rounds_need(values->rounds, &needs, values->table.settings->values);
}

static void on_changed(void *data, const struct value *value)
{
	struct values *values = data;

	rounds_note_value(values->rounds, value_settings(value) - values->table.settings->values);
}

static void on_address_changed(void *rounds)
{
	rounds_note_address(rounds);
}

static void wake(void *rounds)
{
	rounds_wake(rounds);
}

struct values *values_create(const struct runtime *runtime, struct values_reader reader)
{
	struct values *values = xcalloc(1, sizeof(*values));

	values->rounds = rounds_create(runtime->clock, kinds, values->sources, reader);
	values->host = (struct source_host){ runtime, wake, values->rounds };
	values->table.machine = machine_create(runtime, on_address_changed, values->rounds);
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
	rounds_destroy(values->rounds);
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
	rounds_restart(values->rounds);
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

struct rounds *values_rounds(const struct values *values)
{
	return values->rounds;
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

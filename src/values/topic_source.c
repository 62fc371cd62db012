#include "values/topic_source.h"

#include <stdlib.h>

#include "base/topic.h"

struct topics {
	struct value **values;
	size_t count;
	struct filter_set filters; /* the topics of `values` */
	struct list deliveries;
};

/* One message, on its way to the values that match. */
struct delivery {
	struct list node;
	struct message *message;
	struct parsed parsed;
	struct value **values; /* NULL for one that a reload has removed */
	size_t count, served;
	value_refused *refused; /* NULL once the sender has gone */
	void *data;
};

static struct delivery *delivery_of(struct list *node)
{
	return CONTAINER_OF(node, struct delivery, node);
}

static void end_delivery(struct delivery *delivery)
{
	bool was_large = delivery->message->length >= LARGE_BLOCK_BYTES;

	list_remove(&delivery->node);
	parsed_release(&delivery->parsed);
	free(delivery->message);
	free(delivery->values);
	free(delivery);
	if (was_large)
		return_memory();
}

static const char *lack(const struct settings *settings)
{
	return settings->mqtt.broker.host ? NULL : "values need a broker, and [mqtt] names none";
}

static void *create(const struct source_host *host)
{
	struct topics *topics = xcalloc(1, sizeof(*topics));

	(void)host;
	list_init(&topics->deliveries);
	return topics;
}

static void add(void *source, struct value *value)
{
	struct topics *topics = source;

	topics->values = xreallocarray(topics->values, topics->count + 1, sizeof(value));
	topics->values[topics->count++] = value;
}

static void remove_value(void *source, struct value *value)
{
	struct topics *topics = source;
	size_t kept = 0;

	for (size_t i = 0; i < topics->count; i++) {
		if (topics->values[i] != value)
			topics->values[kept++] = topics->values[i];
	}
	topics->count = kept;
	list_for_each(node, &topics->deliveries) {
		struct delivery *delivery = delivery_of(node);

		for (size_t i = 0; i < delivery->count; i++)
			delivery->values[i] =
				delivery->values[i] == value ? NULL : delivery->values[i];
	}
}

static void configure(void *source, const struct value_table *table)
{
	struct topics *topics = source;

	(void)table;
	filter_set_release(&topics->filters);
	for (size_t i = 0; i < topics->count; i++)
		filter_set_add(&topics->filters,
			       filter_unshared(value_settings(topics->values[i])->topic));
	filter_set_sort(&topics->filters);
	list_for_each(node, &topics->deliveries)
		fields_ahead_release(&delivery_of(node)->parsed.ahead);
}

static bool feed(void *source)
{
	struct topics *topics = source;
	struct error error;

	if (list_is_empty(&topics->deliveries))
		return false;
	struct delivery *delivery = delivery_of(topics->deliveries.next);

	if (delivery->served == delivery->count) {
		end_delivery(delivery);
		return true;
	}
	struct value *value = delivery->values[delivery->served];

	if (value && value_read_ahead(value, &delivery->parsed))
		return true;
	delivery->served++;
	if (value && value_take(value, &delivery->parsed, &error) < 0 && delivery->refused)
		delivery->refused(delivery->data, value_settings(value)->name, delivery->message,
				  &error);
	return true;
}

static void destroy(void *source)
{
	struct topics *topics = source;

	list_for_each_safe(node, &topics->deliveries)
		end_delivery(delivery_of(node));
	filter_set_release(&topics->filters);
	free(topics->values);
	free(topics);
}

const struct source_ops topic_source = {
	.key = "topic",
	.offset = offsetof(struct value_settings, topic),
	.lack = lack,
	.create = create,
	.add = add,
	.remove = remove_value,
	.configure = configure,
	.feed = feed,
	.destroy = destroy,
};

struct matches {
	const struct topics *topics;
	struct value **values;
	size_t count;
};

static void add_match(void *data, size_t position)
{
	struct matches *matches = data;

	matches->values = xgrow(matches->values, matches->count, sizeof(*matches->values));
	matches->values[matches->count++] = matches->topics->values[position];
}

bool topic_source_take(void *source, const struct message *message, value_refused *refused,
		       void *data)
{
	struct topics *topics = source;
	struct matches matches = { .topics = topics };

	if (!filter_set_match(&topics->filters, message->topic, add_match, &matches))
		return false;
	struct delivery *delivery = xcalloc(1, sizeof(*delivery));
	/* Of a payload that is too long, a value reads only the start. */
	struct message *copy = message_copy(message, MIN(message->length, VALUE_PAYLOAD_LIMIT));

	*delivery = (struct delivery){ .message = copy,
				       .parsed.message = copy,
				       .values = matches.values,
				       .count = matches.count,
				       .refused = refused,
				       .data = data };
	list_append(&topics->deliveries, &delivery->node);
	return true;
}

void topic_source_forget_sender(void *source)
{
	struct topics *topics = source;

	list_for_each(node, &topics->deliveries)
		delivery_of(node)->refused = NULL;
}

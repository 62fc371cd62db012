#include "transport/mqtt/inbox.h"

#include <stdlib.h>

#include "base/topic.h"
#include "transport/mqtt/reporter.h"
#include "transport/mqtt/retention.h"
#include "values/topic_source.h"

struct inbox {
	const struct transport_host *host;
	struct session *session;
	const struct mqtt_settings *settings;
	struct retention *retention;
	struct log_limit refusals;
	struct filter_set groups; /* their topics, as messages have them */

	/* A command waits, since the last message may have made its screen's `when` true. */
	uint64_t awaited_round;
	struct message *command; /* the last message, if it is both a value's and a command */
	const char *command_path;
};

static void *topics_of(const struct inbox *inbox)
{
	return values_source(inbox->host->screens->values, &topic_source);
}

struct inbox *inbox_create(const struct transport_host *host, struct session *session,
			   const struct settings *settings)
{
	struct inbox *inbox = xcalloc(1, sizeof(*inbox));

	inbox->host = host;
	inbox->session = session;
	inbox->retention = retention_create(host->runtime->clock, session);
	inbox_reload(inbox, settings);
	return inbox;
}

void inbox_destroy(struct inbox *inbox)
{
	if (!inbox)
		return;
	retention_destroy(inbox->retention);
	filter_set_release(&inbox->groups);
	topic_source_forget_sender(topics_of(inbox));
	free(inbox->command);
	free(inbox);
}

static void refuse(struct inbox *inbox, const char *path, const struct message *message,
		   const struct error *error)
{
	const struct runtime *runtime = inbox->host->runtime;

	log_limited(runtime->log, &inbox->refusals, clock_now_us(runtime->clock), LOG_LEVEL_WARNING,
		    "MQTT: refused a message on %.200s: %s", message->topic, error->text);
	report_refusal(inbox->session, inbox->settings->topic, path, error->text);
}

static void refuse_value(void *inbox, const char *name, const struct message *message,
			 const struct error *error)
{
	char *path = xasprintf("value/%s", name);

	refuse(inbox, path, message, error);
	free(path);
}

/* One tree may lie within another, so the path is the first in the config that is a command's. */
static const char *command_path(struct inbox *inbox, const char *topic)
{
	const char *path = topic_below(topic, inbox->settings->topic);
	size_t first = SIZE_MAX;

	if (path && is_command_path(path))
		return path;
	path = NULL;
	for (size_t end = 0; inbox->groups.count && topic[end] && end <= LONGEST_TOPIC; end++) {
		size_t group = topic[end] == '/' ? filter_set_find(&inbox->groups,
								   (struct span){ topic, end })
						 : SIZE_MAX;

		if (group < first && is_command_path(topic + end + 1)) {
			first = group;
			path = topic + end + 1;
		}
	}
	return path;
}

static bool outlives_its_message(const char *path)
{
	return topic_below(path, "screen") || topic_below(path, "line");
}

static void run_command(struct inbox *inbox, const char *path, const struct message *message)
{
	struct error error;

	if (commands_run(inbox->host->commands, path, message, &error) < 0)
		refuse(inbox, path, message, &error);
	else if (!message->retained && message->length && outlives_its_message(path))
		retention_ask(inbox->retention, message->topic);
}

static bool is_command_topic(void *inbox, const char *topic)
{
	return command_path(inbox, topic);
}

void inbox_reload(struct inbox *inbox, const struct settings *settings)
{
	inbox->settings = &settings->mqtt;
	filter_set_release(&inbox->groups);
	for (size_t i = 0; i < settings->mqtt.groups.count; i++)
		filter_set_add(&inbox->groups, filter_unshared(settings->mqtt.groups.items[i]));
	filter_set_sort(&inbox->groups);
	retention_keep_only(inbox->retention, is_command_topic, inbox);
}

void inbox_take(struct inbox *inbox, const struct delivery *delivery, bool replaying)
{
	const char *own_path = topic_below(delivery->topic, inbox->settings->topic);
	const struct message message = {
		.payload = delivery->payload,
		.length = delivery->length,
		.sender = "mqtt",
		.topic = delivery->topic,
		.retained = delivery->retain,
		/* A broker keeps no empty message. */
		.replayed = delivery->retain && delivery->length,
		.expiry_us = delivery->expiry_us,
	};

	if (own_path && reporter_publishes(own_path))
		return;
	/* A live message has come on this topic, so the retained one is no newer. */
	bool is_answer = delivery->retain && retention_has_asked(inbox->retention, message.topic);

	if (is_answer)
		commands_note_retained(inbox->host->commands, message.topic);
	if (is_answer && !replaying)
		return;
	bool is_value = topic_source_take(topics_of(inbox), &message, refuse_value, inbox);
	const char *path = command_path(inbox, message.topic);

	if (is_value)
		inbox->awaited_round = rounds_wake(values_rounds(inbox->host->screens->values));
	/*
	 * A mistyped path earns its refusal, except below a group: other displays may publish
	 * there, and would answer each other's errors for ever.
	 */
	if (!path && !is_value && message.length)
		path = own_path;
	if (!path || is_answer)
		return;
	if (is_value && message.length <= COMMAND_PAYLOAD_LIMIT) {
		inbox->command = message_copy(&message, message.length);
		inbox->command_path = inbox->command->topic + (path - message.topic);
	} else {
		run_command(inbox, path, &message);
	}
}

bool inbox_step(struct inbox *inbox)
{
	if (rounds_work_until(values_rounds(inbox->host->screens->values), inbox->awaited_round))
		return true;
	if (inbox->command)
		run_command(inbox, inbox->command_path, inbox->command);
	free(inbox->command);
	inbox->command = NULL;
	return false;
}

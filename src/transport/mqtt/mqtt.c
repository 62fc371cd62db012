/* The MQTT transport: commands and values in, state and Home Assistant's discovery out. */
#include <stdlib.h>

#include "transport/mqtt/backlog.h"
#include "transport/mqtt/connection.h"
#include "transport/mqtt/discovery.h"
#include "transport/mqtt/inbox.h"
#include "transport/mqtt/last_level.h"
#include "transport/mqtt/reporter.h"
#include "transport/mqtt/subscriptions.h"

struct mqtt {
	struct transport transport;
	struct transport_host host;
	const struct settings *settings;
	struct connection *connection;
	struct reporter *reporter;
	struct last_level last_level;
	bool is_late_replay; /* the inbox works on a retained message that came after the replay */

	/* NULL while the broker is away. */
	struct session *session;
	struct subscriptions *subscriptions;
	struct inbox *inbox;
	struct backlog *backlog;
};

static void set_broker_state(struct mqtt *mqtt, enum broker_state state)
{
	if (mqtt->host.status->broker == state)
		return;
	mqtt->host.status->broker = state;
	status_announce(mqtt->host.status, STATUS_CONNECTIONS);
}

/* The retained messages have come, so the subscriptions work and the state is complete. */
static void on_replay_ended(void *data)
{
	struct mqtt *mqtt = data;

	last_level_restore(&mqtt->last_level, mqtt->host.commands);
	set_broker_state(mqtt, BROKER_CONNECTED);
	reporter_attach(mqtt->reporter, mqtt->session);
}

static void on_delivered(void *data, const struct delivery *delivery)
{
	struct mqtt *mqtt = data;
	const struct mqtt_settings *settings = &mqtt->settings->mqtt;

	subscriptions_delivered(mqtt->subscriptions, delivery);
	if (subscriptions_is_copy(mqtt->subscriptions, delivery))
		return;
	if (discovery_is_birth(settings, delivery))
		reporter_repeat(mqtt->reporter);
	else if (discovery_is_leftover(settings, delivery))
		mqtt->session->publish(mqtt->session, delivery->topic, "", true);
	last_level_take(&mqtt->last_level, mqtt->session, settings->topic, delivery);

	bool replaying = subscriptions_are_replaying(mqtt->subscriptions);

	inbox_take(mqtt->inbox, delivery, replaying);
	mqtt->is_late_replay = delivery->retain && !replaying;
}

static bool work_on_message(void *data)
{
	struct mqtt *mqtt = data;

	if (inbox_step(mqtt->inbox))
		return true;
	/* Topics that had to be asked for by name come after the replay. */
	if (mqtt->is_late_replay)
		last_level_restore(&mqtt->last_level, mqtt->host.commands);
	mqtt->is_late_replay = false;
	return false;
}

static void on_unsubscribed(void *data, int packet_id)
{
	struct mqtt *mqtt = data;

	subscriptions_unsubscribed(mqtt->subscriptions, packet_id);
}

static void on_opened(void *data, struct session *session)
{
	static const struct backlog_ops ops = { on_delivered, work_on_message, on_unsubscribed };
	struct mqtt *mqtt = data;

	mqtt->session = session;
	mqtt->backlog = backlog_create(mqtt->host.runtime->clock, session, &ops, mqtt);
	mqtt->inbox = inbox_create(&mqtt->host, session, mqtt->settings);
	mqtt->subscriptions =
		subscriptions_create(&mqtt->host, session, mqtt->settings, on_replay_ended, mqtt);
}

static void on_lost(void *data)
{
	struct mqtt *mqtt = data;

	reporter_attach(mqtt->reporter, NULL);
	subscriptions_destroy(mqtt->subscriptions);
	inbox_destroy(mqtt->inbox);
	backlog_destroy(mqtt->backlog);
	mqtt->backlog = NULL;
	mqtt->subscriptions = NULL;
	mqtt->inbox = NULL;
	mqtt->session = NULL;
	set_broker_state(mqtt, BROKER_CONNECTING);
}

static void connect_to_broker(struct mqtt *mqtt)
{
	static const struct connection_events events = { .opened = on_opened, .lost = on_lost };

	mqtt->connection = connection_create(mqtt->host.runtime, &mqtt->settings->mqtt,
					     mqtt->host.tls_copies, &events, mqtt);
	set_broker_state(mqtt, BROKER_CONNECTING);
}

static void disconnect_from_broker(struct mqtt *mqtt)
{
	if (mqtt->session)
		report_offline(mqtt->session, mqtt->settings->mqtt.topic);
	on_lost(mqtt);
	connection_destroy(mqtt->connection);
}

static int start(struct transport **transport, const struct transport_host *host,
		 const struct settings *settings, struct error *error)
{
	(void)error;
	*transport = NULL;
	if (!settings->mqtt.broker.host)
		return 0;
	struct mqtt *mqtt = xcalloc(1, sizeof(*mqtt));

	mqtt->transport.ops = &mqtt_transport;
	mqtt->host = *host;
	mqtt->settings = settings;
	mqtt->reporter = reporter_create(&mqtt->host, settings);
	connect_to_broker(mqtt);
	*transport = &mqtt->transport;
	return 0;
}

static void reload(struct transport *transport, const struct settings *settings)
{
	struct mqtt *mqtt = CONTAINER_OF(transport, struct mqtt, transport);
	bool stays = connection_adopt(mqtt->connection, &settings->mqtt);

	reporter_reload(mqtt->reporter, settings);
	if (!stays)
		disconnect_from_broker(mqtt);
	mqtt->settings = settings;
	if (mqtt->inbox)
		inbox_reload(mqtt->inbox, settings);
	if (!stays)
		connect_to_broker(mqtt);
	else if (mqtt->subscriptions)
		subscriptions_reload(mqtt->subscriptions, settings);
}

static bool publish(struct transport *transport, const char *topic, const char *payload)
{
	struct mqtt *mqtt = CONTAINER_OF(transport, struct mqtt, transport);

	return mqtt->session && mqtt->session->publish(mqtt->session, topic, payload, false);
}

static void stop(struct transport *transport)
{
	struct mqtt *mqtt = CONTAINER_OF(transport, struct mqtt, transport);

	disconnect_from_broker(mqtt);
	reporter_destroy(mqtt->reporter);
	set_broker_state(mqtt, BROKER_OFF);
	free(mqtt);
}

const struct transport_ops mqtt_transport = {
	.start = start, .reload = reload, .publish = publish, .stop = stop
};

#include "transport/mqtt/link.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/fd_watch.h"
#include "base/topic.h"

/* Long enough for three SYNs. Once TCP has connected, the broker has until ACCEPT_US. */
#define CONNECT_US (3500 * MS_US)
#define ACCEPT_US (6 * SECOND_US)
/* After this much reading, the loop goes on to the display and the other transports. */
#define READ_BUDGET_US 500

enum {
	READS_OF_A_SHORT_PACKET = 2,
	FIRST_REFUSAL_CODE = 0x80, /* in a SUBACK */
};

/* A SUBSCRIBE that awaits its answer, kept to name the filter if the broker refuses it. */
struct request {
	struct list node;
	int packet_id;
	char *filter;
	bool brief; /* it was withdrawn at once, and only asks for a retained message */
};

struct link {
	struct session session;
	const struct runtime *runtime;
	const struct link_events *events;
	void *data;
	struct mosquitto *client;
	struct tls *tls;
	struct size_limit *size_limit;
	struct failure failure;

	struct fd_watch *socket; /* a duplicate, since the library closes its own without notice */
	struct timer timer;	 /* the deadline, the keep-alive, or the report of a failure */

	struct list requests;
	struct log_limit refusals;
	uint64_t opened_us, heard_us, keepalive_us;
	unsigned packets;	/* that reached a callback */
	unsigned partial_reads; /* since the last such packet, or the last look at the timer */
	bool version_5, plain_will, accepted, paused;
	bool reading;	/* the library is in a callback, and only queues what it is to send */
	bool congested; /* the socket did not take all that there was to send */
	bool had_large_payload, had_brief_refusal;
};

static bool wants_write(const struct link *link)
{
	const struct ssl_st *ssl = mosquitto_ssl_get(link->client);

	/* From 2.0.15 the library wants to write all through a handshake, which would spin. */
	return mosquitto_want_write(link->client) && !(ssl && tls_handshake_awaits_peer(ssl));
}

/* To follow every call into the library, which may have closed the socket or queued a packet. */
static void after_call(struct link *link, int result)
{
	client_explain_result(result, &link->failure);
	if (link->reading)
		return;
	if (mosquitto_socket(link->client) < 0)
		client_explain_result(MOSQ_ERR_NO_CONN, &link->failure);
	if (link->failure.kind) {
		if (link->socket)
			fd_watch_set_events(link->socket, 0);
		timer_arm(&link->timer, 0);
		return;
	}
	link->congested = wants_write(link);
	fd_watch_set_events(link->socket,
			    (link->paused ? 0 : UV_READABLE) | (link->congested ? UV_WRITABLE : 0));
}

static struct link *link_of(struct session *session)
{
	return CONTAINER_OF(session, struct link, session);
}

/* A request that the library will not send is a fault of that request, not of the connection. */
static void after_request(struct link *link, int result, const char *verb, const char *topic)
{
	if (result == MOSQ_ERR_INVAL || result == MOSQ_ERR_MALFORMED_UTF8 ||
	    result == MOSQ_ERR_OVERSIZE_PACKET) {
		log_limited(link->runtime->log, &link->refusals, clock_now_us(link->runtime->clock),
			    LOG_LEVEL_WARNING, "MQTT: cannot %s %s: %s", verb, topic,
			    result == MOSQ_ERR_OVERSIZE_PACKET
				    ? "it is larger than the broker takes"
				    : mosquitto_strerror(result));
		result = MOSQ_ERR_SUCCESS;
	}
	after_call(link, result);
}

static bool publish(struct session *session, const char *topic, const char *payload, bool retain)
{
	struct link *link = link_of(session);

	if (link->congested || link->failure.kind)
		return false;
	size_t length = strlen(payload);
	int result =
		size_limit_allows(link->size_limit, length)
			? mosquitto_publish(link->client, NULL, topic, length, payload, 0, retain)
			: MOSQ_ERR_OVERSIZE_PACKET;

	after_request(link, result, "publish to", topic);
	/* A broker may hang up before the whole of it is written. */
	if (result != MOSQ_ERR_OVERSIZE_PACKET)
		size_limit_sent(link->size_limit, session, length);
	return true;
}

/* Retain As Published is never asked for: with it, a late replay looks like a live message. */
static void subscribe_with(struct link *link, const char *filter, int options)
{
	struct request *request = xcalloc(1, sizeof(*request));

	request->filter = xstrdup(filter);
	list_append(&link->requests, &request->node);
	int result =
		mosquitto_subscribe_v5(link->client, &request->packet_id, filter, 0, options, NULL);

	after_request(link, result, "subscribe to", filter);
}

static void subscribe(struct session *session, const char *filter)
{
	struct link *link = link_of(session);
	/* No Local on a shared subscription is a protocol error. */
	bool no_local = link->version_5 && !topic_below(filter, "$share");

	subscribe_with(link, filter, no_local ? MQTT_SUB_OPT_NO_LOCAL : 0);
}

static void subscribe_with_echo(struct session *session, const char *filter)
{
	subscribe_with(link_of(session), filter, 0);
}

static int unsubscribe(struct session *session, const char *filter)
{
	struct link *link = link_of(session);
	int packet_id = 0;
	int result = mosquitto_unsubscribe(link->client, &packet_id, filter);

	if (!list_is_empty(&link->requests)) {
		struct request *last = CONTAINER_OF(link->requests.previous, struct request, node);

		last->brief |= strcmp(last->filter, filter) == 0;
	}
	after_request(link, result, "unsubscribe from", filter);
	return packet_id;
}

static void pause_reading(struct session *session, bool paused)
{
	struct link *link = link_of(session);

	link->paused = paused;
	after_call(link, MOSQ_ERR_SUCCESS);
}

static void forget_request(struct request *request)
{
	list_remove(&request->node);
	free(request->filter);
	free(request);
}

/*
 * The library pings after one keep-alive period, but only when it is called; a look every quarter
 * period is often enough. Silence counts as death a little before two periods have passed.
 */
static uint64_t presumed_dead_us(const struct link *link)
{
	return link->heard_us + link->keepalive_us * 7 / 4;
}

static void await_keepalive(struct link *link, uint64_t now_us)
{
	uint64_t next_us = MIN(now_us + link->keepalive_us / 4, presumed_dead_us(link));

	timer_arm(&link->timer, link->keepalive_us ? next_us : NEVER);
}

static void keep_alive(struct link *link, uint64_t now_us)
{
	if (link->paused)
		link->heard_us = now_us;
	if (now_us >= presumed_dead_us(link)) {
		after_call(link, MOSQ_ERR_KEEPALIVE);
		return;
	}
	await_keepalive(link, now_us);
	/*
	 * The answer to a ping would wait behind a huge message on a slow line, or for the end of a
	 * pause, and the library would hang up. Any other request keeps both sides from timing out.
	 */
	if (link->paused || link->partial_reads > READS_OF_A_SHORT_PACKET)
		unsubscribe(&link->session, SESSION_UNUSED_FILTER);
	else
		after_call(link, mosquitto_loop_misc(link->client));
	link->partial_reads = 0;
}

static void check_deadline(struct link *link, uint64_t now_us)
{
	union address peer;
	socklen_t size = sizeof(peer);

	if (getpeername(fd_watch_fd(link->socket), &peer.any, &size) < 0)
		failure_set(&link->failure, FAILURE_UNREACHABLE, "%s", strerror(ETIMEDOUT));
	else if (now_us >= link->opened_us + ACCEPT_US)
		failure_set(&link->failure, FAILURE_SILENT, "it does not answer");
	timer_arm(&link->timer, link->opened_us + ACCEPT_US);
	after_call(link, MOSQ_ERR_SUCCESS);
}

static void on_timer(void *data, uint64_t now_us)
{
	struct link *link = data;

	if (link->failure.kind) {
		struct failure failure = link->failure;

		link->events->failed(link->data, &failure);
	} else if (link->accepted) {
		keep_alive(link, now_us);
	} else {
		check_deadline(link, now_us);
	}
}

static void on_connack(struct mosquitto *client, void *data, int code, int flags,
		       const mosquitto_property *properties)
{
	struct link *link = data;
	uint16_t seconds;

	(void)client;
	(void)flags;
	if (code != 0)
		client_explain_refusal(code, &link->failure);
	else if (link->plain_will)
		client_explain_no_retain(&link->failure);
	if (link->failure.kind || link->accepted)
		return;
	if (mosquitto_property_read_int16(properties, MQTT_PROP_SERVER_KEEP_ALIVE, &seconds, false))
		link->keepalive_us = seconds * SECOND_US;
	link->accepted = true;
	await_keepalive(link, link->heard_us);
	link->events->accepted(link->data, &link->session);
}

static void on_disconnect(struct mosquitto *client, void *data, int code)
{
	struct link *link = data;

	(void)client;
	/* Lower codes are the library's own, and come back as the result of the call too. */
	if (code >= MQTT_RC_UNSPECIFIED)
		failure_set(&link->failure, FAILURE_CLOSED, "it closed the connection (%s)",
			    mosquitto_reason_string(code));
}

/* Brief subscriptions recur with each message for a screen, so one refusal stands for all. */
static void log_refusal(struct link *link, const struct request *request)
{
	if (request->brief && link->had_brief_refusal)
		return;
	link->had_brief_refusal |= request->brief;
	log_limited(link->runtime->log, &link->refusals, link->heard_us, LOG_LEVEL_WARNING,
		    "MQTT: the broker refused the subscription to %s; check its access rules",
		    request->filter);
}

static void on_suback(struct mosquitto *client, void *data, int packet_id, int count,
		      const int *codes)
{
	struct link *link = data;

	(void)client;
	link->packets++;
	list_for_each(node, &link->requests) {
		struct request *request = CONTAINER_OF(node, struct request, node);

		if (request->packet_id != packet_id)
			continue;
		if (count > 0 && codes[0] >= FIRST_REFUSAL_CODE)
			log_refusal(link, request);
		forget_request(request);
		return;
	}
}

static void on_unsuback(struct mosquitto *client, void *data, int packet_id)
{
	struct link *link = data;

	(void)client;
	link->packets++;
	size_limit_answered(link->size_limit, packet_id);
	if (link->accepted)
		link->session.unsubscribed(link->session.data, packet_id);
}

static void on_message(struct mosquitto *client, void *data,
		       const struct mosquitto_message *message,
		       const mosquitto_property *properties)
{
	struct link *link = data;
	uint32_t seconds;
	struct delivery delivery = {
		.topic = message->topic,
		.payload = message->payload ? message->payload : "",
		.length = message->payloadlen,
		.retain = message->retain,
	};

	(void)client;
	/* With no whole second left, the message is about to expire; 0 would keep it for ever. */
	if (mosquitto_property_read_int32(properties, MQTT_PROP_MESSAGE_EXPIRY_INTERVAL, &seconds,
					  false))
		delivery.expiry_us = MAX(seconds * SECOND_US, 1);
	link->packets++;
	link->had_large_payload |= delivery.length >= LARGE_BLOCK_BYTES;
	link->runtime->metrics->mqtt_messages++;
	if (link->accepted)
		link->session.delivered(link->session.data, &delivery);
	/* At EAGAIN the library would stop, with decrypted bytes unread that no poll reports. */
	errno = 0;
}

static int read_packets(struct link *link)
{
	uint64_t until_us = link->heard_us + READ_BUDGET_US;
	unsigned at_start = link->packets, before;
	int result;

	link->reading = true;
	do {
		before = link->packets;
		result = mosquitto_loop_read(link->client, 1);
	} while (result == MOSQ_ERR_SUCCESS && link->packets != before && !link->paused &&
		 clock_now_us(link->runtime->clock) < until_us);
	link->reading = false;
	link->partial_reads = link->packets == at_start ? link->partial_reads + 1 : 0;
	return result;
}

static void on_socket(void *data, int fd, int events)
{
	struct link *link = data;
	int result = MOSQ_ERR_SUCCESS;

	(void)fd;
	if (events & UV_READABLE)
		link->heard_us = clock_now_us(link->runtime->clock);
	/* Version 2.0.11 carries a handshake on only when it is asked to read. */
	if (events & (UV_READABLE | FD_WATCH_ERROR) || !link->accepted)
		result = read_packets(link);
	if (result == MOSQ_ERR_SUCCESS && wants_write(link))
		result = mosquitto_loop_write(link->client, 1);
	after_call(link, result);
	/* An error has paused the watch, even if the read above still got a packet. */
	if (events & FD_WATCH_ERROR && !link->failure.kind)
		after_call(link, MOSQ_ERR_CONN_LOST);
	if (link->had_large_payload)
		return_memory();
	link->had_large_payload = false;
}

static void dial(struct link *link, const struct attempt *attempt)
{
	mosquitto_connect_v5_callback_set(link->client, on_connack);
	mosquitto_disconnect_callback_set(link->client, on_disconnect);
	mosquitto_subscribe_callback_set(link->client, on_suback);
	mosquitto_unsubscribe_callback_set(link->client, on_unsuback);
	mosquitto_message_v5_callback_set(link->client, on_message);
	client_dial(link->client, attempt, &link->failure);
	if (!link->failure.kind)
		link->socket = fd_watch_create_dup(
			link->runtime->loop, mosquitto_socket(link->client), 0, on_socket, link);
	if (!link->socket)
		failure_set(&link->failure, FAILURE_UNREACHABLE, "%s", strerror(errno));
	timer_arm(&link->timer, link->opened_us + CONNECT_US);
	after_call(link, MOSQ_ERR_SUCCESS);
}

struct link *link_open(const struct runtime *runtime, const struct attempt *attempt,
		       const struct link_events *events, void *data)
{
	struct link *link = xcalloc(1, sizeof(*link));

	link->session = (struct session){ publish, subscribe, unsubscribe,
					  .subscribe_with_echo = subscribe_with_echo,
					  .pause = pause_reading };
	link->version_5 = attempt->version_5;
	link->plain_will = attempt->plain_will;
	link->size_limit = attempt->size_limit;
	link->runtime = runtime;
	link->events = events;
	link->data = data;
	link->tls = attempt->tls;
	link->opened_us = link->heard_us = clock_now_us(runtime->clock);
	link->keepalive_us = client_keepalive_seconds(attempt->settings) * SECOND_US;
	list_init(&link->requests);
	timer_init(&link->timer, runtime->clock, on_timer, link);
	link->client = mosquitto_new(attempt->settings->id, true, link);
	if (link->client) {
		dial(link, attempt);
	} else {
		failure_set(&link->failure, FAILURE_REFUSED, "cannot use [mqtt] id: %s",
			    strerror(errno));
		timer_arm(&link->timer, 0);
	}
	return link;
}

void link_close(struct link *link)
{
	if (!link)
		return;
	if (link->accepted && !link->failure.kind && !link->congested)
		mosquitto_disconnect(link->client);
	mosquitto_destroy(link->client);
	if (link->tls)
		tls_take_back(link->tls);
	timer_cancel(&link->timer);
	list_for_each_safe(node, &link->requests)
		forget_request(CONTAINER_OF(node, struct request, node));
	fd_watch_destroy(link->socket);
	free(link);
}

#include "transport/mqtt/backlog.h"

#include <stdlib.h>
#include <string.h>

/* With TLS, libmosquitto hands on all the packets of a record, which has 16 KiB at most. */
struct packet {
	struct list node;
	struct delivery delivery; /* without a topic, it is the answer to an UNSUBSCRIBE */
	int packet_id;
	char bytes[];
};

struct backlog {
	struct session *session;
	const struct backlog_ops *ops;
	void *data;
	struct task task;
	struct list packets;
	bool busy, paused;
};

static void hand_on(struct backlog *backlog, const struct delivery *delivery, int packet_id)
{
	if (delivery->topic)
		backlog->ops->delivered(backlog->data, delivery);
	else
		backlog->ops->unsubscribed(backlog->data, packet_id);
}

static bool step(void *data)
{
	struct backlog *backlog = data;

	if (backlog->ops->work(backlog->data))
		return true;
	if (!list_is_empty(&backlog->packets)) {
		struct packet *packet = CONTAINER_OF(backlog->packets.next, struct packet, node);

		list_remove(&packet->node);
		hand_on(backlog, &packet->delivery, packet->packet_id);
		free(packet);
		return true;
	}
	if (backlog->paused)
		backlog->session->pause(backlog->session, false);
	backlog->busy = backlog->paused = false;
	return false;
}

static void keep(struct backlog *backlog, const struct delivery *delivery, int packet_id)
{
	size_t topic_size = delivery->topic ? strlen(delivery->topic) + 1 : 0;
	struct packet *packet = xcalloc(1, sizeof(*packet) + topic_size + delivery->length);

	packet->delivery = *delivery;
	packet->packet_id = packet_id;
	if (delivery->topic) {
		packet->delivery.topic = memcpy(packet->bytes, delivery->topic, topic_size);
		packet->delivery.payload =
			memcpy(packet->bytes + topic_size, delivery->payload, delivery->length);
	}
	list_append(&backlog->packets, &packet->node);
}

static void take(struct backlog *backlog, const struct delivery *delivery, int packet_id)
{
	if (backlog->busy) {
		keep(backlog, delivery, packet_id);
		return;
	}
	backlog->busy = true;
	hand_on(backlog, delivery, packet_id);
	task_run(&backlog->task);
	backlog->paused = backlog->busy;
	if (backlog->paused)
		backlog->session->pause(backlog->session, true);
}

static void on_delivered(void *backlog, const struct delivery *delivery)
{
	take(backlog, delivery, 0);
}

static void on_unsubscribed(void *backlog, int packet_id)
{
	take(backlog, &(struct delivery){ 0 }, packet_id);
}

struct backlog *backlog_create(struct clock *clock, struct session *session,
			       const struct backlog_ops *ops, void *data)
{
	struct backlog *backlog = xcalloc(1, sizeof(*backlog));

	*backlog = (struct backlog){ .session = session, .ops = ops, .data = data };
	task_init(&backlog->task, clock, step, backlog);
	list_init(&backlog->packets);
	session->delivered = on_delivered;
	session->unsubscribed = on_unsubscribed;
	session->data = backlog;
	return backlog;
}

void backlog_destroy(struct backlog *backlog)
{
	if (!backlog)
		return;
	task_cancel(&backlog->task);
	list_for_each_safe(node, &backlog->packets)
		free(CONTAINER_OF(node, struct packet, node));
	free(backlog);
}

/*
 * Hands on what the broker sends, in order. While one message takes more than a slice of the loop,
 * the session is paused, and what had been read already waits here.
 */
#pragma once

#include "base/task.h"
#include "transport/mqtt/session.h"

struct backlog;

struct backlog_ops {
	void (*delivered)(void *data, const struct delivery *delivery);
	task_step *work; /* follows each of the other two, until it returns false */
	void (*unsubscribed)(void *data, int packet_id);
};

/* Sets the callbacks of the session. All are borrowed. */
struct backlog *backlog_create(struct clock *clock, struct session *session,
			       const struct backlog_ops *ops, void *data);
/* Accepts NULL. It does not touch the session, which may be gone. */
void backlog_destroy(struct backlog *backlog);

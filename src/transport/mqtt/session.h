/* An accepted connection to a broker, as the parts that read and publish see it. All is QoS 0. */
#pragma once

#include "base/util.h"

/* Nothing subscribes to this, so unsubscribing from it only makes the broker answer. */
#define SESSION_UNUSED_FILTER "lcdmux-unused"
/* How long a retained message may lag behind the broker's answers before it counts as absent. */
#define SESSION_LATE_US (2 * SECOND_US)
/* A broker whose queue overflows drops answers too. */
#define SESSION_ASK_AGAIN_US (5 * SECOND_US)

/* A message from the broker. It is valid during the call that hands it over. */
struct delivery {
	const char *topic, *payload;
	size_t length;
	bool retain; /* a subscription has replayed it; what is published live lacks the flag */
	uint64_t expiry_us; /* 0 for none */
};

struct session {
	/* Returns false, and sends nothing, while the broker is not reading what went before. */
	bool (*publish)(struct session *session, const char *topic, const char *payload,
			bool retain);
	void (*subscribe)(struct session *session, const char *filter);
	/* Returns the packet id that the broker's answer will carry. */
	int (*unsubscribe)(struct session *session, const char *filter);
	/* As subscribe(), but the broker is not asked to hold back what the daemon published. */
	void (*subscribe_with_echo)(struct session *session, const char *filter);
	/* Stops reading from the broker, or goes on. What has been read already may still come. */
	void (*pause)(struct session *session, bool paused);

	/* Set by whoever is given the session. They are not called from inside those above. */
	void (*delivered)(void *data, const struct delivery *delivery);
	void (*unsubscribed)(void *data, int packet_id);
	void *data;
};

/* What a transport hands on: a payload, and what is known of its way here. */
#pragma once

#include "base/span.h"

struct message {
	const char *payload; /* not NUL-terminated */
	size_t length;
	const char *sender; /* a static word: "mqtt", "control" or "web" */
	const char *topic;  /* the MQTT topic that it came on, or NULL */
	bool retained;	    /* the broker keeps it, as far as is known */
	bool replayed;	    /* a retained message, sent because of a new subscription */
	uint64_t expiry_us; /* the time that MQTT 5 gives it to live, or 0 */
};

/* A copy in one block, for free(). It has a topic. Only `kept` bytes of the payload can be read. */
struct message *message_copy(const struct message *message, size_t kept);

/* Enough of a message to know it again. A zeroed one matches none. */
struct fingerprint {
	bool valid;
	uint64_t payload_hash, expires_at_us;
};

struct fingerprint message_fingerprint(const struct message *message, uint64_t now_us);
/* Whether `replayed` is the very message of `earlier`, and not one that was published since. */
bool fingerprint_repeats(const struct fingerprint *replayed, const struct fingerprint *earlier);
/* When content with this `ttl_us` (or NEVER) goes, the message's own expiry included. */
uint64_t message_deadline_us(const struct message *message, uint64_t ttl_us, uint64_t now_us);

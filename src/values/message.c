#include "values/message.h"

#include <string.h>

/* A broker counts expiry in whole seconds, and delivery takes time. */
#define EXPIRY_SLACK_US (2 * SECOND_US)

struct message *message_copy(const struct message *message, size_t kept)
{
	size_t topic_size = strlen(message->topic) + 1;
	struct message *copy = xreallocarray(NULL, sizeof(*copy) + topic_size + kept, 1);
	char *bytes = (char *)(copy + 1);

	*copy = *message;
	copy->topic = memcpy(bytes, message->topic, topic_size);
	copy->payload = memcpy(bytes + topic_size, message->payload, kept);
	return copy;
}

uint64_t message_deadline_us(const struct message *message, uint64_t ttl_us, uint64_t now_us)
{
	uint64_t life_us = message->expiry_us ? MIN(ttl_us, message->expiry_us) : ttl_us;

	return life_us == NEVER ? NEVER : now_us + life_us;
}

struct fingerprint message_fingerprint(const struct message *message, uint64_t now_us)
{
	return (struct fingerprint){
		.valid = true,
		.payload_hash = span_hash((struct span){ message->payload, message->length }),
		.expires_at_us = message_deadline_us(message, NEVER, now_us),
	};
}

bool fingerprint_repeats(const struct fingerprint *replayed, const struct fingerprint *earlier)
{
	uint64_t sooner_us = MIN(replayed->expires_at_us, earlier->expires_at_us);
	uint64_t later_us = MAX(replayed->expires_at_us, earlier->expires_at_us);

	return earlier->valid && replayed->payload_hash == earlier->payload_hash &&
	       later_us - sooner_us <= EXPIRY_SLACK_US;
}

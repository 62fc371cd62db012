/*
 * A live message does not say whether it is retained, yet that decides whether its screen goes
 * when a later replay lacks it. So the broker is asked, by subscribing to the topic briefly.
 */
#pragma once

#include "base/clock.h"
#include "transport/mqtt/session.h"

struct retention;

struct retention *retention_create(struct clock *clock, struct session *session);
void retention_destroy(struct retention *retention);

/* Asks about a topic below a tree that is subscribed to: at once, or if it is busy, soon. */
void retention_ask(struct retention *retention, const char *topic);
/* Forgets the topics for which `keep` returns false. */
void retention_keep_only(struct retention *retention, bool (*keep)(void *data, const char *topic),
			 void *data);
/* Whether a retained message on this topic answers retention_ask(), and so is not to be run. */
bool retention_has_asked(const struct retention *retention, const char *topic);

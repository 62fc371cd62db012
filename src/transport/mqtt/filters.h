/*
 * The filters that the broker holds for the daemon. A config may name 250,000 groups, so a change
 * is worked out in slices of the loop, and sent no faster than the broker answers.
 */
#pragma once

#include "base/clock.h"
#include "config/settings.h"
#include "transport/mqtt/session.h"

struct filters;

/* `changed` comes when all the requests for the latest settings have been sent. */
struct filters *filters_create(struct clock *clock, struct session *session,
			       void (*changed)(void *data, bool has_subscribed), void *data);
void filters_destroy(struct filters *filters);
/* The next change subscribes to this even if it is held, since only that asks for a replay. */
void filters_want_replay(struct filters *filters, const char *filter);
/*
 * Begins a change to what the settings need; they are borrowed until the next call. A small change
 * is over when it returns.
 */
void filters_follow(struct filters *filters, const struct settings *settings, bool replay_commands);
bool filters_are_changing(const struct filters *filters);
void filters_unsubscribed(struct filters *filters, int packet_id);

size_t filters_count_matches(struct filters *filters, const char *topic);
/* Has the broker replay a topic that only a wildcard covers. Returns whether it is one. */
bool filters_ask_by_name(struct filters *filters, const char *topic);
/* For a broker that replays nothing to a wildcard. Only the names of screens cannot be known. */
void filters_ask_for_known_names(struct filters *filters, unsigned rows);

/* Hands a session's messages to the commands and the values, and answers refusals. */
#pragma once

#include "transport/mqtt/session.h"
#include "transport/transport.h"

struct inbox;

/* The session and the settings are borrowed. */
struct inbox *inbox_create(const struct transport_host *host, struct session *session,
			   const struct settings *settings);
void inbox_destroy(struct inbox *inbox);
/* Borrows these settings instead, and forgets what was heard below a group that has been left. */
void inbox_reload(struct inbox *inbox, const struct settings *settings);
/* `replaying` says that a subscription's retained messages may still be coming. */
void inbox_take(struct inbox *inbox, const struct delivery *delivery, bool replaying);
/* Works on the last message, and returns whether to go on. The next must wait until it is false. */
bool inbox_step(struct inbox *inbox);

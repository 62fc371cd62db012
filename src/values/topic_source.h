/* The source of values that have a `topic`. The MQTT transport hands it the messages. */
#pragma once

#include "values/source.h"

extern const struct source_ops topic_source;

typedef void value_refused(void *data, const char *name, const struct message *message,
			   const struct error *error);

/*
 * Returns whether the topic of a value matches. If so, it keeps a copy of the message for the next
 * round of the values, which the caller asks for.
 */
bool topic_source_take(void *source, const struct message *message, value_refused *refused,
		       void *data);
/* The values still get the messages that have been taken, but `refused` is not called again. */
void topic_source_forget_sender(void *source);

/* One [value] of the config: its latest reading, and those before it. */
#pragma once

#include "api/api.h"
#include "api/format.h"

struct value;

/* `on_stale` is told when the reading runs out. `settings` lives until value_configure(). */
struct value *value_create(const struct value_settings *settings, struct clock *clock,
			   void (*on_stale)(void *data, const struct value *value), void *data);
/* Accepts NULL. */
void value_destroy(struct value *value);
/* Whether the value reads the same field of the same topic, so that its reading still holds. */
bool value_has_source(const struct value *value, const struct value_settings *settings);
void value_configure(struct value *value, const struct value_settings *settings);

/* Returns 1 if the message was news, 0 if not, or a negative errno. */
int value_take(struct value *value, const struct message *message, struct error *error);

const struct value_settings *value_settings(const struct value *value);
/* Mapped and scaled. Valid until the value next changes. */
struct reading value_reading(const struct value *value);
/* The latest numbers, oldest first. While the reading is a number, it is the last of them. */
const double *value_history(const struct value *value, size_t *count);

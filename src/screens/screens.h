/* The daemon's own screens, as against those of LCDproc clients, and the values that they show. */
#pragma once

#include "screens/idle.h"
#include "screens/notifications.h"
#include "screens/rows.h"

/* The commands use the members directly. */
struct screens {
	struct screen_context context;
	struct values *values;
	struct named_screens *named;
	struct rows *rows;
	struct notifications *notifications;
	struct idle *idle;
	struct value_set standing_needs; /* the values to read whatever is on show */
};

/* All borrowed. */
struct screens_host {
	const struct runtime *runtime;
	struct deck *deck;
	struct quota *quota;
	void (*rows_changed)(void *data); /* rows_text() has a new answer */
	void *data;
};

/* Checks values, templates and conditions. The error begins with FILE:LINE. `log` may be NULL. */
int screens_check_settings(const struct settings *settings, struct log *log, struct error *error);
/* `settings` has passed that check, and lives until the next screens_reload() returns. */
struct screens *screens_create(const struct screens_host *host, const struct settings *settings);
void screens_destroy(struct screens *screens);
/*
 * Values and screens that did not change keep their state and their place. Returns the round of the
 * values at whose end the expressions and conditions have followed.
 */
uint64_t screens_reload(struct screens *screens, const struct settings *settings);

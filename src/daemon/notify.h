/* Tells systemd how the service is doing, and feeds its watchdog. Silent without systemd. */
#pragma once

#include "base/clock.h"

struct notifier;

struct notifier *notifier_create(struct clock *clock);
void notifier_destroy(struct notifier *notifier);
/* Sends assignments as sd_notify(3) has them, one a line. */
void notifier_send(struct notifier *notifier, const char *format, ...) PRINTF_LIKE(2, 3);

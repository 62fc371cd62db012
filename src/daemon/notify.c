/* One datagram is the whole protocol; libsystemd would bring five more libraries into memory. */
#include "daemon/notify.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

struct notifier {
	int fd;
	struct sockaddr_un address;
	socklen_t address_size;
	struct timer watchdog;
	uint64_t feed_every_us;
};

void notifier_send(struct notifier *notifier, const char *format, ...)
{
	char message[1024];
	va_list arguments;

	if (notifier->fd < 0)
		return;
	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	sendto(notifier->fd, message, strlen(message), MSG_NOSIGNAL,
	       (struct sockaddr *)&notifier->address, notifier->address_size);
}

static void feed_watchdog(void *data, uint64_t now_us)
{
	struct notifier *notifier = data;

	notifier_send(notifier, "WATCHDOG=1");
	timer_arm(&notifier->watchdog, now_us + notifier->feed_every_us);
}

static uint64_t watchdog_period_us(void)
{
	const char *period = getenv("WATCHDOG_USEC"), *pid = getenv("WATCHDOG_PID");

	if (!period || (pid && strtol(pid, NULL, 10) != getpid()))
		return 0;
	return strtoull(period, NULL, 10);
}

struct notifier *notifier_create(struct clock *clock)
{
	struct notifier *notifier = xcalloc(1, sizeof(*notifier));
	const char *path = getenv("NOTIFY_SOCKET");
	size_t length = path ? strlen(path) : 0;

	notifier->fd = -1;
	timer_init(&notifier->watchdog, clock, feed_watchdog, notifier);
	if (!length || length >= sizeof(notifier->address.sun_path))
		return notifier;
	notifier->fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	notifier->address.sun_family = AF_UNIX;
	notifier->address_size = offsetof(struct sockaddr_un, sun_path) + length;
	memcpy(notifier->address.sun_path, path, length + 1);
	if (*path == '@')
		notifier->address.sun_path[0] = '\0';
	notifier->feed_every_us = watchdog_period_us() / 2;
	if (notifier->feed_every_us)
		timer_arm(&notifier->watchdog, 0);
	return notifier;
}

void notifier_destroy(struct notifier *notifier)
{
	if (!notifier)
		return;
	timer_cancel(&notifier->watchdog);
	if (notifier->fd >= 0)
		close(notifier->fd);
	free(notifier);
}

#include "display/drm/drm_driver.h"

#include <errno.h>
#include <linux/netlink.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "base/fd_watch.h"
#include "display/drm/kms.h"
#include "display/drm/tft.h"

enum { KERNEL_GROUP = 1, EVENT_SIZE = 4096, EVENTS_PER_ITERATION = 64 };

/* Opens outputs on the machine's DRM cards, and hears from the kernel when one comes or goes. */
struct cards {
	struct output_opener opener;
	const struct runtime *runtime;
	const struct drm_settings *settings;
	struct fd_watch *uevents;
};

static int cards_open(struct output_opener *opener, const struct output_listener *listener,
		      struct output **output, struct error *error)
{
	struct cards *cards = CONTAINER_OF(opener, struct cards, opener);

	return kms_open(cards->runtime, cards->settings, listener, output, error);
}

static void cards_destroy(struct output_opener *opener)
{
	struct cards *cards = CONTAINER_OF(opener, struct cards, opener);

	fd_watch_destroy(cards->uevents);
	free(cards);
}

/* An event is only a hint to look at the card, so neither its sender nor its details matter. */
static bool read_drm_events(int fd)
{
	static const char mark[] = "\0SUBSYSTEM=drm";
	char event[EVENT_SIZE];
	bool heard = false;

	for (int i = 0; i < EVENTS_PER_ITERATION; i++) {
		ssize_t size = recv(fd, event, sizeof(event), 0);

		if (size < 0 && errno != ENOBUFS)
			break;
		if (size < 0 || memmem(event, size, mark, sizeof(mark)))
			heard = true;
	}
	return heard;
}

static void on_readable(void *data, int fd, int events)
{
	struct cards *cards = data;

	/* An overflow counts as an error, which pauses the watch. Reading clears it. */
	if (events & FD_WATCH_ERROR)
		fd_watch_set_events(cards->uevents, UV_READABLE);
	if (read_drm_events(fd))
		cards->opener.hotplug(cards->opener.hotplug_data);
}

struct driver *drm_driver_create(const struct driver_host *host, struct error *error)
{
	struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_groups = KERNEL_GROUP };
	struct cards *cards = xcalloc(1, sizeof(*cards));
	int fd = socket(AF_NETLINK, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC,
			NETLINK_KOBJECT_UEVENT);

	cards->opener = (struct output_opener){ .open = cards_open, .destroy = cards_destroy };
	cards->runtime = host->runtime;
	cards->settings = &host->settings->drm;
	cards->uevents = fd_watch_create(host->runtime->loop, fd, UV_READABLE, on_readable, cards);
	if (!cards->uevents || bind(fd, (struct sockaddr *)&address, sizeof(address)) < 0)
		log_warning(
			host->runtime->log,
			"cannot listen for hot-plug events: %s; an unplugged display is noticed late",
			strerror(errno));
	return tft_create(host, &cards->opener, error);
}

#include "display/drm/uevents.h"

#include <errno.h>
#include <linux/netlink.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { KERNEL_GROUP = 1, EVENT_SIZE = 4096, EVENTS_A_TURN = 64 };

struct uevents {
	int fd;
	uv_poll_t poll;
	void (*heard)(void *data);
	void *data;
};

/* An event is only a hint to look at the card, so neither its sender nor its details matter. */
static bool read_drm_events(int fd)
{
	static const char mark[] = "\0SUBSYSTEM=drm";
	char event[EVENT_SIZE];
	bool heard = false;

	for (int i = 0; i < EVENTS_A_TURN; i++) {
		ssize_t size = recv(fd, event, sizeof(event), 0);

		if (size < 0 && errno != ENOBUFS)
			break;
		if (size < 0 || memmem(event, size, mark, sizeof(mark)))
			heard = true;
	}
	return heard;
}

static void on_readable(uv_poll_t *poll, int status, int events)
{
	struct uevents *uevents = poll->data;

	(void)events;
	/* An overflow counts as an error, at which libuv stops watching. Reading clears it. */
	if (status < 0)
		uv_poll_start(poll, UV_READABLE, on_readable);
	if (read_drm_events(uevents->fd))
		uevents->heard(uevents->data);
}

struct uevents *uevents_open(uv_loop_t *loop, void (*heard)(void *data), void *data,
			     struct error *error)
{
	struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_groups = KERNEL_GROUP };
	struct uevents *uevents = xcalloc(1, sizeof(*uevents));
	int fd = socket(AF_NETLINK, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC,
			NETLINK_KOBJECT_UEVENT);

	if (fd < 0 || bind(fd, (struct sockaddr *)&address, sizeof(address)) < 0 ||
	    uv_poll_init(loop, &uevents->poll, fd) < 0) {
		error_write(error, "cannot listen for hot-plug events: %s", strerror(errno));
		if (fd >= 0)
			close(fd);
		free(uevents);
		return NULL;
	}
	uevents->fd = fd;
	uevents->heard = heard;
	uevents->data = data;
	uevents->poll.data = uevents;
	uv_poll_start(&uevents->poll, UV_READABLE, on_readable);
	return uevents;
}

static void on_closed(uv_handle_t *handle)
{
	struct uevents *uevents = handle->data;

	close(uevents->fd);
	free(uevents);
}

void uevents_close(struct uevents *uevents)
{
	if (uevents)
		uv_close((uv_handle_t *)&uevents->poll, on_closed);
}

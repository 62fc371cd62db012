#include "input/evdev.h"

#include <errno.h>
#include <fcntl.h>
#include <libevdev/libevdev.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/fd_watch.h"
#include "input/evdev_keys.h"
#include "input/evdev_search.h"

/* After so many, the rest of the daemon gets its turn, and the glass follows a long turn. */
enum { EVENTS_IN_A_BATCH = 8 };
/* Events past this stay in the kernel, which says when it has lost some. */
enum { LONGEST_QUEUE_BYTES = 4096 * sizeof(struct input_event) };
/* A search for a long list of devices pauses after this, and goes on in the next iteration. */
enum { SEARCH_SLICE_US = 500 };

struct device {
	struct list node;
	struct evdev *evdev;
	dev_t number;
	struct fd_watch *watch;
	struct libevdev *reader;
	struct evdev_keys *keys;
	struct buffer queue; /* of struct input_event */
	bool has_gone;
};

struct evdev {
	const struct runtime *runtime;
	const struct settings *settings;
	key_callback *deliver;
	void *data;
	struct list devices;
	struct timer search_timer, batch_timer;
	size_t next_pattern; /* of the search that is under way */
	bool *is_missing;    /* for each pattern: its last search found nothing */
	/* What this search and the one before it found wrong with devices, a line each. */
	struct buffer problems, known_problems;
	struct log_limit log_limit;
};

static struct device *device_of(struct list *node)
{
	return CONTAINER_OF(node, struct device, node);
}

static void say(struct evdev *evdev, enum log_level level, const char *name, const char *what)
{
	log_limited(evdev->runtime->log, &evdev->log_limit, clock_now_us(evdev->runtime->clock),
		    level, "the input device '%s' %s", name, what);
}

/* Notes a problem, and returns whether the search before this one had it too. */
static bool lasts(const struct device *device, const char *what)
{
	struct evdev *evdev = device->evdev;
	char *line = xasprintf("'%jx' %s\n", (uintmax_t)device->number, what);
	bool known = strstr(buffer_string(&evdev->known_problems), line);

	if (!strstr(buffer_string(&evdev->problems), line))
		buffer_append_string(&evdev->problems, line);
	free(line);
	return known;
}

static void close_device(struct device *device)
{
	list_remove(&device->node);
	evdev_keys_destroy(device->keys);
	buffer_release(&device->queue);
	libevdev_free(device->reader);
	fd_watch_destroy(device->watch); /* which also ends the grab */
	free(device);
}

/*
 * After an overflow of the kernel's queue, libevdev makes up the events that lead to the present
 * state. Of these only releases count: a press that nobody saw happen must start nothing.
 */
static int catch_up(struct device *device)
{
	struct input_event event;
	int result;

	say(device->evdev, LOG_LEVEL_WARNING, libevdev_get_name(device->reader),
	    "sent more than the kernel could hold, so some of its keys are lost");
	while ((result = libevdev_next_event(device->reader, LIBEVDEV_READ_FLAG_SYNC, &event)) ==
	       LIBEVDEV_READ_STATUS_SYNC) {
		if (event.type == EV_KEY && !event.value)
			buffer_append(&device->queue, &event, sizeof(event));
	}
	return result == -EAGAIN ? 0 : result;
}

/* Moves what the kernel holds to the device's queue, and returns whether there was any. */
static bool drain(struct device *device)
{
	size_t length_before = device->queue.length;
	struct input_event event;
	int result = 0;

	while (result >= 0 && device->queue.length < LONGEST_QUEUE_BYTES) {
		result = libevdev_next_event(device->reader, LIBEVDEV_READ_FLAG_NORMAL, &event);
		if (result == LIBEVDEV_READ_STATUS_SYNC)
			result = catch_up(device);
		else if (result == LIBEVDEV_READ_STATUS_SUCCESS && event.type != EV_SYN)
			buffer_append(&device->queue, &event, sizeof(event));
	}
	device->has_gone |= result < 0 && result != -EAGAIN;
	return device->queue.length > length_before;
}

/* It goes round until nothing is new, so that no earlier event can still be in the kernel. */
static void drain_all(struct evdev *evdev)
{
	for (bool found = true; found;) {
		found = false;
		list_for_each(node, &evdev->devices)
			found |= drain(device_of(node));
	}
}

static int64_t time_us_of(const struct input_event *event)
{
	return (int64_t)event->input_event_sec * (int64_t)SECOND_US + event->input_event_usec;
}

/* Takes the oldest event of all the queues, and returns its device. NULL if there is none. */
static struct device *take_oldest(struct evdev *evdev, struct input_event *oldest)
{
	struct device *found = NULL;
	struct input_event event;

	list_for_each(node, &evdev->devices) {
		struct device *device = device_of(node);

		if (!device->queue.length)
			continue;
		memcpy(&event, device->queue.bytes, sizeof(event));
		if (!found || time_us_of(&event) < time_us_of(oldest)) {
			found = device;
			*oldest = event;
		}
	}
	if (found)
		buffer_consume(&found->queue, sizeof(event));
	return found;
}

/*
 * A knob and its button are two devices, so all are read together: a press must not overtake the
 * steps before it. They are read again after each event, as the kernel holds only some dozens.
 */
static void deliver_batch(void *data, uint64_t now_us)
{
	struct evdev *evdev = data;
	struct input_event event;
	struct device *device;

	drain_all(evdev);
	for (int i = 0; i < EVENTS_IN_A_BATCH && (device = take_oldest(evdev, &event)); i++) {
		evdev_keys_take(device->keys, event.type, event.code, event.value);
		drain_all(evdev);
	}
	list_for_each_safe(node, &evdev->devices) {
		device = device_of(node);
		if (device->queue.length) {
			timer_arm(&evdev->batch_timer, now_us);
		} else if (device->has_gone) {
			say(evdev, LOG_LEVEL_INFO, libevdev_get_name(device->reader), "has gone");
			close_device(device);
		}
	}
}

static void on_readable(void *data, int fd, int events)
{
	struct device *device = data;

	(void)fd;
	device->has_gone |= (events & FD_WATCH_ERROR) != 0;
	deliver_batch(device->evdev, clock_now_us(device->evdev->runtime->clock));
}

static int open_device(struct device *device, const char *path)
{
	const struct evdev *evdev = device->evdev;

	device->watch =
		fd_watch_create(evdev->runtime->loop, open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC),
				UV_READABLE, on_readable, device);
	if (!device->watch)
		return -errno;
	int result = libevdev_new_from_fd(fd_watch_fd(device->watch), &device->reader);

	if (result == 0)
		result = libevdev_set_clock_id(device->reader, CLOCK_MONOTONIC);
	if (result < 0 || !evdev->settings->evdev.grab)
		return result;
	return libevdev_grab(device->reader, LIBEVDEV_GRAB);
}

static void announce(const struct device *device)
{
	const char *name = libevdev_get_name(device->reader);

	if (libevdev_has_event_type(device->reader, EV_KEY) ||
	    libevdev_has_event_type(device->reader, EV_REL))
		say(device->evdev, LOG_LEVEL_INFO, name, "is in use");
	else
		say(device->evdev, LOG_LEVEL_WARNING, name,
		    "has no keys and no steps; the overlay of a knob needs relative_axis=1");
}

static void explain(const struct device *device, const char *path, int cause)
{
	struct error reason;

	/* A new device is root's until udev has got to it. */
	if (cause == EACCES && !lasts(device, "is closed to us"))
		return;
	if (cause == EBUSY)
		error_write(&reason, "is grabbed by another program");
	else
		error_write(&reason, "cannot be read: %s%s", strerror(cause),
			    cause == EACCES ? "; the daemon's user needs the group input" : "");
	if (!lasts(device, reason.text))
		say(device->evdev, LOG_LEVEL_WARNING, path, reason.text);
}

static void on_found(void *data, const char *path, dev_t number)
{
	struct evdev *evdev = data;

	list_for_each(node, &evdev->devices) {
		if (device_of(node)->number == number)
			return;
	}
	struct device *device = xcalloc(1, sizeof(*device));

	device->evdev = evdev;
	device->number = number;
	device->keys =
		evdev_keys_create(evdev->runtime, evdev->settings, evdev->deliver, evdev->data);
	list_append(&evdev->devices, &device->node);
	int result = open_device(device, path);

	if (result == 0) {
		announce(device);
		return;
	}
	explain(device, path, -result);
	close_device(device);
}

static void search_until(struct evdev *evdev, uint64_t until_us)
{
	const struct string_list *patterns = &evdev->settings->evdev.devices;
	uint64_t now_us = 0;

	while (evdev->next_pattern < patterns->count) {
		if (now_us >= until_us) {
			timer_arm(&evdev->search_timer, now_us);
			return;
		}
		size_t i = evdev->next_pattern++;
		bool missing = !evdev_search(patterns->items[i], on_found, evdev);

		if (missing && !evdev->is_missing[i])
			say(evdev, LOG_LEVEL_WARNING, patterns->items[i],
			    "is waited for; /proc/bus/input/devices lists those that are there");
		evdev->is_missing[i] = missing;
		now_us = clock_now_us(evdev->runtime->clock);
	}
	evdev->next_pattern = 0;
	buffer_release(&evdev->known_problems);
	evdev->known_problems = evdev->problems;
	evdev->problems = (struct buffer){ 0 };
	timer_arm(&evdev->search_timer, clock_now_us(evdev->runtime->clock) + EVDEV_SEARCH_US);
}

static void search(void *data, uint64_t now_us)
{
	search_until(data, now_us + SEARCH_SLICE_US);
}

struct evdev *evdev_create(const struct runtime *runtime, const struct settings *settings,
			   key_callback *deliver, void *data)
{
	struct evdev *evdev = xcalloc(1, sizeof(*evdev));

	*evdev = (struct evdev){
		.runtime = runtime, .settings = settings, .deliver = deliver, .data = data
	};
	evdev->is_missing = xcalloc(settings->evdev.devices.count, sizeof(bool));
	list_init(&evdev->devices);
	timer_init(&evdev->search_timer, runtime->clock, search, evdev);
	timer_init(&evdev->batch_timer, runtime->clock, deliver_batch, evdev);
	/* In one piece, since the daemon may be about to give up root. */
	search_until(evdev, NEVER);
	return evdev;
}

void evdev_destroy(struct evdev *evdev)
{
	if (!evdev)
		return;
	timer_cancel(&evdev->search_timer);
	timer_cancel(&evdev->batch_timer);
	list_for_each_safe(node, &evdev->devices)
		close_device(device_of(node));
	buffer_release(&evdev->problems);
	buffer_release(&evdev->known_problems);
	free(evdev->is_missing);
	free(evdev);
}

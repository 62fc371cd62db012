#include "transport/web/events.h"

#include <stdlib.h>
#include <string.h>

#include "base/fd_watch.h"
#include "commands/report.h"
#include "transport/web/view.h"

enum { BLOCK_BYTES = 4096, SOCKET_BYTES = 32768, MAX_UNSENT_KEY_BYTES = 4096 };

/* The state is sent this often even if it has not changed, so either end notices a dead link. */
#define HEARTBEAT_US (5 * SECOND_US)

enum kind { KIND_SETUP, KIND_STATE, KIND_GLASS, KIND_COUNT, ALL_KINDS = (1 << KIND_COUNT) - 1 };

static const char *const kind_names[KIND_COUNT] = { "setup", "state", "glass" };

struct events {
	const struct transport_host *host;
	struct http *http;
	struct replies *replies;
	const struct settings *settings;
	struct status_watcher watcher;
	struct list streams;
	unsigned stream_count;
	struct reply *newest[KIND_COUNT]; /* NULL while there is no room for it */
	unsigned outdated;		  /* a bit for each kind */
	struct pacer pacer;
	struct timer heartbeat_timer;
};

struct stream {
	struct list node;
	struct events *events;
	struct MHD_Connection *connection;
	struct fd_watch *hang_up; /* the library does not watch a suspended connection */
	struct buffer keys;
	struct reply *sending;
	size_t sent;
	/* A bit for each kind. Those that are due go first, so that no kind crowds out another. */
	unsigned due, unsent;
	bool suspended, ended;
};

static void resume(struct stream *stream)
{
	if (stream->suspended)
		http_resume(stream->events->http, stream->connection);
	stream->suspended = false;
}

static char *describe(const struct events *events, enum kind kind, uint64_t now_us)
{
	const struct status *status = events->host->status;
	struct picture picture = { 0 };

	if (kind == KIND_SETUP)
		return view_of_setup(events->settings, status);
	if (kind == KIND_STATE)
		return status_to_json(status, now_us);
	status->take_picture(status->picture_data, &picture);
	return json_take_text(view_of_glass(&picture));
}

static void append_event(struct buffer *output, const char *name, const char *data)
{
	buffer_printf(output, "event: %s\ndata: %s\n\n", name, data);
}

/* Only the state can be large, so the glass stays live while that waits for room. */
static void renew(struct events *events, enum kind kind, uint64_t now_us)
{
	reply_drop(events->newest[kind]);
	events->newest[kind] = NULL;
	if (kind == KIND_STATE && !replies_have_room(events->replies))
		return;
	char *data = describe(events, kind, now_us);
	struct buffer event = { 0 };

	append_event(&event, kind_names[kind], data);
	free(data);
	events->newest[kind] = reply_create(events->replies, &event);
}

static void refresh(void *data, uint64_t now_us)
{
	struct events *events = data;
	unsigned kinds = events->outdated;

	events->outdated = 0;
	for (enum kind kind = 0; kind < KIND_COUNT; kind++) {
		if (kinds & 1U << kind)
			renew(events, kind, now_us);
	}
	list_for_each(node, &events->streams) {
		struct stream *stream = CONTAINER_OF(node, struct stream, node);

		stream->unsent |= kinds;
		resume(stream);
	}
	if (kinds & 1U << KIND_STATE)
		timer_arm(&events->heartbeat_timer,
			  now_us + (events->newest[KIND_STATE] ? HEARTBEAT_US : SECOND_US));
}

static void mark_outdated(struct events *events, unsigned kinds)
{
	if (!events->stream_count || !kinds)
		return;
	events->outdated |= kinds;
	pacer_request(&events->pacer, 0);
}

static void on_heartbeat(void *data, uint64_t now_us)
{
	(void)now_us;
	mark_outdated(data, 1U << KIND_STATE);
}

static void on_status_changed(struct status_watcher *watcher, unsigned changes)
{
	mark_outdated(CONTAINER_OF(watcher, struct events, watcher),
		      (changes & STATUS_STATE ? 1U << KIND_STATE : 0) |
			      (changes & STATUS_PICTURE ? 1U << KIND_GLASS : 0));
}

static void on_key(struct status_watcher *watcher, const char *json)
{
	struct events *events = CONTAINER_OF(watcher, struct events, watcher);

	list_for_each(node, &events->streams) {
		struct stream *stream = CONTAINER_OF(node, struct stream, node);

		if (stream->keys.length < MAX_UNSENT_KEY_BYTES)
			append_event(&stream->keys, "key", json);
		resume(stream);
	}
}

/* Returns false if there is nothing more to send. */
static bool take_next(struct stream *stream)
{
	struct events *events = stream->events;

	reply_drop(stream->sending);
	stream->sending = stream->keys.length ? reply_create(events->replies, &stream->keys) : NULL;
	stream->sent = 0;
	while (!stream->sending && (stream->due || stream->unsent)) {
		if (!stream->due)
			stream->due = stream->unsent;
		enum kind kind = ffs((int)stream->due) - 1;

		stream->due &= ~(1U << kind);
		stream->unsent &= ~(1U << kind);
		stream->sending = reply_share(events->newest[kind]);
	}
	return stream->sending;
}

/* The library calls this only when the socket has taken all that came before. */
static ssize_t read_stream(void *data, uint64_t position, char *bytes, size_t room)
{
	struct stream *stream = data;
	size_t length = 0;

	(void)position;
	if (stream->ended)
		return MHD_CONTENT_READER_END_WITH_ERROR;
	while (length < room && (stream->sending || take_next(stream))) {
		size_t more =
			reply_read(stream->sending, stream->sent, bytes + length, room - length);

		stream->sent += more;
		length += more;
		if (!more)
			take_next(stream);
	}
	if (length == 0 && !stream->suspended) {
		MHD_suspend_connection(stream->connection);
		stream->suspended = true;
	}
	return length;
}

static void end_stream(struct stream *stream)
{
	fd_watch_destroy(stream->hang_up);
	stream->hang_up = NULL;
	stream->ended = true;
	resume(stream);
}

static void on_hang_up(void *data, int fd, int ready)
{
	(void)fd;
	(void)ready;
	end_stream(data);
}

static void stop_refreshing(struct events *events)
{
	timer_cancel(&events->pacer.timer);
	timer_cancel(&events->heartbeat_timer);
	for (enum kind kind = 0; kind < KIND_COUNT; kind++) {
		reply_drop(events->newest[kind]);
		events->newest[kind] = NULL;
	}
}

static void free_stream(void *data)
{
	struct stream *stream = data;

	list_remove(&stream->node);
	if (--stream->events->stream_count == 0)
		stop_refreshing(stream->events);
	fd_watch_destroy(stream->hang_up);
	reply_drop(stream->sending);
	buffer_release(&stream->keys);
	free(stream);
}

struct MHD_Response *events_open(struct events *events, struct MHD_Connection *connection)
{
	if (events->stream_count == MAX_STREAMS)
		return NULL;
	struct stream *stream = xcalloc(1, sizeof(*stream));
	struct MHD_Response *response = MHD_create_response_from_callback(
		MHD_SIZE_UNKNOWN, BLOCK_BYTES, read_stream, stream, free_stream);

	if (!response) {
		free(stream);
		return NULL;
	}
	int fd = http_duplicate_socket(connection);

	/* Left to itself, the kernel would keep megabytes of old frames for a slow browser. */
	setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &(int){ SOCKET_BYTES }, sizeof(int));
	stream->events = events;
	stream->connection = connection;
	stream->hang_up =
		fd_watch_create(events->host->runtime->loop, fd, UV_DISCONNECT, on_hang_up, stream);
	list_append(&events->streams, &stream->node);
	events->stream_count++;
	mark_outdated(events, ALL_KINDS);
	/* Asks nginx, as a proxy, to pass each event on at once. */
	MHD_add_response_header(response, "X-Accel-Buffering", "no");
	return response;
}

struct events *events_create(const struct transport_host *host, struct http *http,
			     struct replies *replies, const struct settings *settings)
{
	struct events *events = xcalloc(1, sizeof(*events));

	*events = (struct events){
		.host = host,
		.http = http,
		.replies = replies,
		.settings = settings,
		.watcher = { .changed = on_status_changed, .key = on_key },
	};
	list_init(&events->streams);
	pacer_init(&events->pacer, host->runtime->clock, refresh, events);
	timer_init(&events->heartbeat_timer, host->runtime->clock, on_heartbeat, events);
	status_watch(host->status, &events->watcher);
	return events;
}

void events_reload(struct events *events, const struct settings *settings)
{
	events->settings = settings;
	mark_outdated(events, 1U << KIND_SETUP);
}

void events_end(struct events *events)
{
	status_unwatch(&events->watcher);
	list_for_each(node, &events->streams)
		end_stream(CONTAINER_OF(node, struct stream, node));
}

void events_destroy(struct events *events)
{
	free(events);
}

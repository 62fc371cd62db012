/* The control socket, which lcdmuxctl talks to. packet.h has the protocol. */
#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/fd_watch.h"
#include "base/instance.h"
#include "base/listener.h"
#include "commands/report.h"
#include "commands/snapshot.h"
#include "commands/value_list.h"
#include "transport/control/packet.h"
#include "transport/control/socket_file.h"
#include "transport/transport.h"

enum { MAX_CLIENTS = 128, MAX_WATCHERS = 32, MAX_UNSENT_KEY_BYTES = 4096, READ_BYTES = 4096 };

#define UNREAD_LIMIT_BYTES ((size_t)8 << 20)
#define UNREAD_LIMIT_REASON "unread replies on the control socket are limited to 8 MiB together"
/* It counts from the connection, so a client that sends slowly cannot keep its place. */
#define EXCHANGE_TIMEOUT_US (10 * SECOND_US)

struct server {
	struct transport transport;
	struct transport_host host;
	struct socket_file file;
	struct listener *listener;
	struct snapshots *snapshots;
	struct list clients;
	unsigned client_count, watcher_count;
	struct status_watcher status_watcher;
	struct pacer pacer;
	struct timer report_timer;
	struct log_limit refusals;
};

typedef char *describer(const struct transport_host *host, uint64_t now_us);

enum client_phase { CLIENT_ASKING, CLIENT_ANSWERED, CLIENT_WATCHING };

struct client {
	struct list node;
	struct server *server;
	struct fd_watch *socket;
	enum client_phase phase;
	struct timer timeout;
	struct snapshot_request snapshot;
	struct buffer input, unsent, sending;
	size_t sent;	     /* of `sending` */
	unsigned *sharers;   /* counts the clients that send these bytes, if they are a picture */
	describer *describe; /* while it waits for that report */
	bool wants_state;    /* a watcher that has not been sent the latest */
};

static void release_sending(struct client *client)
{
	if (!client->sharers || --*client->sharers == 0) {
		buffer_release(&client->sending);
		free(client->sharers);
	}
	client->sending = (struct buffer){ 0 };
	client->sharers = NULL;
	client->sent = 0;
}

static void close_client(struct client *client)
{
	client->server->client_count--;
	client->server->watcher_count -= client->phase == CLIENT_WATCHING;
	list_remove(&client->node);
	list_remove(&client->snapshot.node);
	timer_cancel(&client->timeout);
	fd_watch_destroy(client->socket);
	buffer_release(&client->input);
	buffer_release(&client->unsent);
	release_sending(client);
	free(client);
}

static bool has_output(const struct client *client)
{
	return client->sending.length || client->unsent.length;
}

/* A watcher is still read from, to notice that it has left. */
static void update_events(struct client *client)
{
	fd_watch_set_events(client->socket, (client->phase == CLIENT_ANSWERED ? 0 : UV_READABLE) |
						    (has_output(client) ? UV_WRITABLE : 0));
}

static void send_packet(struct client *client, const char *name, const char *body, size_t length)
{
	packet_append(&client->unsent, name, body, length);
	update_events(client);
}

static void send_text(struct client *client, const char *name, const char *text)
{
	send_packet(client, name, text, strlen(text));
}

/* Each connection has its own copy of the state, which may be large. A picture is shared. */
static bool has_room_for_state(const struct server *server)
{
	size_t bytes = 0;

	list_for_each(node, &server->clients) {
		const struct client *client = CONTAINER_OF(node, struct client, node);

		bytes += client->unsent.capacity +
			 client->sending.capacity / (client->sharers ? *client->sharers : 1);
	}
	return bytes < UNREAD_LIMIT_BYTES;
}

/* A watcher that has output waiting is passed over, so that it builds no backlog. */
static void report_state(void *data, uint64_t now_us)
{
	struct server *server = data;
	char *state = NULL;

	list_for_each(node, &server->clients) {
		struct client *client = CONTAINER_OF(node, struct client, node);

		if (!client->wants_state || has_output(client))
			continue;
		if (!has_room_for_state(server)) {
			pacer_request(&server->pacer, now_us + SECOND_US);
			break;
		}
		if (!state)
			state = status_to_json(server->host.status, now_us);
		client->wants_state = false;
		send_text(client, EVENT_STATE, state);
	}
	free(state);
}

static void on_status_changed(struct status_watcher *watcher, unsigned changes)
{
	struct server *server = CONTAINER_OF(watcher, struct server, status_watcher);

	if (!server->watcher_count || !(changes & STATUS_STATE))
		return;
	list_for_each(node, &server->clients) {
		struct client *client = CONTAINER_OF(node, struct client, node);

		client->wants_state = client->phase == CLIENT_WATCHING;
		if (client->wants_state && !has_output(client))
			pacer_request(&server->pacer, 0);
	}
}

static void on_key(struct status_watcher *watcher, const char *json)
{
	struct server *server = CONTAINER_OF(watcher, struct server, status_watcher);

	list_for_each(node, &server->clients) {
		struct client *client = CONTAINER_OF(node, struct client, node);

		if (client->phase == CLIENT_WATCHING &&
		    client->unsent.length < MAX_UNSENT_KEY_BYTES)
			send_text(client, EVENT_KEY, json);
	}
}

static void refuse_past_limit(struct client *client, const char *what, int limit)
{
	char *reason = xasprintf("the control socket is limited to %d %s at a time", limit, what);
	const struct runtime *runtime = client->server->host.runtime;

	log_limited(runtime->log, &client->server->refusals, clock_now_us(runtime->clock),
		    LOG_LEVEL_WARNING, "%s; refusing another", reason);
	client->phase = CLIENT_ANSWERED;
	send_text(client, REPLY_BUSY, reason);
	free(reason);
}

static void begin_watch(struct client *client)
{
	struct server *server = client->server;

	if (server->watcher_count == MAX_WATCHERS) {
		refuse_past_limit(client, "watchers", MAX_WATCHERS);
		return;
	}
	server->watcher_count++;
	client->phase = CLIENT_WATCHING;
	client->wants_state = true;
	timer_cancel(&client->timeout);
	pacer_request(&server->pacer, 0);
}

static char *describe_state(const struct transport_host *host, uint64_t now_us)
{
	return status_to_json(host->status, now_us);
}

static char *describe_values(const struct transport_host *host, uint64_t now_us)
{
	return value_list_to_json(host->screens->values, host->status->broker, COMMAND_LINES_SHOWN,
				  now_us);
}

static void send_report(struct client *client, describer *describe)
{
	const struct transport_host *host = &client->server->host;

	if (!has_room_for_state(client->server)) {
		send_text(client, REPLY_BUSY, UNREAD_LIMIT_REASON);
		return;
	}
	char *json = describe(host, clock_now_us(host->runtime->clock));

	send_text(client, REPLY_OK, json);
	free(json);
}

/* A report may be large, so each iteration of the loop makes only one. */
static void make_next_report(void *data, uint64_t now_us)
{
	struct server *server = data;

	(void)now_us;
	list_for_each(node, &server->clients) {
		struct client *client = CONTAINER_OF(node, struct client, node);

		if (client->describe) {
			send_report(client, client->describe);
			client->describe = NULL;
			timer_arm(&server->report_timer, 0);
			return;
		}
	}
}

static void queue_report(struct client *client, describer *describe)
{
	client->describe = describe;
	timer_arm(&client->server->report_timer, 0);
}

static const struct client *find_sharer(const struct server *server, const struct buffer *png)
{
	list_for_each(node, &server->clients) {
		const struct client *client = CONTAINER_OF(node, struct client, node);
		const struct buffer *packet = &client->sending;

		if (client->sharers && packet->length > png->length &&
		    memcmp(packet->bytes + packet->length - png->length, png->bytes, png->length) ==
			    0)
			return client;
	}
	return NULL;
}

/* A large panel's picture for each of the clients would take tens of megabytes. */
static void send_snapshot(struct snapshot_request *request, const struct buffer *png)
{
	struct client *client = CONTAINER_OF(request, struct client, snapshot);

	if (!png) {
		send_text(client, REPLY_BUSY, SNAPSHOT_FAILURE_REASON);
		return;
	}
	const struct client *sharer = find_sharer(client->server, png);

	if (!sharer && !has_room_for_state(client->server)) {
		send_text(client, REPLY_BUSY, UNREAD_LIMIT_REASON);
		return;
	}
	if (sharer)
		client->sending = sharer->sending;
	else
		packet_append(&client->sending, REPLY_OK, png->bytes, png->length);
	client->sharers = sharer ? sharer->sharers : xcalloc(1, sizeof(*client->sharers));
	++*client->sharers;
	update_events(client);
}

static void run_command(struct client *client, const struct packet *request)
{
	struct message message = { request->body, request->length, .sender = "control" };
	struct error error;
	int rc = commands_run(client->server->host.commands, request->name, &message, &error);

	if (rc == 0)
		send_text(client, REPLY_OK, "");
	else
		send_text(client, rc == -ENOSPC ? REPLY_BUSY : REPLY_REFUSED, error.text);
}

static void answer_if_complete(struct client *client)
{
	struct packet request;
	int rc = packet_parse(&client->input, COMMAND_PAYLOAD_LIMIT, &request);

	if (rc == -EAGAIN)
		return;
	client->phase = CLIENT_ANSWERED;
	if (rc == -EMSGSIZE) {
		client->server->host.runtime->metrics->command_refusals++;
		send_text(client, REPLY_REFUSED, PAYLOAD_LIMIT_REASON);
	} else if (rc < 0) {
		send_text(client, REPLY_REFUSED,
			  "a request must begin with the line 'LENGTH PATH'");
	} else if (strcmp(request.name, QUERY_STATE) == 0) {
		queue_report(client, describe_state);
	} else if (strcmp(request.name, QUERY_VALUES) == 0) {
		queue_report(client, describe_values);
	} else if (strcmp(request.name, QUERY_WATCH) == 0) {
		begin_watch(client);
	} else if (strcmp(request.name, QUERY_SNAPSHOT) == 0) {
		snapshots_request(client->server->snapshots, &client->snapshot);
	} else {
		run_command(client, &request);
	}
	buffer_release(&client->input);
}

/* Returns false if the client has gone. */
static bool receive(struct client *client, int fd)
{
	char chunk[READ_BYTES];
	ssize_t length = read(fd, chunk, sizeof(chunk));

	if (length <= 0)
		return length < 0 && errno == EAGAIN;
	if (client->phase == CLIENT_ASKING) {
		buffer_append(&client->input, chunk, length);
		answer_if_complete(client);
	}
	return true;
}

/* Returns false if the client has gone, or has had its whole reply. */
static bool flush(struct client *client, int fd)
{
	if (!client->sending.length) {
		client->sending = client->unsent;
		client->unsent = (struct buffer){ 0 };
	}
	ssize_t sent = send(fd, client->sending.bytes + client->sent,
			    client->sending.length - client->sent, MSG_NOSIGNAL);

	if (sent < 0)
		return errno == EAGAIN;
	client->sent += sent;
	if (client->sent < client->sending.length)
		return true;
	release_sending(client);
	if (client->wants_state)
		pacer_request(&client->server->pacer, 0);
	return client->phase == CLIENT_WATCHING;
}

static void on_socket(void *data, int fd, int events)
{
	struct client *client = data;
	bool open = events & UV_READABLE ? receive(client, fd) : !(events & FD_WATCH_ERROR);

	if (open && (!has_output(client) || flush(client, fd)))
		update_events(client);
	else
		close_client(client);
}

static void on_timeout(void *data, uint64_t now_us)
{
	(void)now_us;
	close_client(data);
}

static void on_accepted(void *data, int fd)
{
	struct server *server = data;
	const struct runtime *runtime = server->host.runtime;
	struct client *client = xcalloc(1, sizeof(*client));

	client->server = server;
	client->snapshot.done = send_snapshot;
	list_init(&client->snapshot.node);
	timer_init(&client->timeout, runtime->clock, on_timeout, client);
	timer_arm(&client->timeout, clock_now_us(runtime->clock) + EXCHANGE_TIMEOUT_US);
	list_append(&server->clients, &client->node);
	server->client_count++;
	client->socket = fd_watch_create(runtime->loop, fd, UV_READABLE, on_socket, client);
	if (!client->socket)
		close_client(client);
	else if (server->client_count > MAX_CLIENTS)
		refuse_past_limit(client, "clients", MAX_CLIENTS);
}

static const struct listener_ops listener_ops = {
	.failure_text = "cannot accept a client of the control socket",
	.accepts_per_iteration = 32,
	.accepted = on_accepted,
};

static void stop(struct transport *transport)
{
	struct server *server = CONTAINER_OF(transport, struct server, transport);

	list_for_each_safe(node, &server->clients)
		close_client(CONTAINER_OF(node, struct client, node));
	status_unwatch(&server->status_watcher);
	timer_cancel(&server->pacer.timer);
	timer_cancel(&server->report_timer);
	snapshots_destroy(server->snapshots);
	socket_file_remove(&server->file);
	listener_destroy(server->listener);
	free(server);
}

static int serve(struct transport **transport, const struct transport_host *host, const char *path,
		 struct error *error)
{
	struct socket_file file;
	int fd = socket_file_create(&file, path, error);

	if (fd < 0)
		return fd;
	struct server *server = xcalloc(1, sizeof(*server));

	*server = (struct server){ { &control_transport }, *host, .file = file };
	server->snapshots = snapshots_create(host->runtime->clock, host->status);
	list_init(&server->clients);
	pacer_init(&server->pacer, host->runtime->clock, report_state, server);
	timer_init(&server->report_timer, host->runtime->clock, make_next_report, server);
	server->status_watcher.changed = on_status_changed;
	server->status_watcher.key = on_key;
	status_watch(host->status, &server->status_watcher);
	server->listener = listener_create(host->runtime, &fd, 1, &listener_ops, server);
	if (!server->listener) {
		error_write(error, "%s", strerror(errno));
		stop(&server->transport);
		return -EIO;
	}
	*transport = &server->transport;
	return 0;
}

static int start(struct transport **transport, const struct transport_host *host,
		 const struct settings *settings, struct error *error)
{
	const char *path = settings->control.socket;
	char default_path[INSTANCE_SOCKET_SIZE] = DEFAULT_CONTROL_SOCKET;
	int rc = 0;

	*transport = NULL;
	if (settings->instance && instance_socket(settings->instance, default_path, error) < 0)
		return -EINVAL;
	bool is_default = same_string(path, default_path);

	/* Under systemd the folder is there already. */
	if (is_default && mkdir(dirname(default_path), 0755) < 0 && errno != EEXIST)
		rc = error_set(error, -EIO, "%s", strerror(errno));
	else if (path)
		rc = serve(transport, host, path, error);
	if (rc == 0)
		return 0;
	struct error cause = *error;

	error_write(error, "cannot make the control socket %s: %s; %s [control] socket", path,
		    cause.text, is_default ? "to use lcdmuxctl, set" : "change");
	if (!is_default)
		return rc;
	log_warning(host->runtime->log, "%s", error->text);
	return 0;
}

const struct transport_ops control_transport = { .start = start, .stop = stop };

#include "transport/web/routes.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "commands/report.h"
#include "commands/value_list.h"
#include "transport/web/access.h"
#include "transport/web/assets.h"
#include "transport/web/prometheus.h"

#define API_PREFIX "/api/"
#define JSON_TYPE "application/json"

/* A chunked body cannot be answered before its end, so this much is read and thrown away. */
#define MAX_DISCARDED_BYTES ((size_t)64 << 20)

enum report_state { REPORT_NOT_ASKED, REPORT_QUEUED, REPORT_DUE };

struct request {
	struct list node;
	struct web_server *server;
	struct MHD_Connection *connection;
	const char *url; /* the library's */
	enum MHD_Result (*answer)(struct request *request);
	const struct asset *asset;
	struct buffer body; /* while it is within the limit */
	size_t received;
	bool admitted;
	enum report_state report;
	struct snapshot_request snapshot;
	bool has_snapshot, lacks_room;
	struct MHD_Response *png;
};

static enum MHD_Result respond(const struct request *request, unsigned status, const char *type,
			       struct MHD_Response *response)
{
	return http_respond(request->server->http, request->connection, status, type, response);
}

static struct MHD_Response *response_of(const char *bytes, size_t length)
{
	return MHD_create_response_from_buffer(length, (void *)bytes, MHD_RESPMEM_MUST_COPY);
}

static struct MHD_Response *json_response(json_t *value)
{
	char *text = json_take_text(value);
	size_t length = strlen(text);

	text[length] = '\n';

	struct MHD_Response *response = response_of(text, length + 1);

	free(text);
	return response;
}

/* For what may be large. Takes the bytes out of `body`. */
static struct MHD_Response *counted_response(struct request *request, struct buffer *body)
{
	return reply_to_response(reply_create(&request->server->replies, body));
}

static const char *command_path(const struct request *request)
{
	size_t prefix = strlen(API_PREFIX);

	return strncmp(request->url, API_PREFIX, prefix) == 0 ? request->url + prefix : NULL;
}

static bool is_command(const struct request *request)
{
	return command_path(request) && is_command_path(command_path(request));
}

static enum MHD_Result refuse(struct request *request, unsigned status, const char *reason)
{
	struct MHD_Response *response = json_response(json_pack("{s:s}", "error", reason));

	if (response && status == MHD_HTTP_UNAUTHORIZED)
		MHD_add_response_header(response, "WWW-Authenticate", "Bearer realm=\"lcdmux\"");
	if (response && status == MHD_HTTP_METHOD_NOT_ALLOWED)
		MHD_add_response_header(response, "Allow",
					is_command(request) ? "POST" : "GET, HEAD");
	return respond(request, status, JSON_TYPE, response);
}

static enum MHD_Result refuse_size(struct request *request)
{
	request->server->host.runtime->metrics->command_refusals++;
	return refuse(request, 413 /* its name differs between versions */, PAYLOAD_LIMIT_REASON);
}

static enum MHD_Result answer_command(struct request *request)
{
	struct message message = { buffer_string(&request->body), request->body.length,
				   .sender = "web" };
	struct error error;
	int rc = commands_run(request->server->host.commands, command_path(request), &message,
			      &error);

	if (rc < 0)
		return refuse(request, rc == -ENOENT ? MHD_HTTP_NOT_FOUND : MHD_HTTP_BAD_REQUEST,
			      error.text);
	return respond(request, MHD_HTTP_OK, JSON_TYPE,
		       json_response(json_pack("{s:b}", "ok", true)));
}

static enum MHD_Result refuse_unread(struct request *request)
{
	return refuse(request, MHD_HTTP_SERVICE_UNAVAILABLE, UNREAD_LIMIT_REASON);
}

/* Frees `json`. */
static enum MHD_Result send_report(struct request *request, char *json)
{
	size_t length = strlen(json);
	struct buffer body = { json, length, .capacity = length + 1 };

	buffer_append_string(&body, "\n");
	return respond(request, MHD_HTTP_OK, JSON_TYPE, counted_response(request, &body));
}

/* Returns false if the connection is suspended, and its answer is called again. */
static bool may_report(struct request *request)
{
	if (request->report == REPORT_DUE)
		return true;
	request->report = REPORT_QUEUED;
	MHD_suspend_connection(request->connection);
	timer_arm(&request->server->report_timer, 0);
	return false;
}

static void resume_report(struct request *request)
{
	request->report = REPORT_DUE;
	http_resume(request->server->http, request->connection);
}

/* A report may be large, so each iteration of the loop makes only one. */
static void make_next_report(void *data, uint64_t now_us)
{
	struct web_server *server = data;

	(void)now_us;
	list_for_each(node, &server->requests) {
		struct request *request = CONTAINER_OF(node, struct request, node);

		if (request->report == REPORT_QUEUED) {
			resume_report(request);
			timer_arm(&server->report_timer, 0);
			return;
		}
	}
}

static enum MHD_Result answer_state(struct request *request)
{
	const struct transport_host *host = &request->server->host;

	if (!may_report(request))
		return MHD_YES;
	if (!replies_have_room(&request->server->replies))
		return refuse_unread(request);
	return send_report(request,
			   status_to_json(host->status, clock_now_us(host->runtime->clock)));
}

static enum MHD_Result answer_values(struct request *request)
{
	const struct transport_host *host = &request->server->host;

	if (!may_report(request))
		return MHD_YES;
	if (!replies_have_room(&request->server->replies))
		return refuse_unread(request);
	return send_report(request, value_list_to_json(host->screens->values, host->status->broker,
						       COMMAND_LINES_WITHHELD,
						       clock_now_us(host->runtime->clock)));
}

static enum MHD_Result answer_events(struct request *request)
{
	struct MHD_Response *response = events_open(request->server->events, request->connection);

	if (!response)
		return refuse(request, MHD_HTTP_SERVICE_UNAVAILABLE, STREAM_LIMIT_REASON);
	return respond(request, MHD_HTTP_OK, "text/event-stream", response);
}

static void on_snapshot(struct snapshot_request *snapshot, const struct buffer *png)
{
	struct request *request = CONTAINER_OF(snapshot, struct request, snapshot);

	request->has_snapshot = true;
	request->lacks_room = !replies_have_room(&request->server->replies);
	if (png && !request->lacks_room) {
		struct buffer copy = { 0 };

		buffer_append(&copy, png->bytes, png->length);
		request->png = counted_response(request, &copy);
	}
	http_resume(request->server->http, request->connection);
}

/* This runs twice: to ask for the picture, and when it is there. */
static enum MHD_Result answer_snapshot(struct request *request)
{
	struct MHD_Response *png = request->png;

	if (!request->has_snapshot) {
		snapshots_request(request->server->snapshots, &request->snapshot);
		MHD_suspend_connection(request->connection);
		return MHD_YES;
	}
	if (request->lacks_room)
		return refuse_unread(request);
	if (!png)
		return refuse(request, MHD_HTTP_INTERNAL_SERVER_ERROR, SNAPSHOT_FAILURE_REASON);
	request->png = NULL;
	return respond(request, MHD_HTTP_OK, "image/png", png);
}

static enum MHD_Result answer_metrics(struct request *request)
{
	const struct transport_host *host = &request->server->host;
	struct buffer text = { 0 };

	prometheus_write(&text, host->runtime->metrics, host->status,
			 clock_now_us(host->runtime->clock));

	struct MHD_Response *response = response_of(text.bytes, text.length);

	buffer_release(&text);
	return respond(request, MHD_HTTP_OK, PROMETHEUS_CONTENT_TYPE, response);
}

static enum MHD_Result answer_asset(struct request *request)
{
	const struct asset *asset = request->asset;

	return respond(request, MHD_HTTP_OK, asset->type,
		       MHD_create_response_from_buffer(asset->length, (void *)asset->bytes,
						       MHD_RESPMEM_PERSISTENT));
}

static const struct {
	const char *url;
	enum MHD_Result (*answer)(struct request *request);
} queries[] = {
	{ "/api/state", answer_state },	  { "/api/values", answer_values },
	{ "/api/events", answer_events }, { "/api/snapshot.png", answer_snapshot },
	{ "/metrics", answer_metrics },
};

static void find_route(struct request *request)
{
	const char *file = strcmp(request->url, "/") == 0 ? "/index.html" : request->url;

	if (is_command(request))
		request->answer = answer_command;
	for (size_t i = 0; i < ARRAY_SIZE(queries); i++) {
		if (strcmp(request->url, queries[i].url) == 0)
			request->answer = queries[i].answer;
	}
	for (const struct asset *asset = assets; asset->name; asset++) {
		if (*file == '/' && strcmp(file + 1, asset->name) == 0) {
			request->answer = answer_asset;
			request->asset = asset;
		}
	}
}

static bool is_authorized(const struct request *request)
{
	/* The page's own files say nothing about this display, and it has to ask for the token. */
	return !request->server->settings->token || request->asset ||
	       access_shows_token(request->server->settings, request->connection);
}

/* Refuses what the headers alone rule out, before any of the body is read. */
static enum MHD_Result admit(struct request *request, const char *method)
{
	struct MHD_Connection *connection = request->connection;
	const char *length = http_header(connection, "Content-Length");
	struct web_server *server = request->server;
	struct error error;

	find_route(request);
	if (access_check_site(server->settings, connection, &error) < 0)
		return refuse(request, MHD_HTTP_FORBIDDEN, error.text);
	if (!server->settings->token && !server->warned_of_proxy &&
	    access_is_forwarded(connection)) {
		server->warned_of_proxy = true;
		log_warning(
			server->host.runtime->log,
			"web: a request came through a proxy, and no token is set; whoever can reach the proxy "
			"can use the display, unless it asks for a login; set [web] token_file");
	}
	if (!is_authorized(request))
		return refuse(request, MHD_HTTP_UNAUTHORIZED,
			      "a valid token is needed: send 'Authorization: Bearer TOKEN'");
	if (!request->answer)
		return refuse(request, MHD_HTTP_NOT_FOUND, "no such page or command");
	if (is_command(request) && strcmp(method, "POST") != 0)
		return refuse(request, MHD_HTTP_METHOD_NOT_ALLOWED, "a command is sent with POST");
	if (!is_command(request) && strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0)
		return refuse(request, MHD_HTTP_METHOD_NOT_ALLOWED, "this is read with GET");
	if (length && strtoull(length, NULL, 10) > COMMAND_PAYLOAD_LIMIT)
		return refuse_size(request);
	request->admitted = true;
	return MHD_YES;
}

static enum MHD_Result receive(struct request *request, const char *bytes, size_t *length)
{
	request->received += *length;
	if (request->received <= COMMAND_PAYLOAD_LIMIT)
		buffer_append(&request->body, bytes, *length);
	*length = 0;
	return request->received <= MAX_DISCARDED_BYTES ? MHD_YES : MHD_NO;
}

/* The library calls this for the headers, for each piece of the body, and at its end. */
static enum MHD_Result handle(void *data, struct MHD_Connection *connection, const char *url,
			      const char *method, const char *version, const char *bytes,
			      size_t *length, void **context)
{
	struct web_server *server = data;
	struct request *request = *context;
	struct seat *seat = http_seat(connection);

	(void)version;
	if (!request) {
		request = *context = xcalloc(1, sizeof(*request));
		*request =
			(struct request){ .server = server, .connection = connection, .url = url };
		request->snapshot.done = on_snapshot;
		list_init(&request->snapshot.node);
		list_append(&server->requests, &request->node);
		seat_note(seat, SEAT_ASKING);
		if (access_shows_token(server->settings, connection))
			seat_note(seat, SEAT_TRUSTED);
		return admit(request, method);
	}
	if (!request->admitted)
		return MHD_NO;
	if (*length)
		return receive(request, bytes, length);
	if (!server->settings->token)
		seat_note(seat, SEAT_TRUSTED);
	if (!seat_note(seat, SEAT_ANSWERING))
		return MHD_NO;
	if (request->received > COMMAND_PAYLOAD_LIMIT)
		return refuse_size(request);
	return request->answer(request);
}

static void complete(void *data, struct MHD_Connection *connection, void **context,
		     enum MHD_RequestTerminationCode how)
{
	struct web_server *server = data;
	struct request *request = *context;

	if (!request)
		return;
	seat_note(http_seat(connection), SEAT_ANSWERED);
	if (!request->admitted && how == MHD_REQUEST_TERMINATED_COMPLETED_OK)
		http_linger(server->http, connection);
	if (request->png)
		MHD_destroy_response(request->png);
	list_remove(&request->snapshot.node);
	list_remove(&request->node);
	buffer_release(&request->body);
	free(request);
	*context = NULL;
}

struct http_handler routes_handler(struct web_server *server)
{
	list_init(&server->requests);
	timer_init(&server->report_timer, server->host.runtime->clock, make_next_report, server);
	return (struct http_handler){ handle, complete, server };
}

void routes_end(struct web_server *server)
{
	timer_cancel(&server->report_timer);
	list_for_each(node, &server->requests) {
		struct request *request = CONTAINER_OF(node, struct request, node);

		if (request->report == REPORT_QUEUED)
			resume_report(request);
		if (!list_is_empty(&request->snapshot.node)) {
			list_remove(&request->snapshot.node);
			on_snapshot(&request->snapshot, NULL);
		}
	}
}

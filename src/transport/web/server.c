/* The live page, the HTTP API and the metrics. */
#include <errno.h>
#include <stdlib.h>

#include "transport/web/guard.h"
#include "transport/web/routes.h"

/* The config has been checked for this, but a socket from systemd may be bound to anything. */
static int check_and_log_address(int fd, const struct web_settings *settings, struct log *log,
				 struct error *error)
{
	union address address = { 0 };
	socklen_t size = sizeof(address);
	char text[ADDRESS_TEXT_SIZE];

	getsockname(fd, &address.any, &size);
	address_format(&address, text);
	if (!settings->token && !address_is_loopback(&address))
		return error_set(error, -EACCES, "listening on %s needs a token: set [web] token",
				 text);
	log_info(log, "the web page is at http://%s/", text);
	return 0;
}

/* Release 0.1 took any word, so these are no errors. */
static void warn_of_useless_hosts(const struct string_list *hosts, struct log *log)
{
	for (size_t i = 0; i < hosts->count; i++) {
		if (guard_can_match(hosts->items[i]))
			continue;
		log_warning(log,
			    "web: '%.200s' in [web] hosts matches nothing; write NAME or "
			    "NAME:PORT, with no scheme, path or wildcard",
			    hosts->items[i]);
		return;
	}
}

static void stop(struct transport *transport)
{
	struct web_server *server = CONTAINER_OF(transport, struct web_server, transport);

	routes_end(server);
	events_end(server->events);
	http_destroy(server->http);
	events_destroy(server->events);
	snapshots_destroy(server->snapshots);
	free(server);
}

static int start(struct transport **transport, const struct transport_host *host,
		 const struct settings *settings, struct error *error)
{
	int fds[MAX_ADDRESSES];
	int count =
		address_list_listen(&settings->web.listen, "web", fds, host->runtime->log, error);

	*transport = NULL;
	if (count <= 0)
		return count;
	struct web_server *server = xcalloc(1, sizeof(*server));

	server->host = *host;
	server->settings = &settings->web;
	struct http_handler handler = routes_handler(server);

	server->http = http_create(host->runtime, fds, count, &handler,
				   &settings->web.frame_ancestors, error);
	if (!server->http) {
		free(server);
		return -EIO;
	}
	server->events = events_create(&server->host, server->http, &server->replies, settings);
	server->snapshots = snapshots_create(host->runtime->clock, host->status);
	server->transport.ops = &web_transport;
	for (int i = 0; i < count; i++) {
		if (check_and_log_address(fds[i], &settings->web, host->runtime->log, error) < 0) {
			stop(&server->transport);
			return -EACCES;
		}
	}
	warn_of_useless_hosts(&settings->web.hosts, host->runtime->log);
	*transport = &server->transport;
	return 0;
}

static void reload(struct transport *transport, const struct settings *settings)
{
	events_reload(CONTAINER_OF(transport, struct web_server, transport)->events, settings);
}

const struct transport_ops web_transport = { .start = start, .reload = reload, .stop = stop };

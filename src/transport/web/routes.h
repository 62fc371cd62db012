/* What each HTTP request gets. */
#pragma once

#include "commands/snapshot.h"
#include "transport/web/events.h"

/* server.c owns it, and the routes borrow it. */
struct web_server {
	struct transport transport;
	struct transport_host host;
	const struct web_settings *settings;
	struct http *http;
	struct events *events;
	struct snapshots *snapshots;
	struct replies replies;
	bool warned_of_proxy;
	struct list requests; /* those in progress */
	struct timer report_timer;
};

struct http_handler routes_handler(struct web_server *server);
/* Resumes the requests that wait for a picture or a report, so that the server can be stopped. */
void routes_end(struct web_server *server);

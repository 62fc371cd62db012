#include "lcdproc/hub.h"

#include <stdlib.h>

#include "lcdproc/keys.h"
#include "lcdproc/screens.h"

struct hub *hub_create(const struct transport_host *host, const struct settings *settings)
{
	struct hub *hub = xcalloc(1, sizeof(*hub));

	hub->host = *host;
	hub->settings = settings;
	list_init(&hub->clients);
	return hub;
}

void hub_destroy(struct hub *hub)
{
	free(hub);
}

void hub_reload(struct hub *hub, const struct settings *settings)
{
	hub->settings = settings;
	list_for_each(node, &hub->clients)
		screens_restyle(CONTAINER_OF(node, struct client, node));
}

bool hub_take_key(struct hub *hub, const char *name)
{
	return keys_deliver(hub, name);
}

uint64_t hub_now_us(const struct hub *hub)
{
	return clock_now_us(hub->host.runtime->clock);
}

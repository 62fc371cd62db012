#include "display/drm/drm_driver.h"

#include <stdlib.h>

#include "display/drm/kms.h"
#include "display/drm/tft.h"
#include "display/drm/uevents.h"

/* The machine's cards, as a source of outputs. */
struct cards {
	struct output_source source;
	uv_loop_t *loop;
	const struct drm_settings *settings;
	struct uevents *uevents; /* NULL where the kernel's events are out of reach */
};

static int cards_open(struct output_source *source, const struct output_listener *listener,
		      struct output **output, struct error *error)
{
	struct cards *cards = CONTAINER_OF(source, struct cards, source);

	return kms_open(cards->loop, cards->settings, listener, output, error);
}

static void cards_destroy(struct output_source *source)
{
	struct cards *cards = CONTAINER_OF(source, struct cards, source);

	uevents_close(cards->uevents);
	free(cards);
}

static void on_uevent(void *data)
{
	struct output_source *source = data;

	source->hotplug(source->hotplug_data);
}

struct driver *drm_driver_create(const struct driver_host *host, struct error *error)
{
	struct cards *cards = xcalloc(1, sizeof(*cards));
	struct error reason;

	cards->source = (struct output_source){ .open = cards_open, .destroy = cards_destroy };
	cards->loop = host->runtime->loop;
	cards->settings = &host->settings->drm;
	cards->uevents = uevents_open(cards->loop, on_uevent, &cards->source, &reason);
	if (!cards->uevents)
		log_warning(host->runtime->log, "%s; an unplugged display is noticed late",
			    reason.text);
	return tft_create(host, &cards->source, error);
}

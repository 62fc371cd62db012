#include "display/drm/kms.h"

#include <drm_fourcc.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <xf86drm.h>

#include "base/background.h"
#include "base/buffer.h"
#include "base/fd_watch.h"
#include "display/drm/card.h"

struct format {
	enum pixel_format pixels;
	uint32_t fourcc, bits;
};

/* Best first. Some SoCs offer only what suits the wiring of the panel's red and blue lines. */
static const struct format formats[] = {
	{ PIXELS_XRGB8888, DRM_FORMAT_XRGB8888, 32 }, { PIXELS_XBGR8888, DRM_FORMAT_XBGR8888, 32 },
	{ PIXELS_ARGB8888, DRM_FORMAT_ARGB8888, 32 }, { PIXELS_ABGR8888, DRM_FORMAT_ABGR8888, 32 },
	{ PIXELS_RGB888, DRM_FORMAT_RGB888, 24 },     { PIXELS_BGR888, DRM_FORMAT_BGR888, 24 },
	{ PIXELS_RGB565, DRM_FORMAT_RGB565, 16 },     { PIXELS_BGR565, DRM_FORMAT_BGR565, 16 },
};

struct dumb_buffer {
	uint32_t handle, framebuffer_id;
	size_t size;
};

struct kms {
	struct output output;
	struct output_listener listener;
	struct card card;
	struct dumb_buffer dumb[2];
	const struct runtime *runtime;
	struct fd_watch *watch; /* owns the card's descriptor */
	bool flipped, closing;

	/* A change of mode blocks for as long as the panel's delays take, so a worker makes it. */
	bool working;
	enum output_request request;
	uint32_t framebuffer_id;
	int result;
};

static struct kms *kms_of(struct output *output)
{
	return CONTAINER_OF(output, struct kms, output);
}

static void release_buffer(struct kms *kms, unsigned index)
{
	struct dumb_buffer *dumb = &kms->dumb[index];
	struct drm_mode_destroy_dumb destroy = { .handle = dumb->handle };

	if (kms->output.buffers[index].memory)
		munmap(kms->output.buffers[index].memory, dumb->size);
	if (dumb->framebuffer_id)
		drmModeRmFB(kms->card.fd, dumb->framebuffer_id);
	if (dumb->handle)
		drmIoctl(kms->card.fd, DRM_IOCTL_MODE_DESTROY_DUMB, &destroy);
	*dumb = (struct dumb_buffer){ 0 };
	kms->output.buffers[index].memory = NULL;
}

static int create_buffer(struct kms *kms, unsigned index, const struct format *format)
{
	struct drm_mode_create_dumb create = { .width = kms->card.mode.hdisplay,
					       .height = kms->card.mode.vdisplay,
					       .bpp = format->bits };
	struct dumb_buffer *dumb = &kms->dumb[index];
	struct drm_mode_map_dumb map = { 0 };
	int fd = kms->card.fd;
	void *memory;

	if (drmIoctl(fd, DRM_IOCTL_MODE_CREATE_DUMB, &create) != 0)
		return -errno;
	map.handle = dumb->handle = create.handle;
	dumb->size = create.size;
	if (drmModeAddFB2(fd, create.width, create.height, format->fourcc,
			  (uint32_t[4]){ create.handle }, (uint32_t[4]){ create.pitch },
			  (uint32_t[4]){ 0 }, &dumb->framebuffer_id, 0) != 0 ||
	    drmIoctl(fd, DRM_IOCTL_MODE_MAP_DUMB, &map) != 0)
		return -errno;
	memory = mmap(NULL, dumb->size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, map.offset);
	if (memory == MAP_FAILED)
		return -errno;
	kms->output.buffers[index] = (struct scanout){ memory, create.pitch, create.width,
						       create.height, format->pixels };
	return 0;
}

static bool offers(const drmModePlane *plane, uint32_t fourcc)
{
	for (uint32_t i = 0; i < plane->count_formats; i++) {
		if (plane->formats[i] == fourcc)
			return true;
	}
	return false;
}

static void append_fourcc(struct buffer *text, uint32_t fourcc)
{
	buffer_printf(text, " %c%c%c%c", fourcc & 0x7f, fourcc >> 8 & 0x7f, fourcc >> 16 & 0x7f,
		      fourcc >> 24 & 0x7f);
}

static int refuse_formats(const struct kms *kms, const drmModePlane *plane, struct error *error)
{
	struct buffer names = { 0 };

	for (uint32_t i = 0; i < plane->count_formats; i++)
		append_fourcc(&names, plane->formats[i]);
	error_write(error,
		    "%s: cannot make two frame buffers: lcdmuxd draws in RGB of 16, 24 or 32 bits, "
		    "and the card has only the pixel formats%s",
		    kms->card.name, buffer_string(&names));
	buffer_release(&names);
	return -EIO;
}

/*
 * Many drivers make a frame buffer in any format, and refuse it only when it is to be shown. So
 * the plane's list decides, and only without a `plane` is the first that can be made used.
 */
static int create_buffers(struct kms *kms, const drmModePlane *plane, struct error *error)
{
	int result = 0;

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		if (plane && !offers(plane, formats[i].fourcc))
			continue;
		result = create_buffer(kms, 0, &formats[i]);
		if (result == 0)
			result = create_buffer(kms, 1, &formats[i]);
		if (result == 0)
			return 0;
		release_buffer(kms, 0);
		release_buffer(kms, 1);
	}
	if (plane && result == 0)
		return refuse_formats(kms, plane, error);
	return error_set(error, -EIO,
			 "%s: cannot make two frame buffers: %s; try a smaller [drm] mode",
			 kms->card.name, strerror(-result));
}

static void free_when_idle(struct kms *kms)
{
	if (kms->working)
		return;
	release_buffer(kms, 0);
	release_buffer(kms, 1);
	fd_watch_destroy(kms->watch);
	free(kms);
}

static void on_flip(int fd, unsigned sequence, unsigned seconds, unsigned microseconds, void *data)
{
	(void)fd, (void)sequence, (void)seconds, (void)microseconds;
	((struct kms *)data)->flipped = true;
}

static void on_readable(void *data, int fd, int events)
{
	drmEventContext context = { .version = 2, .page_flip_handler = on_flip };
	struct kms *kms = data;

	errno = 0;
	kms->flipped = false;
	if (events & FD_WATCH_ERROR || (drmHandleEvent(fd, &context) != 0 && errno != EAGAIN))
		kms->listener.done(kms->listener.data, -ENODEV);
	else if (kms->flipped)
		kms->listener.done(kms->listener.data, 0);
}

static void set_mode(void *job)
{
	struct kms *kms = job;
	struct card *card = &kms->card;
	drmModeCrtc *console = &card->console;

	if (kms->request == OUTPUT_START)
		kms->result = drmModeSetCrtc(card->fd, card->crtc_id, kms->framebuffer_id, 0, 0,
					     &card->connector_id, 1, &card->mode);
	else if (kms->request == OUTPUT_RESTORE)
		kms->result =
			drmModeSetCrtc(card->fd, card->crtc_id, console->buffer_id, console->x,
				       console->y, &card->connector_id, 1, &console->mode);
	else
		kms->result = drmModeSetCrtc(card->fd, card->crtc_id, 0, 0, 0, NULL, 0, NULL);
}

static void on_mode_set(void *job)
{
	struct kms *kms = job;

	kms->working = false;
	if (kms->closing)
		free_when_idle(kms);
	else
		kms->listener.done(kms->listener.data, kms->result);
}

static const struct background_ops mode_set_ops = { .work = set_mode, .finished = on_mode_set };

static int kms_request(struct output *output, enum output_request request, unsigned buffer)
{
	struct kms *kms = kms_of(output);

	kms->request = request;
	kms->framebuffer_id = kms->dumb[buffer].framebuffer_id;
	if (request == OUTPUT_FLIP)
		return drmModePageFlip(kms->card.fd, kms->card.crtc_id, kms->framebuffer_id,
				       DRM_MODE_PAGE_FLIP_EVENT, kms);
	kms->working = background_start(kms->runtime, &mode_set_ops, kms) != NULL;
	return kms->working ? 0 : -errno;
}

/* The kernel has probed before it sends an event, so this need not. */
static int kms_check(struct output *output)
{
	const struct card *card = &kms_of(output)->card;
	drmModeConnector *connector;
	struct stat node;
	int result;

	/* Some drivers go on answering for a card that was removed, but its node is gone. */
	if (fstat(card->fd, &node) < 0 || node.st_nlink == 0)
		return -ENODEV;
	connector = drmModeGetConnectorCurrent(card->fd, card->connector_id);
	if (!connector)
		return -ENODEV;
	result = connector->connection == DRM_MODE_DISCONNECTED ? -ENOTCONN : 0;
	drmModeFreeConnector(connector);
	return result;
}

/* A worker that is changing the mode still needs the card, which then closes after it. */
static void kms_close(struct output *output)
{
	struct kms *kms = kms_of(output);

	kms->closing = true;
	fd_watch_set_events(kms->watch, 0);
	free_when_idle(kms);
}

static const struct output_ops kms_ops = {
	.request = kms_request,
	.check = kms_check,
	.close = kms_close,
};

static enum other_signal console_signal(const struct card *card)
{
	const drmModeModeInfo *ours = &card->mode, *theirs = &card->console.mode;

	if (!card->console_is_on)
		return SIGNAL_NONE;
	/* The clock and the ten timings come first, and have no padding between them. */
	if (memcmp(ours, theirs, offsetof(drmModeModeInfo, vrefresh)) == 0 &&
	    ours->flags == theirs->flags)
		return SIGNAL_SAME_TIMING;
	return SIGNAL_OTHER_TIMING;
}

/* The controller's bit in a plane's possible_crtcs. */
static uint32_t crtc_bit(int fd, uint32_t crtc_id)
{
	drmModeRes *resources = drmModeGetResources(fd);
	uint32_t bit = 0;

	for (int i = 0; resources && i < resources->count_crtcs && i < 32; i++) {
		if (resources->crtcs[i] == crtc_id)
			bit = UINT32_C(1) << i;
	}
	drmModeFreeResources(resources);
	return bit;
}

static bool is_overlay_or_cursor(int fd, uint32_t plane_id)
{
	drmModeObjectProperties *all =
		drmModeObjectGetProperties(fd, plane_id, DRM_MODE_OBJECT_PLANE);
	bool other = false;

	for (uint32_t i = 0; all && i < all->count_props; i++) {
		drmModePropertyRes *property = drmModeGetProperty(fd, all->props[i]);

		if (property && strcmp(property->name, "type") == 0)
			other = all->prop_values[i] != DRM_PLANE_TYPE_PRIMARY;
		drmModeFreeProperty(property);
	}
	drmModeFreeObjectProperties(all);
	return other;
}

/* Where several primary planes fit the controller, the one that is on it is its own. */
/* The plane that holds the controller's picture, or NULL if the kernel does not list it. */
static drmModePlane *find_primary_plane(int fd, uint32_t crtc_id)
{
	/* Without this, the kernel lists only overlays. */
	if (drmSetClientCap(fd, DRM_CLIENT_CAP_UNIVERSAL_PLANES, 1) != 0)
		return NULL;
	drmModePlaneRes *planes = drmModeGetPlaneResources(fd);
	uint32_t bit = crtc_bit(fd, crtc_id);
	drmModePlane *found = NULL;

	for (uint32_t i = 0; planes && i < planes->count_planes; i++) {
		drmModePlane *plane = drmModeGetPlane(fd, planes->planes[i]);

		if (plane && plane->possible_crtcs & bit && (!found || plane->crtc_id == crtc_id) &&
		    !is_overlay_or_cursor(fd, plane->plane_id)) {
			drmModeFreePlane(found);
			found = plane;
		} else {
			drmModeFreePlane(plane);
		}
	}
	drmModeFreePlaneResources(planes);
	return found;
}

static int prepare(struct kms *kms, struct error *error)
{
	kms->watch =
		fd_watch_create(kms->runtime->loop, kms->card.fd, UV_READABLE, on_readable, kms);
	if (!kms->watch)
		return error_set(error, -EIO, "%s: cannot wait for page flips: %s", kms->card.name,
				 uv_strerror(-errno));
	drmModePlane *plane = find_primary_plane(kms->card.fd, kms->card.crtc_id);
	int result = create_buffers(kms, plane, error);

	drmModeFreePlane(plane);
	return result;
}

int kms_open(const struct runtime *runtime, const struct drm_settings *settings,
	     const struct output_listener *listener, struct output **output, struct error *error)
{
	struct card card;
	struct kms *kms;
	int result = card_open(settings, &card, error);

	if (result < 0)
		return result;
	kms = xcalloc(1, sizeof(*kms));
	*kms = (struct kms){ .listener = *listener, .card = card, .runtime = runtime };
	kms->output = (struct output){ &kms_ops, kms->card.name, .console = console_signal(&card) };
	result = prepare(kms, error);
	if (result < 0) {
		free_when_idle(kms);
		return result;
	}
	*output = &kms->output;
	return 0;
}

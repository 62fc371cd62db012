#include "display/drm/scanout.h"

#include <string.h>

static void write_run(const struct scanout *scanout, int x, int y, const uint32_t *from, int count)
{
	void *row = (char *)scanout->memory + y * scanout->pitch;
	uint32_t *wide = (uint32_t *)row + x;
	uint16_t *narrow = (uint16_t *)row + x;

	switch (scanout->format) {
	case PIXELS_XRGB8888:
		memcpy(wide, from, count * sizeof(*from));
		break;
	case PIXELS_XBGR8888:
		for (int i = 0; i < count; i++)
			wide[i] = __builtin_bswap32(from[i]) >> 8;
		break;
	case PIXELS_RGB565:
		for (int i = 0; i < count; i++)
			narrow[i] = (from[i] >> 8 & 0xf800) | (from[i] >> 5 & 0x07e0) |
				    (from[i] >> 3 & 0x001f);
		break;
	}
}

void scanout_copy(const struct scanout *scanout, const struct surface *picture, struct rect part)
{
	struct rect area = surface_locate(picture, part);

	for (int y = area.y; y < area.y + area.height; y++)
		write_run(scanout, area.x, y, surface_kept_row(picture, y) + area.x, area.width);
}

void scanout_clear(const struct scanout *scanout)
{
	memset(scanout->memory, 0, scanout->pitch * scanout->height);
}

#include "display/drm/scanout.h"

#include <string.h>

/* Turning goes by blocks that stay in the cache. A block's rows use up one line of the source. */
enum { BLOCK_ROWS = 16, BLOCK_COLUMNS = 256 };

/* A walk through the picture in the order of the scan-out's pixels. */
struct walk {
	const uint32_t *origin;
	ptrdiff_t across, down;
};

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

static struct walk walk_of(const struct surface *picture, int degrees)
{
	ptrdiff_t width = picture->width, last_row = (picture->height - 1) * width;

	if (degrees == 90)
		return (struct walk){ picture->pixels + last_row, -width, 1 };
	if (degrees == 180)
		return (struct walk){ picture->pixels + last_row + width - 1, -1, -width };
	return (struct walk){ picture->pixels + width - 1, width, -1 };
}

static struct rect turned(const struct surface *picture, struct rect part, int degrees)
{
	int from_right = picture->width - part.x - part.width;
	int from_bottom = picture->height - part.y - part.height;

	if (degrees == 90)
		return (struct rect){ from_bottom, part.x, part.height, part.width };
	if (degrees == 180)
		return (struct rect){ from_right, from_bottom, part.width, part.height };
	return (struct rect){ part.y, from_right, part.height, part.width };
}

static void copy_block(const struct scanout *scanout, struct walk walk, struct rect block)
{
	const uint32_t *first = walk.origin + block.x * walk.across + block.y * walk.down;
	uint32_t rows[BLOCK_ROWS][BLOCK_COLUMNS];

	for (int x = 0; x < block.width; x++) {
		for (int y = 0; y < block.height; y++)
			rows[y][x] = first[x * walk.across + y * walk.down];
	}
	for (int y = 0; y < block.height; y++)
		write_run(scanout, block.x, block.y + y, rows[y], block.width);
}

static void copy_turned(const struct scanout *scanout, struct walk walk, struct rect area)
{
	for (int y = area.y; y < area.y + area.height; y += BLOCK_ROWS) {
		for (int x = area.x; x < area.x + area.width; x += BLOCK_COLUMNS) {
			struct rect block = { x, y, BLOCK_COLUMNS, BLOCK_ROWS };

			copy_block(scanout, walk, rect_intersect(block, area));
		}
	}
}

void scanout_copy(const struct scanout *scanout, const struct surface *picture, struct rect part,
		  int degrees)
{
	part = rect_intersect(part, surface_bounds(picture));
	if (degrees != 0) {
		copy_turned(scanout, walk_of(picture, degrees), turned(picture, part, degrees));
		return;
	}
	for (int y = part.y; y < part.y + part.height; y++)
		write_run(scanout, part.x, y, picture->pixels + (size_t)y * picture->width + part.x,
			  part.width);
}

void scanout_clear(const struct scanout *scanout)
{
	memset(scanout->memory, 0, scanout->pitch * scanout->height);
}

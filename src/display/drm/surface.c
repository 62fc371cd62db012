#include "display/drm/surface.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

enum { ROW_PADDING = 16, SLICE_PIXELS = 32768 };

bool rect_is_empty(struct rect rect)
{
	return rect.width <= 0 || rect.height <= 0;
}

bool rect_equal(struct rect a, struct rect b)
{
	return a.x == b.x && a.y == b.y && a.width == b.width && a.height == b.height;
}

bool rect_contains(struct rect outer, struct rect inner)
{
	return rect_equal(rect_union(outer, inner), outer);
}

struct rect rect_intersect(struct rect a, struct rect b)
{
	int left = MAX(a.x, b.x), right = MIN(a.x + a.width, b.x + b.width);
	int top = MAX(a.y, b.y), bottom = MIN(a.y + a.height, b.y + b.height);

	if (right <= left || bottom <= top)
		return (struct rect){ 0 };
	return (struct rect){ left, top, right - left, bottom - top };
}

struct rect rect_union(struct rect a, struct rect b)
{
	int left = MIN(a.x, b.x), right = MAX(a.x + a.width, b.x + b.width);
	int top = MIN(a.y, b.y), bottom = MAX(a.y + a.height, b.y + b.height);

	if (rect_is_empty(b))
		return a;
	if (rect_is_empty(a))
		return b;
	return (struct rect){ left, top, right - left, bottom - top };
}

struct rect rect_inset(struct rect rect, int by_x, int by_y)
{
	return (struct rect){ rect.x + by_x, rect.y + by_y, rect.width - 2 * by_x,
			      rect.height - 2 * by_y };
}

/* Where a part of an area of the given size goes when the area is rotated clockwise. */
static struct rect rotated(struct rect part, int width, int height, int degrees)
{
	int from_right = width - part.x - part.width, from_bottom = height - part.y - part.height;

	switch (degrees) {
	case 90:
		return (struct rect){ from_bottom, part.x, part.height, part.width };
	case 180:
		return (struct rect){ from_right, from_bottom, part.width, part.height };
	case 270:
		return (struct rect){ part.y, from_right, part.height, part.width };
	default:
		return part;
	}
}

static size_t rotated_index(int x, int y, int width, int height, int degrees)
{
	struct rect pixel = rotated((struct rect){ x, y, 1, 1 }, width, height, degrees);

	return (size_t)pixel.y * (degrees % 180 ? height : width) + pixel.x;
}

uint32_t color_mix(uint32_t from, uint32_t to, unsigned share)
{
	uint32_t weight = share + share / 128; /* 0 to 256 */
	uint32_t red_blue = (from & 0xff00ff) * (256 - weight) + (to & 0xff00ff) * weight;
	uint32_t green = (from & 0xff00) * (256 - weight) + (to & 0xff00) * weight;

	return (red_blue >> 8 & 0xff00ff) | (green >> 8 & 0xff00);
}

void ink_init(struct ink *ink, uint32_t background, uint32_t color)
{
	for (unsigned share = 0; share < ARRAY_SIZE(ink->shades); share++)
		ink->shades[share] = color_mix(background, color, share);
}

static size_t size_for(struct rect place, bool colored)
{
	return sizeof(struct sprite) + (size_t)place.width * place.height * (colored ? 4 : 1);
}

struct sprite *sprite_create(struct rect place, bool colored)
{
	struct sprite *sprite = xcalloc(1, size_for(place, colored));

	sprite->place = place;
	sprite->colored = colored;
	return sprite;
}

size_t sprite_size(const struct sprite *sprite)
{
	return size_for(sprite->place, sprite->colored);
}

struct sprite *sprite_rotate(struct sprite *upright, int degrees)
{
	struct sprite *sprite = sprite_create(upright->place, upright->colored);
	int width = upright->place.width, height = upright->place.height;
	size_t depth = upright->colored ? 4 : 1;

	for (int y = 0; y < height; y++) {
		for (int x = 0; x < width; x++)
			memcpy(sprite->bytes + rotated_index(x, y, width, height, degrees) * depth,
			       upright->bytes + ((size_t)y * width + x) * depth, depth);
	}
	free(upright);
	return sprite;
}

/* Rows of 1024 pixels would all fall into the same few sets of the cache, so they are padded. */
struct surface surface_create(int width, int height, int degrees)
{
	struct rect kept = rotated((struct rect){ 0, 0, width, height }, width, height, degrees);
	size_t stride = kept.width + ROW_PADDING;

	return (struct surface){ xcalloc(stride * kept.height, sizeof(uint32_t)), stride, width,
				 height, degrees };
}

struct rect surface_bounds(const struct surface *surface)
{
	return (struct rect){ 0, 0, surface->width, surface->height };
}

struct rect surface_locate(const struct surface *surface, struct rect part)
{
	return rotated(rect_intersect(part, surface_bounds(surface)), surface->width,
		       surface->height, surface->degrees);
}

uint32_t *surface_kept_row(const struct surface *surface, int y)
{
	return surface->pixels + y * surface->stride;
}

static uint32_t *pixel_at(const struct surface *surface, int x, int y)
{
	struct rect kept = rotated((struct rect){ x, y, 1, 1 }, surface->width, surface->height,
				   surface->degrees);

	return surface_kept_row(surface, kept.y) + kept.x;
}

void surface_read_row(const struct surface *surface, int y, uint32_t *upright)
{
	const uint32_t *first = pixel_at(surface, 0, y);
	ptrdiff_t step = pixel_at(surface, MIN(1, surface->width - 1), y) - first;

	for (int x = 0; x < surface->width; x++)
		upright[x] = first[x * step];
}

struct rect surface_take_slice(const struct surface *surface, struct rect *rest)
{
	struct rect slice = *rest = rect_intersect(*rest, surface_bounds(surface));

	if (surface->degrees % 180) {
		slice.width = MIN(slice.width, SLICE_PIXELS / (slice.height + 1) + 1);
		rest->x += slice.width;
		rest->width -= slice.width;
	} else {
		slice.height = MIN(slice.height, SLICE_PIXELS / (slice.width + 1) + 1);
		rest->y += slice.height;
		rest->height -= slice.height;
	}
	return slice;
}

void surface_fill(struct surface *surface, struct rect rect, uint32_t color)
{
	struct rect area = surface_locate(surface, rect);

	_Static_assert(sizeof(wchar_t) == sizeof(color), "wmemset() is libc's fill for 32 bits");
	for (int y = area.y; y < area.y + area.height; y++)
		wmemset((wchar_t *)surface_kept_row(surface, y) + area.x, color, area.width);
}

static void blend_pixel(struct surface *surface, int x, int y, uint32_t color, unsigned share)
{
	if (x >= 0 && x < surface->width && y >= 0 && y < surface->height) {
		uint32_t *pixel = pixel_at(surface, x, y);

		*pixel = color_mix(*pixel, color, share);
	}
}

void surface_round(struct surface *surface, struct rect rect, int radius, unsigned sides,
		   uint32_t outside)
{
	int right = rect.x + rect.width - 1, bottom = rect.y + rect.height - 1;

	radius = MIN(radius, MIN(rect.width, rect.height) / 2);
	for (int y = 0; y < radius; y++) {
		for (int x = 0; x < radius; x++) {
			float across = radius - x - 0.5F, down = radius - y - 0.5F;
			float beyond = sqrtf(across * across + down * down) - radius + 0.5F;
			unsigned share;

			if (beyond <= 0)
				break;
			share = MIN(beyond, 1) * 255;
			if (sides & (CORNERS_LEFT | CORNERS_TOP))
				blend_pixel(surface, rect.x + x, rect.y + y, outside, share);
			if (sides & (CORNERS_RIGHT | CORNERS_TOP))
				blend_pixel(surface, right - x, rect.y + y, outside, share);
			if (sides & (CORNERS_LEFT | CORNERS_BOTTOM))
				blend_pixel(surface, rect.x + x, bottom - y, outside, share);
			if (sides & (CORNERS_RIGHT | CORNERS_BOTTOM))
				blend_pixel(surface, right - x, bottom - y, outside, share);
		}
	}
}

static void stamp_coverage(uint32_t *to, const uint8_t *from, int count, const struct ink *ink)
{
#pragma GCC unroll 4
	for (int x = 0; x < count; x++)
		to[x] = ink->shades[from[x]];
}

static void stamp_colors(uint32_t *to, const uint8_t *from, int count, uint32_t background)
{
	for (int x = 0; x < count; x++, from += 4)
		to[x] = color_mix(background, 0, from[3]) +
			(from[2] << 16 | from[1] << 8 | from[0]);
}

void surface_stamp(struct surface *surface, struct rect clip, const struct sprite *sprite, int x,
		   int y, const struct ink *ink)
{
	struct rect place = { x + sprite->place.x, y + sprite->place.y, sprite->place.width,
			      sprite->place.height };
	struct rect area = surface_locate(surface, rect_intersect(place, clip));

	place = rotated(place, surface->width, surface->height, surface->degrees);
	for (int row = area.y; row < area.y + area.height; row++) {
		size_t first = (size_t)(row - place.y) * place.width + (area.x - place.x);
		uint32_t *to = surface_kept_row(surface, row) + area.x;

		if (sprite->colored)
			stamp_colors(to, sprite->bytes + first * 4, area.width, ink->shades[0]);
		else
			stamp_coverage(to, sprite->bytes + first, area.width, ink);
	}
}

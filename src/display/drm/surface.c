#include "display/drm/surface.h"

#include <math.h>
#include <string.h>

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

struct rect surface_bounds(const struct surface *surface)
{
	return (struct rect){ 0, 0, surface->width, surface->height };
}

static uint32_t *pixel_at(const struct surface *surface, int x, int y)
{
	return surface->pixels + (size_t)y * surface->width + x;
}

void surface_fill(struct surface *surface, struct rect rect, uint32_t color)
{
	struct rect area = rect_intersect(rect, surface_bounds(surface));
	uint32_t *first_row = pixel_at(surface, area.x, area.y);

	for (int x = 0; x < area.width; x++)
		first_row[x] = color;
	for (int y = 1; y < area.height; y++)
		memcpy(pixel_at(surface, area.x, area.y + y), first_row,
		       area.width * sizeof(color));
}

static void blend_pixel(struct surface *surface, int x, int y, uint32_t color, unsigned share)
{
	if (x >= 0 && x < surface->width && y >= 0 && y < surface->height)
		*pixel_at(surface, x, y) = color_mix(*pixel_at(surface, x, y), color, share);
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
	struct rect area = rect_intersect(rect_intersect(place, clip), surface_bounds(surface));

	for (int row = area.y; row < area.y + area.height; row++) {
		size_t first = (size_t)(row - place.y) * place.width + (area.x - place.x);
		uint32_t *to = pixel_at(surface, area.x, row);

		if (sprite->colored)
			stamp_colors(to, sprite->bytes + first * 4, area.width, ink->shades[0]);
		else
			stamp_coverage(to, sprite->bytes + first, area.width, ink);
	}
}

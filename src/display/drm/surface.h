/* Pixels in ordinary memory, and the few ways to draw on them. Colours are 0xRRGGBB. */
#pragma once

#include "base/util.h"

struct rect {
	int x, y, width, height;
};

/* All coordinates are upright, but the pixels lie as the panel scans them, so rotation is free. */
struct surface {
	uint32_t *pixels;
	size_t stride; /* pixels from one kept row to the next */
	int width, height;
	int degrees; /* 0, 90, 180 or 270, clockwise */
};

/* The picture of one character. */
struct sprite {
	struct rect place; /* within the box that it was made for */
	bool colored;	   /* four bytes a pixel, premultiplied BGRA; otherwise one, of coverage */
	uint8_t bytes[];
};

/* Every shade between a background (0) and a colour (255). */
struct ink {
	uint32_t shades[256];
};

enum corners { CORNERS_LEFT = 1, CORNERS_RIGHT = 2, CORNERS_TOP = 4, CORNERS_BOTTOM = 8 };
enum { CORNERS_ALL = CORNERS_LEFT | CORNERS_RIGHT };

bool rect_is_empty(struct rect rect);
bool rect_equal(struct rect a, struct rect b);
bool rect_contains(struct rect outer, struct rect inner);
struct rect rect_intersect(struct rect a, struct rect b);
struct rect rect_union(struct rect a, struct rect b);
struct rect rect_inset(struct rect rect, int by_x, int by_y);

/* `share` is how much of `to` there is, from 0 to 255. */
uint32_t color_mix(uint32_t from, uint32_t to, unsigned share);
void ink_init(struct ink *ink, uint32_t background, uint32_t color);

/* A new sprite is transparent. Free it with free(). */
struct sprite *sprite_create(struct rect place, bool colored);
size_t sprite_size(const struct sprite *sprite);
/* Replaces an upright sprite with one for a surface that is rotated. */
struct sprite *sprite_rotate(struct sprite *upright, int degrees);

/* `width` and `height` are upright. Free the pixels with free(). */
struct surface surface_create(int width, int height, int degrees);
struct rect surface_bounds(const struct surface *surface);
/* Where the pixels of a part of the surface are kept. */
struct rect surface_locate(const struct surface *surface, struct rect part);
uint32_t *surface_kept_row(const struct surface *surface, int y);
void surface_read_row(const struct surface *surface, int y, uint32_t *upright);
/* Cuts a few kept rows off `rest`, as much as can be filled or copied without holding the loop. */
struct rect surface_take_slice(const struct surface *surface, struct rect *rest);

/* These pass over what falls outside the surface. */
void surface_fill(struct surface *surface, struct rect rect, uint32_t color);
/* Paints `outside` over the corners on the given sides, a mask of enum corners. */
void surface_round(struct surface *surface, struct rect rect, int radius, unsigned sides,
		   uint32_t outside);
/* The sprite's box is at `x`, `y`. What is under it must be the ink's background. */
void surface_stamp(struct surface *surface, struct rect clip, const struct sprite *sprite, int x,
		   int y, const struct ink *ink);

/* What is really on the glass, stand-ins and light included, for the web page and snapshots. */
#pragma once

#include "content/frame.h"

enum { PICTURE_MAX_CELLS = 21 * 8, BITMAP_WIDTH = 128, BITMAP_PAGES = 8, PAGE_HEIGHT = 8 };

/* The dots of an OLED, as its chip holds them: a byte is a column of a page, with bit 0 on top. */
struct bitmap {
	unsigned height;
	uint8_t bytes[BITMAP_PAGES * BITMAP_WIDTH];
};

static inline bool bitmap_dot(const struct bitmap *bitmap, unsigned x, unsigned y)
{
	return bitmap->bytes[y / PAGE_HEIGHT * BITMAP_WIDTH + x] >> y % PAGE_HEIGHT & 1;
}

struct picture_cell {
	uint32_t character; /* the Unicode character that the dots show, stand-ins included */
	uint8_t dots[CELL_HEIGHT];
};

struct picture {
	unsigned light_percent; /* the backlight at this moment; 100 where there is none */

	/* A character module. A TFT has no columns, and its pixels are read apart. */
	unsigned columns, rows;
	struct picture_cell cells[PICTURE_MAX_CELLS]; /* row by row */
	struct cursor cursor;
	uint32_t color, background; /* 0xRRGGBB of a set dot, and of the lit glass */

	/* An OLED, when its height is not 0. It has the fields above too, but no dots in its cells.
	 */
	struct bitmap bitmap;

	unsigned width, height; /* of a TFT or the bitmap; 0 for a character module */
};

static inline bool picture_is_tft(const struct picture *picture)
{
	return picture->columns == 0;
}

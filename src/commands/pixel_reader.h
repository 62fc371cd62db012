/* What a pixel display showed at one moment, row by row, so that no whole copy is needed. */
#pragma once

#include <stdint.h>

struct pixel_reader {
	unsigned width, height;
	/*
	 * The next row, as upright 0xXXRRGGBB, valid until the next call. Each call does little
	 * work, and gives NULL if the row needs more.
	 */
	const uint32_t *(*next_row)(struct pixel_reader *reader);
	/* Must come before the display is destroyed. */
	void (*destroy)(struct pixel_reader *reader);
};

/*
 * A buffer that the display controller reads. On most SoCs its memory is write-combined, where a
 * read is very slow: so it is only ever written, in runs along its rows.
 */
#pragma once

#include "display/drm/surface.h"

enum pixel_format { PIXELS_XRGB8888, PIXELS_XBGR8888, PIXELS_RGB565 };

struct scanout {
	void *memory;
	size_t pitch; /* bytes from one row to the next */
	int width, height;
	enum pixel_format format;
};

/* Copies a part of an upright picture, turned clockwise by 0, 90, 180 or 270 degrees. */
void scanout_copy(const struct scanout *scanout, const struct surface *picture, struct rect part,
		  int degrees);
void scanout_clear(const struct scanout *scanout);

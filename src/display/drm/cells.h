/* Draws single cells. Each stays inside its own box, so that it can be drawn again alone. */
#pragma once

#include "config/settings.h"
#include "display/drm/sprites.h"

/* All that a cell's pixels depend on. It has no padding, so that memcmp() compares two. */
struct look {
	struct cell cell;
	uint16_t ends;	 /* enum corners: the sides on which a bar ends */
	uint16_t cursor; /* enum cursor_style */
};

struct brush {
	struct surface *surface;
	struct sprites *sprites;
	struct ink text;
	uint32_t accent; /* of bars */
};

/* `rom` gives ROM codes their meaning. */
struct look cell_look(const struct frame *frame, unsigned column, unsigned row, enum rom_kind rom);
/* The box must hold the background. */
void cell_draw(const struct brush *brush, const struct look *look, struct rect box);

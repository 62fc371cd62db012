/* Four data lines to emulated controllers. */
#pragma once

#include "display/glyphs/encoder.h"
#include "display/hd44780/bus.h"

struct bus *virtual_bus_create(struct clock *clock, const struct module *module, bool has_light);
/* What the emulated glass shows in a cell. `slots` only says what the glyphs stand for. */
struct picture_cell virtual_bus_cell(struct bus *bus, struct place place,
				     const struct glyph_slot slots[GLYPH_SLOTS]);

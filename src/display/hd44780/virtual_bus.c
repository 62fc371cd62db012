#include "display/hd44780/virtual_bus.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "display/hd44780/emulator.h"

/* The controller pulls up the data pins that nothing is connected to. */
enum { OPEN_PINS = 0x0f };

struct virtual_bus {
	struct bus bus;
	struct clock *clock;
	const struct module *module;
	struct emulator controllers[LCD_MAX_CONTROLLERS];
};

static struct virtual_bus *virtual_bus_of(struct bus *bus)
{
	return CONTAINER_OF(bus, struct virtual_bus, bus);
}

/* The controllers are as slow as the waits allow, so a wait that is too short would show. */
static int power_on(struct bus *bus, struct error *error)
{
	struct virtual_bus *emulated = virtual_bus_of(bus);
	const struct module *module = emulated->module;

	(void)error;
	for (unsigned i = 0; i < LCD_MAX_CONTROLLERS; i++)
		emulator_power_on(&emulated->controllers[i],
				  (unsigned)ceil(LCD_SLOWEST_KHZ / module->wait_scale),
				  module->kind == CONTROLLER_WS0010);
	return 0;
}

static int touch(struct bus *bus)
{
	(void)bus;
	return 0;
}

static int send_instruction(struct bus *bus, const struct instruction *instruction, size_t count)
{
	struct virtual_bus *emulated = virtual_bus_of(bus);
	struct emulator *lcd = &emulated->controllers[instruction->controller];
	uint64_t now_us = clock_now_us(emulated->clock);
	bool rs = instruction->access == LCD_WRITE_DATA;

	(void)count;
	emulator_write(lcd, rs, instruction->byte | OPEN_PINS, now_us);
	if (instruction->access != LCD_NIBBLE)
		emulator_write(lcd, rs, instruction->byte << 4 | OPEN_PINS, now_us);
	return 0;
}

static void destroy(struct bus *bus)
{
	free(virtual_bus_of(bus));
}

struct bus *virtual_bus_create(struct clock *clock, const struct module *module, bool has_light)
{
	static const struct bus_ops ops = { power_on, touch, send_instruction, NULL, destroy };
	struct virtual_bus *emulated = xcalloc(1, sizeof(*emulated));

	emulated->bus = (struct bus){ .ops = &ops, .batch = 1, .has_light = has_light };
	emulated->clock = clock;
	emulated->module = module;
	return &emulated->bus;
}

struct picture_cell virtual_bus_cell(struct bus *bus, struct place place,
				     const struct glyph_slot slots[GLYPH_SLOTS])
{
	struct virtual_bus *emulated = virtual_bus_of(bus);
	const struct emulator *lcd = &emulated->controllers[place.controller];
	uint8_t code = emulator_shown(lcd, place.address);
	struct picture_cell cell = glyphs_decode(emulated->module->rom, code, slots);

	if (code < LCD_GLYPH_CODES)
		memcpy(cell.dots, lcd->cgram + code % GLYPH_SLOTS * CELL_HEIGHT, CELL_HEIGHT);
	return cell;
}

#include "display/hd44780/emulator.h"

#include <string.h>

enum {
	DDRAM_CELLS = 2 * LCD_LINE_LENGTH,
	QUOTED_KHZ = 270,
	QUOTED_SHORT_US = 38,
	QUOTED_LONG_US = 1520,
	WS0010_CLEAR_US = 6200,
	WS0010_SYNC_NIBBLES = 5,
};

void emulator_power_on(struct emulator *lcd, unsigned khz, bool ws0010)
{
	struct emulator reset = { .khz = khz,
				  .ws0010 = ws0010,
				  .function = LCD_FUNCTION_8_BITS,
				  .entry_mode = LCD_ENTRY_INCREMENT,
				  .overruns = lcd->overruns };

	memset(reset.ddram, ' ', sizeof(reset.ddram));
	memcpy(reset.cgram, lcd->cgram, sizeof(reset.cgram));
	*lcd = reset;
}

static bool has_two_lines(const struct emulator *lcd)
{
	return lcd->function & LCD_FUNCTION_2_LINES;
}

static void work_for(struct emulator *lcd, unsigned quoted_us, uint64_t now_us)
{
	lcd->busy_until_us = now_us + (quoted_us * QUOTED_KHZ + lcd->khz - 1) / lcd->khz;
}

static void move_counter(struct emulator *lcd, bool forward)
{
	unsigned last =
		has_two_lines(lcd) ? LCD_SECOND_LINE + LCD_LINE_LENGTH - 1 : DDRAM_CELLS - 1;
	unsigned at = lcd->counter;

	if (lcd->counter_in_cgram)
		lcd->counter = (at + (forward ? 1 : LCD_CGRAM_SIZE - 1)) % LCD_CGRAM_SIZE;
	else if (at == (forward ? last : 0))
		lcd->counter = forward ? 0 : last;
	else if (has_two_lines(lcd) && at == (forward ? LCD_LINE_LENGTH - 1 : LCD_SECOND_LINE))
		lcd->counter = forward ? LCD_SECOND_LINE : LCD_LINE_LENGTH - 1;
	else
		lcd->counter = (forward ? at + 1 : at - 1) % sizeof(lcd->ddram);
}

static void shift_display(struct emulator *lcd, bool left)
{
	lcd->shift = (lcd->shift + (left ? 1 : DDRAM_CELLS - 1)) % DDRAM_CELLS;
}

static uint8_t *addressed(struct emulator *lcd)
{
	return (lcd->counter_in_cgram ? lcd->cgram : lcd->ddram) + lcd->counter;
}

static void write_data(struct emulator *lcd, uint8_t byte)
{
	bool forward = lcd->entry_mode & LCD_ENTRY_INCREMENT;

	*addressed(lcd) = byte;
	move_counter(lcd, forward);
	if (lcd->entry_mode & LCD_ENTRY_SHIFTS && !lcd->counter_in_cgram)
		shift_display(lcd, forward);
}

static void set_counter(struct emulator *lcd, uint8_t address, bool in_cgram)
{
	lcd->counter = address;
	lcd->counter_in_cgram = in_cgram;
}

static void go_home(struct emulator *lcd, bool clear, uint64_t now_us)
{
	set_counter(lcd, 0, false);
	lcd->shift = 0;
	work_for(lcd, QUOTED_LONG_US, now_us);
	if (!clear)
		return;
	memset(lcd->ddram, ' ', sizeof(lcd->ddram));
	lcd->entry_mode |= LCD_ENTRY_INCREMENT;
	if (lcd->ws0010)
		lcd->busy_until_us =
			now_us + WS0010_CLEAR_US * MIN(lcd->khz, LCD_SLOWEST_KHZ) / lcd->khz;
}

static void shift(struct emulator *lcd, uint8_t bits)
{
	/* On a WS0010 the two spare bits make this a choice of mode and power. */
	if (lcd->ws0010 && (bits & 0x03) == 0x03)
		return;
	if (bits & LCD_SHIFT_DISPLAY)
		shift_display(lcd, !(bits & LCD_SHIFT_RIGHT));
	else
		move_counter(lcd, bits & LCD_SHIFT_RIGHT);
}

/* The highest bit that is set names the instruction. */
static void execute(struct emulator *lcd, bool rs, uint8_t byte, uint64_t now_us)
{
	work_for(lcd, QUOTED_SHORT_US, now_us);
	if (rs)
		write_data(lcd, byte);
	else if (byte >= LCD_DDRAM_ADDRESS)
		set_counter(lcd, byte - LCD_DDRAM_ADDRESS, false);
	else if (byte >= LCD_CGRAM_ADDRESS)
		set_counter(lcd, byte - LCD_CGRAM_ADDRESS, true);
	else if (byte >= LCD_FUNCTION)
		lcd->function = byte - LCD_FUNCTION;
	else if (byte >= LCD_SHIFT)
		shift(lcd, byte - LCD_SHIFT);
	else if (byte >= LCD_CONTROL)
		lcd->control = byte - LCD_CONTROL;
	else if (byte >= LCD_ENTRY_MODE)
		lcd->entry_mode = byte - LCD_ENTRY_MODE;
	else if (byte)
		go_home(lcd, byte == LCD_CLEAR, now_us);
}

static bool is_too_soon(struct emulator *lcd, uint64_t now_us)
{
	bool busy = now_us < lcd->busy_until_us;

	lcd->overruns += busy;
	return busy;
}

void emulator_write(struct emulator *lcd, bool rs, uint8_t data, uint64_t now_us)
{
	if (is_too_soon(lcd, now_us))
		return;
	if (lcd->function & LCD_FUNCTION_8_BITS) {
		lcd->zero_nibbles = 0;
		execute(lcd, rs, data, now_us);
		return;
	}
	lcd->zero_nibbles = rs || data >> 4 ? 0 : lcd->zero_nibbles + 1;
	if (lcd->ws0010 && lcd->zero_nibbles >= WS0010_SYNC_NIBBLES)
		lcd->lower_half_next = false;
	if (lcd->lower_half_next)
		execute(lcd, rs, (lcd->transfer & 0xf0) | data >> 4, now_us);
	lcd->transfer = data;
	lcd->lower_half_next = !lcd->lower_half_next;
}

uint8_t emulator_read(struct emulator *lcd, bool rs, uint64_t now_us)
{
	bool whole = lcd->function & LCD_FUNCTION_8_BITS, lower = lcd->lower_half_next;

	if (rs && is_too_soon(lcd, now_us))
		return 0xff;
	if (!lower)
		lcd->transfer = rs ? *addressed(lcd)
				   : (now_us < lcd->busy_until_us ? LCD_BUSY : 0) | lcd->counter;
	lcd->lower_half_next = !whole && !lower;
	if (rs && !lcd->lower_half_next) {
		move_counter(lcd, lcd->entry_mode & LCD_ENTRY_INCREMENT);
		work_for(lcd, QUOTED_SHORT_US, now_us);
	}
	return lower ? lcd->transfer << 4 : lcd->transfer;
}

uint8_t emulator_shown(const struct emulator *lcd, uint8_t address)
{
	unsigned line = address & LCD_SECOND_LINE, column = address - line;

	if (!(lcd->control & LCD_CONTROL_ON) || (line && !has_two_lines(lcd)))
		return ' ';
	return lcd->ddram[line + (column + lcd->shift) %
					 (has_two_lines(lcd) ? LCD_LINE_LENGTH : DDRAM_CELLS)];
}

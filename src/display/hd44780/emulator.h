/* An HD44780 as its datasheets describe it, seen from its pins. No I/O; time is an argument. */
#pragma once

#include "display/hd44780/instruction.h"

struct emulator {
	unsigned khz;
	bool ws0010;

	uint8_t ddram[128], cgram[LCD_CGRAM_SIZE];
	uint8_t counter;
	bool counter_in_cgram;
	uint8_t function, control, entry_mode; /* the bits of the last such instruction */
	unsigned shift;			       /* cells to the left, modulo 80 */
	uint64_t busy_until_us;
	unsigned overruns; /* accesses that were lost because they came too soon */

	/* With four data lines. */
	bool lower_half_next;
	uint8_t transfer; /* the byte that is half written or half read */
	unsigned zero_nibbles;
};

/* The state after the internal reset. CGRAM keeps what it holds. */
void emulator_power_on(struct emulator *lcd, unsigned khz, bool ws0010);
/* One pulse of E. `data` and the result are the levels of D7 to D0. */
void emulator_write(struct emulator *lcd, bool rs, uint8_t data, uint64_t now_us);
uint8_t emulator_read(struct emulator *lcd, bool rs, uint64_t now_us);
/* The code that shows in the place that has `address` while the display is not shifted. */
uint8_t emulator_shown(const struct emulator *lcd, uint8_t address);

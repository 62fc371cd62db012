/* The controller's eleven instructions, and how long they take. */
#pragma once

#include "base/util.h"

/* Eight go to the instruction register. Each is followed by the bits that it takes. */
enum {
	LCD_CLEAR = 0x01,
	LCD_HOME = 0x02,

	LCD_ENTRY_MODE = 0x04,
	LCD_ENTRY_INCREMENT = 0x02,
	LCD_ENTRY_SHIFTS = 0x01,

	LCD_CONTROL = 0x08,
	LCD_CONTROL_ON = 0x04,
	LCD_CONTROL_UNDERLINE = 0x02,
	LCD_CONTROL_BLINK = 0x01,

	LCD_SHIFT = 0x10,
	LCD_SHIFT_DISPLAY = 0x08,
	LCD_SHIFT_RIGHT = 0x04,

	LCD_FUNCTION = 0x20,
	LCD_FUNCTION_8_BITS = 0x10,
	LCD_FUNCTION_2_LINES = 0x08,

	LCD_CGRAM_ADDRESS = 0x40,
	LCD_DDRAM_ADDRESS = 0x80,
};

/* The other three are told apart by RS and R/W. */
enum lcd_access {
	LCD_COMMAND,
	LCD_NIBBLE, /* one pulse with a command's upper half, whatever the width of the bus */
	LCD_WRITE_DATA,
	LCD_READ_DATA,
	LCD_READ_STATUS, /* gives LCD_BUSY and the address counter */
};

enum {
	LCD_BUSY = 0x80,
	LCD_DOTS_MASK = 0x1f,
	LCD_CGRAM_SIZE = 64,
	LCD_GLYPH_CODES = 16,	/* codes 8 to 15 mirror the eight glyphs */
	LCD_SECOND_LINE = 0x40, /* its first DDRAM address */
	LCD_LINE_LENGTH = 40,	/* in two-line mode; the single line is twice as long */
	LCD_MAX_CONTROLLERS = 2,
	LCD_ADDRESS_UNKNOWN = 0xff,
};

/*
 * The datasheets quote 38 us and 1.52 ms at 270 kHz, but let the oscillator run from 190 to
 * 350 kHz. These are the times at 190 kHz. They also cover the CS0826-D's 40 us and 1.64 ms.
 */
enum { LCD_SLOWEST_KHZ = 190, LCD_FASTEST_KHZ = 350, LCD_SHORT_US = 54, LCD_LONG_US = 2160 };

struct instruction {
	uint8_t access;	    /* enum lcd_access */
	uint8_t controller; /* 1 is the lower half of a 40x4 */
	uint8_t byte;	    /* for LCD_READ_DATA, what ought to come back */
	uint8_t mask;	    /* the bits that count in that */
	uint8_t address;    /* where the address counter ends up, or LCD_ADDRESS_UNKNOWN */
	bool timed;	    /* the busy flag cannot be read after it */
	uint32_t wait_us;   /* its execution time at worst */
};

/* The controllers' character ROMs. */
#pragma once

#include "config/settings.h"

/* No ROM character has this code: 0 to 15 are the glyph slots. */
enum { ROM_LACKS = 0 };

/* The code of a character, or of one that looks the same, or ROM_LACKS. */
uint8_t rom_code(enum rom_kind rom, uint32_t character);
/* A blank for a code that shows nothing. */
uint32_t rom_character(enum rom_kind rom, uint8_t code);

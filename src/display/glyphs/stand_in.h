/* What to show for a character that has neither a ROM code nor a glyph slot. */
#pragma once

#include "config/settings.h"

/* What a reader loses by a stand-in, from least to most. */
enum loss {
	LOSS_STYLE,   /* nearly the same shape, or the capital of a small letter */
	LOSS_ACCENT,  /* é as e, п as n */
	LOSS_SHAPE,   /* € as E, ж as z */
	LOSS_MEANING, /* '?' */
	LOSS_PICTURE, /* a hole in a bar or a large digit */
};

struct stand_in {
	uint8_t code; /* in the ROM */
	enum loss loss;
};

struct stand_in stand_in_for(enum rom_kind rom, uint32_t character);

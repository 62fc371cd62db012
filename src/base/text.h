/* Text as a display shows it: one Unicode character for each cell. */
#pragma once

#include "base/util.h"

/* A character with this bit is a ROM code in its low byte, to be shown unchanged. */
#define TEXT_ROM_CODE UINT32_C(0x80000000)

/* A zeroed one is empty. */
struct text {
	uint32_t *characters;
	size_t length;
};

/*
 * Reads UTF-8, and each byte that is not valid UTF-8 as Latin-1. A letter and its accents are
 * composed into one character, a control character becomes a blank, and what takes no room
 * (variation selectors, joiners, accents that do not compose) is dropped.
 */
struct text text_from_bytes(const char *bytes, size_t length);
struct text text_from_string(const char *string);
bool text_equal(const struct text *a, const struct text *b);
void text_release(struct text *text);

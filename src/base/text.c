#include "base/text.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "base/utf8.h"

enum { FIRST_COMBINING_MARK = 0x300, LONGEST_DECOMPOSITION = 4 };

static bool takes_no_room(uint32_t character)
{
	if (character < 0x80)
		return false;
	utf8proc_category_t category = utf8proc_category(character);
	bool skin_tone = character >= 0x1f3fb && character <= 0x1f3ff;

	return skin_tone || category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_ME ||
	       category == UTF8PROC_CATEGORY_CF;
}

/* Merges `mark` into `*base` if Unicode has one character for the pair. */
static bool compose(uint32_t *base, uint32_t mark)
{
	utf8proc_int32_t pair[LONGEST_DECOMPOSITION] = { *base, mark };

	if (mark < FIRST_COMBINING_MARK ||
	    utf8proc_normalize_utf32(pair, 2, UTF8PROC_COMPOSE | UTF8PROC_STABLE) != 1)
		return false;
	*base = pair[0];
	return true;
}

struct text text_from_bytes(const char *bytes, size_t length)
{
	struct text text = { .characters = xreallocarray(NULL, length, sizeof(uint32_t)) };

	for (size_t at = 0, used; at < length; at += used) {
		uint32_t character;

		used = utf8_decode(bytes + at, length - at, &character);
		if (!used) {
			character = (uint8_t)bytes[at];
			used = 1;
		}
		if (is_control_character(character) || character == 0x2028 || character == 0x2029)
			character = ' ';
		if (text.length && compose(&text.characters[text.length - 1], character))
			continue;
		if (!takes_no_room(character))
			text.characters[text.length++] = character;
	}
	if (text.length < length)
		text.characters = xreallocarray(text.characters, text.length, sizeof(uint32_t));
	return text;
}

struct text text_from_string(const char *string)
{
	return text_from_bytes(string, strlen(string));
}

bool text_equal(const struct text *a, const struct text *b)
{
	return a->length == b->length &&
	       (!a->length || !memcmp(a->characters, b->characters, a->length * sizeof(uint32_t)));
}

void text_release(struct text *text)
{
	free(text->characters);
	*text = (struct text){ 0 };
}

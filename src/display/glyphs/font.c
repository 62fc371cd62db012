#include "display/glyphs/font.h"

#include <stdlib.h>

#include "display/glyphs/alike.h"
#include "display/glyphs/font_table.h"

static int compare(const void *key, const void *element)
{
	uint32_t wanted = *(const uint32_t *)key;
	const struct font_entry *entry = element;

	return (wanted > entry->character) - (wanted < entry->character);
}

static const uint8_t *find(uint32_t character)
{
	const struct font_entry *entry =
		bsearch(&character, font_table, font_table_length, sizeof(*entry), compare);

	return entry ? entry->dots : NULL;
}

const uint8_t *font_glyph(uint32_t character)
{
	const uint8_t *dots = find(character);

	if (dots)
		return dots;
	struct alike alike = alike_group(character);

	for (size_t i = 0; !dots && i < alike.count; i++)
		dots = find(alike.characters[i]);
	return dots;
}

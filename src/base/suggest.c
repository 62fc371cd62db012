#include "base/suggest.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_WORD = 64 };

/*
 * Insertions, deletions, replacements and swaps of neighbours, by Hyyrö's form of Myers' algorithm.
 * A column of the usual table is two masks: where it rises by one from the row above, and where it
 * falls. `places` has the rows of each letter of the word, and `rows` has them all.
 */
static size_t count_edits(const uint64_t *places, uint64_t rows, const char *other)
{
	uint64_t rises = rows, falls = 0, as_diagonal = 0, matched_before = 0;
	size_t length = strnlen(other, LONGEST_WORD);

	for (size_t i = 0; i < length; i++) {
		uint64_t matches = places[tolower((unsigned char)other[i])];
		uint64_t swaps = (~as_diagonal & matches) << 1 & matched_before;

		as_diagonal = (((matches & rises) + rises) ^ rises) | matches | falls | swaps;
		uint64_t above_left = (falls | ~(as_diagonal | rises)) << 1 | 1;
		uint64_t below_left = (as_diagonal & rises) << 1;

		rises = below_left | ~(as_diagonal | above_left);
		falls = above_left & as_diagonal;
		matched_before = matches;
	}
	return length + __builtin_popcountll(rises & rows) - __builtin_popcountll(falls & rows);
}

const char *suggest_nearest(const char *word, const char *const *known, size_t count)
{
	const char *nearest = NULL;
	size_t fewest = strlen(word) / 2 + 1;
	uint64_t places[UINT8_MAX + 1] = { 0 }, rows = 0;

	for (size_t i = 0; i < LONGEST_WORD && word[i]; i++) {
		places[tolower((unsigned char)word[i])] |= UINT64_C(1) << i;
		rows |= UINT64_C(1) << i;
	}
	for (size_t i = 0; i < count; i++) {
		size_t edits = count_edits(places, rows, known[i]);

		if (edits < fewest) {
			fewest = edits;
			nearest = known[i];
		}
	}
	return nearest;
}

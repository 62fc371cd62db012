#include "base/suggest.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_WORD = 64 };

static bool same_letter(char a, char b)
{
	return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, replacements and swaps of neighbours. */
static size_t count_edits(const char *a, const char *b)
{
	size_t a_length = strnlen(a, LONGEST_WORD), b_length = strnlen(b, LONGEST_WORD);
	uint8_t edits[LONGEST_WORD + 1][LONGEST_WORD + 1] = { 0 };

	for (size_t i = 0; i <= a_length; i++) {
		for (size_t j = 0; j <= b_length; j++) {
			int best = MAX(i, j);

			if (i && j) {
				best = edits[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]);
				best = MIN(best, MIN(edits[i - 1][j], edits[i][j - 1]) + 1);
			}
			if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
			    same_letter(a[i - 2], b[j - 1]))
				best = MIN(best, edits[i - 2][j - 2] + 1);
			edits[i][j] = best;
		}
	}
	return edits[a_length][b_length];
}

const char *suggest_nearest(const char *word, const char *const *known, size_t count)
{
	const char *nearest = NULL;
	size_t fewest = strlen(word) / 2 + 1;

	for (size_t i = 0; i < count; i++) {
		size_t edits = count_edits(word, known[i]);

		if (edits < fewest) {
			fewest = edits;
			nearest = known[i];
		}
	}
	return nearest;
}

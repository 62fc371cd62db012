/* Comparing layouts, and which part of one is on show when. layout_build.c fills them. */
#include "content/layout.h"

#include <stdlib.h>
#include <string.h>

#include "base/quota.h"

/* Before a row starts to scroll, and again at its end. */
#define REST_US SECOND_US
#define SHORTEST_SHEET_US (3 * SECOND_US)

enum { DIGESTED_IN_A_STEP = 2048 };

void layout_release(struct layout *layout)
{
	for (size_t i = 0; i < layout->row_count; i++)
		free(layout->rows[i].marks);
	free(layout->rows);
	free(layout->glyphs);
	*layout = (struct layout){ .options = layout->options };
}

/* Where the character's glyph is, or belongs. */
static size_t glyph_place(const struct layout *layout, uint32_t character)
{
	size_t low = 0, high = layout->glyph_count;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (layout->glyphs[middle].character < character)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

const struct layout_glyph *layout_find_glyph(const struct layout *layout, uint32_t character)
{
	size_t at = glyph_place(layout, character);
	bool found = at < layout->glyph_count && layout->glyphs[at].character == character;

	return found ? &layout->glyphs[at] : NULL;
}

void layout_add_glyph(struct layout *layout, const struct layout_glyph *glyph)
{
	size_t at = glyph_place(layout, glyph->character);

	if (layout_find_glyph(layout, glyph->character))
		return;
	layout->glyphs = xreallocarray(layout->glyphs, layout->glyph_count + 1, sizeof(*glyph));
	memmove(layout->glyphs + at + 1, layout->glyphs + at,
		(layout->glyph_count++ - at) * sizeof(*glyph));
	layout->glyphs[at] = *glyph;
}

size_t layout_memory_bytes(const struct layout *layout)
{
	size_t bytes = heap_bytes(layout->glyph_count * sizeof(struct layout_glyph)) +
		       heap_bytes(layout->row_capacity * sizeof(struct layout_row));

	for (size_t i = 0; i < layout->row_count; i++)
		bytes += heap_bytes(layout->rows[i].length * sizeof(struct mark));
	return bytes;
}

/* Each step can be undone, so two runs of numbers that differ in just one never hash alike. */
static void mix(uint64_t *hash, uint64_t number)
{
	*hash = ((*hash ^ number) + 1) * UINT64_C(0x9e3779b97f4a7c15);
	*hash ^= *hash >> 32;
}

static bool is_wording(struct mark mark)
{
	return mark.kind == MARK_CHARACTER &&
	       (mark.value > '9' || !strchr(" +-.,0123456789", mark.value));
}

bool layout_digest_step(struct layout *layout)
{
	if (layout->digested_row == layout->row_count)
		return false;
	const struct layout_row *row = &layout->rows[layout->digested_row];
	size_t end = MIN(layout->digested_column + DIGESTED_IN_A_STEP, row->length);
	struct layout_digest digest = layout->digest;

	for (size_t i = layout->digested_column; i < end; i++) {
		struct mark mark = row->marks[i];

		mix(&digest.whole, (uint64_t)mark.value << 8 | mark.kind << 4 | mark.size);
		if (is_wording(mark))
			mix(&digest.wording, mark.value);
	}
	layout->digested_column = end;
	if (end == row->length) {
		mix(&digest.whole, (uint64_t)row->length << 8 | row->align);
		mix(&digest.wording, '\n');
		layout->digested_row++;
		layout->digested_column = 0;
	}
	layout->digest = digest;
	return true;
}

struct layout_digest layout_digest(const struct layout *layout)
{
	struct layout copy = *layout;

	while (layout_digest_step(&copy))
		;
	struct layout_digest digest = copy.digest;

	mix(&digest.whole, layout->duration_us);
	mix(&digest.whole, (uint64_t)layout->color << 32 | layout->background);
	mix(&digest.whole, layout->glyph_count << 1 | layout->cut);
	for (size_t i = 0; i < layout->glyph_count; i++) {
		const struct layout_glyph *glyph = &layout->glyphs[i];

		mix(&digest.whole, (uint64_t)glyph->character << 32 | (uint32_t)glyph->rom_code);
		for (size_t row = 0; row < CELL_HEIGHT; row++)
			mix(&digest.whole, glyph->dots[row]);
	}
	return digest;
}

struct sheet {
	size_t steps;	  /* that its longest row scrolls */
	uint64_t pass_us; /* for those, with both rests */
	uint64_t stay_us;
};

static size_t sheet_count(const struct layout *layout)
{
	return MAX((layout->row_count + layout->options->rows - 1) / layout->options->rows, 1);
}

static uint64_t rest_us(const struct layout *layout)
{
	return MAX(REST_US, layout->options->step_us);
}

static struct sheet measure_sheet(const struct layout *layout, size_t index)
{
	const struct layout_options *options = layout->options;
	size_t end = MIN((index + 1) * options->rows, layout->row_count), widest = options->columns;
	uint64_t turn_us = layout->duration_us ? layout->duration_us : options->turn_us;
	size_t count = sheet_count(layout);
	struct sheet sheet = { 0 };

	for (size_t i = index * options->rows; i < end; i++)
		widest = MAX(widest, layout->rows[i].length);
	if (widest > options->columns && options->step_us && !layout->cut) {
		sheet.steps = widest - options->columns;
		sheet.pass_us = 2 * rest_us(layout) + (sheet.steps - 1) * options->step_us;
	}
	sheet.stay_us = sheet.pass_us;
	if (count > 1)
		sheet.stay_us =
			MAX(sheet.pass_us, MAX(SHORTEST_SHEET_US, (turn_us + count - 1) / count));
	return sheet;
}

uint64_t layout_reading_time_us(const struct layout *layout)
{
	uint64_t total_us = 0;

	for (size_t i = 0; i < sheet_count(layout); i++)
		total_us += measure_sheet(layout, i).stay_us;
	return total_us;
}

/* Sets the offset, and returns the time on the sheet at which that next changes. */
static uint64_t scroll_sheet(const struct layout *layout, const struct sheet *sheet, uint64_t at_us,
			     size_t *offset)
{
	if (!sheet->steps)
		return sheet->stay_us;
	/* The last pass that fits rests until the sheet goes, so that none is broken off. */
	uint64_t last_pass = sheet->stay_us / sheet->pass_us - 1;
	uint64_t pass = MIN(at_us / sheet->pass_us, last_pass);
	uint64_t moves_at_us = pass * sheet->pass_us + rest_us(layout);

	if (at_us >= moves_at_us)
		*offset = MIN((at_us - moves_at_us) / layout->options->step_us + 1, sheet->steps);
	if (*offset < sheet->steps)
		return moves_at_us + *offset * layout->options->step_us;
	return pass == last_pass ? sheet->stay_us : (pass + 1) * sheet->pass_us;
}

struct layout_view layout_view(const struct layout *layout, uint64_t shown_for_us)
{
	struct layout_view view = { .changes_at_us = NEVER };
	uint64_t cycle_us = layout_reading_time_us(layout);

	if (!cycle_us)
		return view;
	uint64_t at_us = shown_for_us % cycle_us;
	struct sheet sheet = measure_sheet(layout, 0);

	for (size_t index = 1; at_us >= sheet.stay_us; index++) {
		at_us -= sheet.stay_us;
		view.first_row += layout->options->rows;
		sheet = measure_sheet(layout, index);
	}
	view.changes_at_us =
		shown_for_us - at_us + scroll_sheet(layout, &sheet, at_us, &view.offset);
	return view;
}

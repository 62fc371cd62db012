/* Lines -> rows of marks: bars, sparklines, large digits and wrapping. */
#include "content/layout.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/spelling.h"
#include "content/big.h"

enum { TALLEST_BIG = 4, LOWEST_SPARK = CELL_FULL / CELL_HEIGHT, FIRST_JAMO = 0x1100 };
enum { CHARACTERS_IN_A_STEP = 256 };

static struct mark mark_of(enum mark_kind kind, uint32_t value)
{
	return (struct mark){ .kind = kind, .value = value };
}

static bool is_blank(struct mark mark)
{
	return mark.kind == MARK_CHARACTER && mark.value == ' ';
}

/* Takes over the row's marks. */
static void append_row(struct layout *layout, struct layout_row row)
{
	if (layout->row_count == layout->row_capacity) {
		layout->row_capacity = MAX(2 * layout->row_count, 2);
		layout->rows =
			xreallocarray(layout->rows, layout->row_capacity, sizeof(*layout->rows));
	}
	layout->rows[layout->row_count++] = row;
}

/* 0 to 1. Halving keeps the differences of huge numbers finite. */
static double share_of_range(double sample, double min, double max)
{
	double share = (sample / 2 - min / 2) / (max / 2 - min / 2);

	return isnan(share) ? 0.5 : fmin(fmax(share, 0), 1);
}

static void fill_bar(struct mark *marks, size_t width, const struct piece *bar)
{
	double share = share_of_range(bar->samples[0], bar->min, bar->max);
	size_t left = lround(share * width * CELL_FULL);

	for (size_t i = 0; i < width; i++) {
		marks[i] = mark_of(MARK_BAR, MIN(left, CELL_FULL));
		left -= marks[i].value;
	}
}

/* The newest sample is at the right. The lowest still shows, as one row of dots. */
static void fill_spark(struct mark *marks, size_t width, const struct piece *spark)
{
	size_t count = MIN(width, spark->sample_count);
	double min = spark->min, max = spark->max;

	memset(marks, 0, width * sizeof(*marks));
	if (!count)
		return;
	const double *samples = spark->samples + spark->sample_count - count;

	for (size_t i = 0; i < count; i++) {
		min = isnan(spark->min) ? fmin(min, fmin(samples[i], spark->max)) : min;
		max = isnan(spark->max) ? fmax(max, fmax(samples[i], spark->min)) : max;
	}
	for (size_t i = 0; i < count; i++) {
		if (isnan(samples[i]))
			continue;
		long level =
			lround(share_of_range(samples[i], min, max) * (CELL_FULL - LOWEST_SPARK));

		marks[width - count + i] = mark_of(MARK_SPARK, LOWEST_SPARK + level);
	}
}

/* Whether the character takes one cell by itself, as all do that come before Hangul's jamo. */
static bool is_plain(const struct text *text, size_t at)
{
	return text->characters[at] < FIRST_JAMO &&
	       (at + 1 == text->length || text->characters[at + 1] < FIRST_JAMO);
}

/* Goes on in the draft's text: counts cells, and writes their marks unless `marks` is NULL. */
static void lay_out_text(const struct layout *layout, struct line_draft *draft, struct mark *marks)
{
	const struct text *text = &draft->line.pieces[draft->piece].text;
	bool pixel_display = layout->options->pixel_display;
	size_t at = draft->at, cells = draft->cells;
	uint32_t previous = draft->previous;

	for (size_t end = MIN(at + CHARACTERS_IN_A_STEP, text->length); at < end;) {
		bool plain = is_plain(text, at);
		uint32_t character = plain ? text->characters[at++] : text_next_cluster(text, &at);
		unsigned width = plain ? 1 : spelling_of(character, previous, pixel_display).length;

		if (width > 1 && layout_find_glyph(layout, character))
			width = 1;
		for (unsigned i = 0; marks && i < width; i++)
			marks[cells + i] = (struct mark){ character, MARK_CHARACTER,
							  width > 1 ? width - i : 0 };
		cells += width;
		previous = character;
	}
	draft->at = at;
	draft->cells = cells;
	draft->previous = previous;
}

static void fill_without_text(struct mark *marks, size_t width, const struct piece *piece)
{
	if (piece->kind == PIECE_BAR) {
		fill_bar(marks, width, piece);
	} else if (piece->kind == PIECE_SPARK) {
		fill_spark(marks, width, piece);
	} else {
		for (size_t i = 0; i < width; i++)
			marks[i] = mark_of(MARK_CHARACTER, ' ');
	}
}

/* Each piece is gone through twice: to measure it, and to fill its part of the marks. */
static void work_on_piece(const struct layout *layout, struct line_draft *draft)
{
	const struct piece *piece = &draft->line.pieces[draft->piece];
	struct mark *marks = draft->marks ? draft->marks + draft->filled : NULL;
	size_t *width = &draft->widths[draft->piece];

	if (piece->kind == PIECE_TEXT) {
		lay_out_text(layout, draft, marks);
		if (draft->at < piece->text.length)
			return;
	} else if (marks) {
		fill_without_text(marks, *width, piece);
	}
	if (marks)
		draft->filled += *width;
	else
		*width = piece->kind == PIECE_TEXT ? draft->cells : piece->width;
	draft->piece++;
	draft->at = draft->cells = draft->previous = 0;
}

/* The cells that pieces without a width have yet to share. */
struct room {
	size_t cells, takers;
};

static bool takes_room(const struct piece *piece)
{
	return piece->kind != PIECE_TEXT && !piece->width;
}

/* A bar or a sparkline gets a cell even where none is left; a gap may close. */
static size_t take_share(const struct piece *piece, struct room *room)
{
	size_t width = room->cells / MAX(room->takers, 1);

	if (piece->tight)
		width = MIN(width, piece->sample_count);
	room->cells -= width;
	room->takers--;
	return piece->kind == PIECE_GAP ? width : MAX(width, 1);
}

/* Gives the pieces without a width theirs, and returns the sum of all. */
static size_t share_room(const struct layout *layout, const struct line *line, size_t *widths)
{
	/* How wide large characters are is not known yet, so gaps leave them the room. */
	struct room room = { .cells = line->big ? 0 : layout->options->columns };
	size_t length = 0;

	for (size_t i = 0; i < line->count; i++) {
		room.takers += takes_room(&line->pieces[i]);
		room.cells -= MIN(room.cells, widths[i]);
	}
	for (size_t i = 0; i < line->count; i++) {
		if (takes_room(&line->pieces[i]))
			widths[i] = take_share(&line->pieces[i], &room);
		length += widths[i];
	}
	return length;
}

void line_draft_release(struct line_draft *draft)
{
	free(draft->widths);
	free(draft->marks);
	*draft = (struct line_draft){ 0 };
}

/* Blanks past the edge are no reason to scroll. Returns whether there may be more of them. */
static bool trim_blanks(const struct layout *layout, struct line_draft *draft)
{
	for (unsigned i = 0; i < CHARACTERS_IN_A_STEP; i++, draft->length--) {
		if (draft->length <= layout->options->columns ||
		    !is_blank(draft->marks[draft->length - 1]))
			return false;
	}
	return true;
}

bool layout_add_line_step(struct layout *layout, struct line_draft *draft)
{
	const struct line *line = &draft->line;

	if (!draft->widths)
		draft->widths = xcalloc(line->count, sizeof(*draft->widths));
	if (draft->piece < line->count) {
		work_on_piece(layout, draft);
		return true;
	}
	if (!draft->marks && (draft->length = share_room(layout, line, draft->widths))) {
		draft->marks = xreallocarray(NULL, draft->length, sizeof(struct mark));
		draft->piece = 0;
		return true;
	}
	if (trim_blanks(layout, draft))
		return true;
	if (draft->length < draft->filled)
		draft->marks = xshrink(draft->marks, draft->length * sizeof(struct mark));
	append_row(layout,
		   (struct layout_row){ draft->marks, draft->length, line->align, line->big });
	draft->marks = NULL;
	line_draft_release(draft);
	return false;
}

void layout_add_line(struct layout *layout, const struct line *line)
{
	struct line_draft draft = { .line = *line };

	while (layout_add_line_step(layout, &draft))
		;
}

void layout_add_text(struct layout *layout, const char *bytes, size_t length, enum alignment align)
{
	struct piece piece = { .kind = PIECE_TEXT, .text = text_from_bytes(bytes, length) };

	layout_add_line(layout, &(struct line){ .pieces = &piece, .count = 1, .align = align });
	text_release(&piece.text);
}

static void append_marks(struct layout *layout, const struct mark *marks, size_t length,
			 enum alignment align)
{
	struct layout_row row = { .length = length, .align = align };

	if (length)
		row.marks = memcpy(xreallocarray(NULL, length, sizeof(*marks)), marks,
				   length * sizeof(*marks));
	append_row(layout, row);
}

void layout_copy_row(struct layout *layout, const struct layout_row *row)
{
	append_marks(layout, row->marks, row->length, row->align);
}

/* Replaces the rows of `layout` with those of `draft`, which must hold nothing else. */
static void adopt_rows(struct layout *layout, struct layout *draft)
{
	struct layout old = { .rows = layout->rows, .row_count = layout->row_count };

	layout->rows = draft->rows;
	layout->row_count = draft->row_count;
	layout->row_capacity = draft->row_capacity;
	layout_release(&old);
}

/* The end of the last word that fits in a row that begins at `start`; `start` if none does. */
static size_t find_break(const struct layout_row *line, size_t start, size_t columns)
{
	size_t end = MIN(start + columns, line->length);

	while (end > start && end < line->length && !is_blank(line->marks[end]))
		end--;
	while (end > start && is_blank(line->marks[end - 1]))
		end--;
	return end;
}

static void wrap_if_it_fits(struct layout *layout)
{
	const struct layout_row *line = &layout->rows[0];
	struct layout draft = { 0 };

	for (size_t start = 0; start < line->length;) {
		size_t end = find_break(line, start, layout->options->columns);

		if (end == start || draft.row_count == layout->options->rows) {
			layout_release(&draft);
			return;
		}
		append_marks(&draft, line->marks + start, end - start, line->align);
		for (start = end; start < line->length && is_blank(line->marks[start]);)
			start++;
	}
	adopt_rows(layout, &draft);
}

static unsigned large_width(struct mark mark, unsigned height)
{
	return mark.kind == MARK_CHARACTER ? big_width(mark.value, height) : 0;
}

/* Returns the width of the enlarged line, and writes it to `marks` unless that is NULL. */
static size_t enlarge(const struct layout_row *line, unsigned height, struct mark *marks)
{
	size_t at = 0;

	for (size_t i = 0; i < line->length; i++) {
		struct mark mark = line->marks[i];
		unsigned width = large_width(mark, height);

		if (marks && width)
			marks[at] = (struct mark){ mark.value, MARK_BIG, height };
		else if (marks)
			marks[at] = mark;
		at += MAX(width, 1);
	}
	return at;
}

static bool has_digit(const struct layout_row *line, unsigned height)
{
	for (size_t i = 0; i < line->length; i++) {
		if (large_width(line->marks[i], height) > 1)
			return true;
	}
	return false;
}

static void move_row(struct layout *draft, struct layout_row *row)
{
	append_row(draft, *row);
	row->marks = NULL;
}

/* A line that is too wide stays ordinary text. It keeps its rows, so that no other line moves. */
static void append_big(struct layout *draft, struct layout_row *line, unsigned height)
{
	size_t columns = draft->options->columns;
	size_t width = line->length > columns ? line->length : enlarge(line, height, NULL);

	if (width > columns || !has_digit(line, height)) {
		move_row(draft, line);
	} else {
		struct mark *marks = xcalloc(width, sizeof(*marks));

		enlarge(line, height, marks);
		append_row(draft, (struct layout_row){ marks, width, .align = line->align });
	}
	for (unsigned i = 1; i < height; i++)
		append_row(draft, (struct layout_row){ .align = line->align });
}

/* The big lines share the rows that the others leave. */
static void enlarge_big_lines(struct layout *layout)
{
	size_t big_count = 0;

	for (size_t i = 0; i < layout->row_count; i++)
		big_count += layout->rows[i].big;
	if (!big_count || layout->row_count + big_count > layout->options->rows)
		return;
	size_t height = 1 + (layout->options->rows - layout->row_count) / big_count;
	struct layout draft = { .options = layout->options };

	for (size_t i = 0; i < layout->row_count; i++) {
		struct layout_row *line = &layout->rows[i];

		if (line->big)
			append_big(&draft, line, MIN(height, TALLEST_BIG));
		else
			move_row(&draft, line);
	}
	adopt_rows(layout, &draft);
}

static bool is_blank_row(const struct layout_row *row)
{
	for (size_t i = row->length; i--;) {
		if (!is_blank(row->marks[i]))
			return false;
	}
	return true;
}

void layout_finish(struct layout *layout)
{
	/* Blank rows past the bottom are no reason for another sheet. */
	while (layout->row_count > layout->options->rows &&
	       is_blank_row(&layout->rows[layout->row_count - 1]))
		free(layout->rows[--layout->row_count].marks);
	enlarge_big_lines(layout);
	if (layout->row_count == 1 && layout->rows[0].length > layout->options->columns)
		wrap_if_it_fits(layout);
	if (layout->row_capacity > layout->row_count)
		layout->rows = xshrink(layout->rows, layout->row_count * sizeof(*layout->rows));
	layout->row_capacity = layout->row_count;
}

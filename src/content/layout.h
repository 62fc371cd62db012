/*
 * The lines of a document, a template or a notification, laid out for one size of display.
 * Rows that outnumber the display's are shown a sheet (one displayful) at a time, and a row that is
 * too wide scrolls.
 */
#pragma once

#include "content/frame.h"

/* What a layout needs to know of the display. */
struct layout_options {
	unsigned columns, rows;
	uint64_t step_us;   /* of scrolling; 0 cuts long rows instead */
	uint64_t turn_us;   /* for a layout without a duration of its own */
	bool pixel_display; /* it draws any character, so fewer are spelled out in several cells */
};

enum mark_kind {
	MARK_NOTHING,
	MARK_CHARACTER,
	MARK_BAR,   /* filled from the left to `value`, of CELL_FULL */
	MARK_SPARK, /* filled from the bottom */
	MARK_BIG,   /* the top left cell of a large character */
};

/* What one cell of a row holds. It is small, since a text may be long. */
struct mark {
	uint32_t value : 24;
	uint32_t kind : 4;
	/*
	 * The rows of a large character. A character that is spelled out has a mark in each of its
	 * cells, and this counts them down to 1.
	 */
	uint32_t size : 4;
};

struct layout_row {
	struct mark *marks;
	uint32_t length;
	uint8_t align; /* enum alignment */
	bool big;
};

/* A sender's own look for a character. */
struct layout_glyph {
	uint32_t character;
	int rom_code; /* or -1 for `dots` */
	uint8_t dots[CELL_HEIGHT];
};

/* Hashes by which two layouts can be compared when one of them is gone. */
struct layout_digest {
	uint64_t whole;
	uint64_t wording; /* the same where they differ only in numbers, bars and blanks */
};

/* With its options set and the rest zeroed, it is blank. */
struct layout {
	const struct layout_options *options; /* borrowed */
	struct layout_row *rows;
	size_t row_count, row_capacity;
	struct layout_glyph *glyphs; /* in the order of their characters */
	size_t glyph_count;
	uint64_t duration_us; /* 0: the options' `turn_us` */
	uint32_t color, background;
	bool cut;    /* long rows do not scroll */
	bool absent; /* it is blank only because its owner has yet to fill it */

	struct layout_digest digest; /* of the marks up to the place that follows */
	size_t digested_row, digested_column;
};

enum piece_kind { PIECE_TEXT, PIECE_GAP, PIECE_BAR, PIECE_SPARK };

/* A part of a line. Pieces other than text that have no width share the room that is left. */
struct piece {
	enum piece_kind kind;
	struct text text;
	unsigned width;
	const double *samples; /* one for a bar; oldest first for a sparkline, where NAN is a gap */
	size_t sample_count;
	double min, max; /* NAN in a sparkline: the samples' own */
	bool tight;	 /* a sparkline takes no more cells than it has samples */
};

struct line {
	const struct piece *pieces;
	size_t count;
	enum alignment align;
	bool big;
};

/* A line on its way into a layout. Set `line`, which it borrows, and leave the rest zero. */
struct line_draft {
	struct line line;

	size_t *widths;	    /* of the pieces */
	struct mark *marks; /* NULL until they have been measured */
	size_t length, filled;
	/* The piece that is being measured or filled, and the place in its text. */
	size_t piece, at, cells;
	uint32_t previous;
};

/* A step of the work of layout_add_line(). It returns false, and releases the draft, at the end. */
bool layout_add_line_step(struct layout *layout, struct line_draft *draft);
void line_draft_release(struct line_draft *draft);

/* Before the first line. Of two looks for one character, the first holds. */
void layout_add_glyph(struct layout *layout, const struct layout_glyph *glyph);
/* Copies what it needs. */
void layout_add_line(struct layout *layout, const struct line *line);
void layout_add_text(struct layout *layout, const char *bytes, size_t length, enum alignment align);
/* Adds a row of another layout that has the same options. */
void layout_copy_row(struct layout *layout, const struct layout_row *row);
/* After the last line: enlarges the big lines, and breaks a lone long line at words. */
void layout_finish(struct layout *layout);
/* Leaves the layout blank. */
void layout_release(struct layout *layout);

/* NULL if the sender gave the character no look of its own. */
const struct layout_glyph *layout_find_glyph(const struct layout *layout, uint32_t character);
/* All that it holds on the heap. */
size_t layout_memory_bytes(const struct layout *layout);

/* A step of the work of layout_digest(), for a finished layout. Returns whether to go on. */
bool layout_digest_step(struct layout *layout);
struct layout_digest layout_digest(const struct layout *layout);

/* The part of a layout that is on show at one moment. */
struct layout_view {
	size_t first_row;
	size_t offset; /* rows that are too wide have moved left by this, or to their end */
	uint64_t changes_at_us; /* in time on show, or NEVER */
};

struct layout_view layout_view(const struct layout *layout, uint64_t shown_for_us);
/* The time on show in which all of the layout is seen once; 0 if that takes no time. */
uint64_t layout_reading_time_us(const struct layout *layout);

/*
 * Draws on a blank frame, as the layout looks after `shown_for_us` on show. Returns the time on
 * show at which it next changes, or NEVER.
 */
uint64_t layout_draw(const struct layout *layout, struct frame *frame, uint64_t shown_for_us);

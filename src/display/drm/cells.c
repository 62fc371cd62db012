#include "display/drm/cells.h"

#include "display/glyphs/encoder.h"

enum { LOWER_EIGHTH_BLOCK = 0x2581, FULL_BLOCK = 0x2588, LEFT_EIGHTH_BLOCK = 0x258f };
enum { TRACK_SHARE = 44 }; /* of the bar's colour in its empty part, out of 255 */

_Static_assert(sizeof(struct look) == sizeof(struct cell) + 4, "looks are compared with memcmp()");

static const struct cell *cell_or_null(const struct frame *frame, unsigned column, unsigned row)
{
	return column < frame->columns && row < frame->rows ? frame_cell(frame, column, row) : NULL;
}

/* A font's blocks would leave gaps between cells, so they are drawn as the bars that they mean. */
static bool is_block(const struct cell *cell)
{
	return cell->kind == CELL_CHARACTER && cell->character >= LOWER_EIGHTH_BLOCK &&
	       cell->character <= LEFT_EIGHTH_BLOCK;
}

static unsigned hbar_level(const struct cell *cell)
{
	if (cell && is_block(cell) && cell->character >= FULL_BLOCK)
		return (LEFT_EIGHTH_BLOCK + 1 - cell->character) * CELL_FULL / 8;
	return cell && cell->kind == CELL_HBAR ? cell->level : 0;
}

static unsigned vbar_level(const struct cell *cell)
{
	return cell && cell->kind == CELL_VBAR ? cell->level : 0;
}

static bool hbar_runs_on(const struct cell *left, const struct cell *right)
{
	if (left && right && left->kind == CELL_HBAR && right->kind == CELL_HBAR && left->track)
		return right->track;
	return hbar_level(left) == CELL_FULL && hbar_level(right) > 0;
}

static bool vbar_runs_on(const struct cell *lower, const struct cell *upper)
{
	return vbar_level(lower) == CELL_FULL && vbar_level(upper) > 0;
}

static unsigned ends_of(const struct frame *frame, unsigned column, unsigned row)
{
	const struct cell *cell = frame_cell(frame, column, row);

	if (cell->kind == CELL_VBAR)
		return (vbar_runs_on(cell, cell_or_null(frame, column, row - 1)) ? 0
										 : CORNERS_TOP) |
		       (vbar_runs_on(cell_or_null(frame, column, row + 1), cell) ? 0
										 : CORNERS_BOTTOM);
	return (hbar_runs_on(cell_or_null(frame, column - 1, row), cell) ? 0 : CORNERS_LEFT) |
	       (hbar_runs_on(cell, cell_or_null(frame, column + 1, row)) ? 0 : CORNERS_RIGHT);
}

static uint32_t rom_character(enum rom_kind rom, uint8_t code)
{
	const struct glyph_slot no_glyphs[GLYPH_SLOTS] = { 0 };

	return code < ' ' ? ' ' : glyphs_decode(rom, code, no_glyphs).character;
}

struct look cell_look(const struct frame *frame, unsigned column, unsigned row, enum rom_kind rom)
{
	struct look look = { .cell = *frame_cell(frame, column, row) };

	if (look.cell.kind == CELL_HBAR || look.cell.kind == CELL_VBAR || is_block(&look.cell))
		look.ends = ends_of(frame, column, row);
	else if (look.cell.kind == CELL_CHARACTER && (look.cell.character & TEXT_ROM_CODE))
		look.cell.character = rom_character(rom, look.cell.character & 0xff);
	if (frame->cursor.column == column && frame->cursor.row == row)
		look.cursor = frame->cursor.style;
	return look;
}

/* What is not 0 shows as one pixel at least. */
static int length_of(unsigned level, int whole)
{
	return level ? MAX((int)(level * whole + CELL_FULL / 2) / CELL_FULL, 1) : 0;
}

/* The part of a cell that its capitals take. */
static struct rect band_of(struct rect box)
{
	return rect_inset(box, 0, (box.height - MIN(box.width * 5 / 4, box.height)) / 2);
}

static void draw_hbar(const struct brush *brush, const struct look *look, struct rect box)
{
	uint32_t background = brush->text.shades[0];
	struct rect whole = band_of(box), filled = whole;

	filled.width = length_of(hbar_level(&look->cell), box.width);
	if (look->cell.track)
		surface_fill(brush->surface, whole,
			     color_mix(background, brush->accent, TRACK_SHARE));
	surface_fill(brush->surface, filled, brush->accent);
	surface_round(brush->surface, look->cell.track ? whole : filled, box.width / 5, look->ends,
		      background);
}

static void draw_column(const struct brush *brush, struct rect room, unsigned level, unsigned ends)
{
	struct rect filled = rect_inset(room, (room.width + 5) / 12, 0);

	filled.height = length_of(level, room.height);
	filled.y += room.height - filled.height;
	surface_fill(brush->surface, filled, brush->accent);
	surface_round(brush->surface, filled, room.width / 8, ends, brush->text.shades[0]);
}

/* A margin at its ends keeps it apart from bars in the rows above and below. */
static void draw_vbar(const struct brush *brush, const struct look *look, struct rect box)
{
	int top = look->ends & CORNERS_TOP ? box.height / 16 : 0;
	int bottom = look->ends & CORNERS_BOTTOM ? band_of(box).y - box.y : 0;

	box.y += top;
	box.height -= top + bottom;
	draw_column(brush, box, look->cell.level, look->ends);
}

static void draw_block(const struct brush *brush, const struct look *look, struct rect box)
{
	uint32_t eighths = look->cell.character - LOWER_EIGHTH_BLOCK + 1;

	if (look->cell.character >= FULL_BLOCK)
		draw_hbar(brush, look, box);
	else
		draw_column(brush, band_of(box), eighths * CELL_FULL / 8, CORNERS_ALL);
}

static void draw_sprite(const struct brush *brush, const struct cell *cell, struct rect box,
			const struct ink *ink)
{
	const struct sprite *sprite = sprites_get(brush->sprites, cell, box.width, box.height);

	surface_stamp(brush->surface, box, sprite, box.x - cell->big.column * box.width,
		      box.y - cell->big.row * box.height, ink);
}

static void draw_content(const struct brush *brush, const struct look *look, struct rect box)
{
	if (look->cell.kind == CELL_HBAR)
		draw_hbar(brush, look, box);
	else if (look->cell.kind == CELL_VBAR)
		draw_vbar(brush, look, box);
	else if (is_block(&look->cell))
		draw_block(brush, look, box);
	else if (look->cell.kind != CELL_CHARACTER || look->cell.character != ' ')
		draw_sprite(brush, &look->cell, box, &brush->text);
}

void cell_draw(const struct brush *brush, const struct look *look, struct rect box)
{
	struct rect line = rect_inset(box, 0, (box.height - MIN(box.width * 2, box.height)) / 2);
	int thickness = MAX(line.height / 14, 1);
	uint32_t underline = brush->accent;

	if (look->cursor == CURSOR_BLOCK || look->cursor == CURSOR_BOTH) {
		struct brush inverse = *brush;

		ink_init(&inverse.text, brush->accent, brush->text.shades[0]);
		inverse.accent = brush->text.shades[0];
		underline = brush->text.shades[255];
		surface_fill(brush->surface, line, brush->accent);
		draw_content(&inverse, look, box);
	} else {
		draw_content(brush, look, box);
	}
	if (look->cursor == CURSOR_UNDERLINE || look->cursor == CURSOR_BOTH) {
		line.y += line.height - thickness;
		line.height = thickness;
		surface_fill(brush->surface, line, underline);
	}
}

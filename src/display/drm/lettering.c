#include "display/drm/lettering.h"

#include FT_OUTLINE_H
#include <math.h>

/* Proportions of ordinary text, in ems. */
#define LINE_HEIGHT 1.17
#define CAPITAL_HEIGHT 0.73

/* A large digit takes this much of its box at most, and is stretched this far to do so. */
#define BIG_WIDTH_SHARE 0.84
#define BIG_HEIGHT_SHARE 0.84
#define BIG_STRETCH 1.3
#define BIG_MARK_SHARE 0.55

/* The extent of a glyph in ems, with y upwards from the baseline. */
struct extent {
	double left, right, bottom, top, advance;
};

/* Where a glyph goes: pixels for an em, and its origin in pixels from the box's top left. */
struct placing {
	double em_x, em_y, x, baseline;
};

/* Leaves the outline in face->glyph. Hinting would not survive the scaling that follows. */
static bool load_outline(FT_Face face, uint32_t character, struct extent *extent)
{
	double em = face->units_per_EM;
	FT_BBox box;

	if (!FT_IS_SCALABLE(face) || FT_Load_Char(face, character, FT_LOAD_NO_SCALE) != 0 ||
	    face->glyph->format != FT_GLYPH_FORMAT_OUTLINE)
		return false;
	FT_Outline_Get_CBox(&face->glyph->outline, &box);
	*extent = (struct extent){ box.xMin / em, box.xMax / em, box.yMin / em, box.yMax / em,
				   face->glyph->metrics.horiAdvance / em };
	return true;
}

static struct sprite *draw_outline(FT_Face face, const struct extent *extent,
				   const struct placing *placing, struct rect box)
{
	int left = floor(placing->x + extent->left * placing->em_x);
	int right = ceil(placing->x + extent->right * placing->em_x);
	int top = floor(placing->baseline - extent->top * placing->em_y);
	int bottom = ceil(placing->baseline - extent->bottom * placing->em_y);
	struct rect place =
		rect_intersect(box, (struct rect){ left, top, right - left, bottom - top });
	struct sprite *sprite = sprite_create(place, false);
	double unit = 64.0 * 0x10000 / face->units_per_EM; /* to 26.6 pixels, as a 16.16 factor */
	FT_Matrix scale = { .xx = placing->em_x * unit, .yy = placing->em_y * unit };
	FT_Bitmap bitmap = { .rows = place.height,
			     .width = place.width,
			     .pitch = place.width,
			     .buffer = sprite->bytes,
			     .num_grays = 256,
			     .pixel_mode = FT_PIXEL_MODE_GRAY };

	FT_Outline_Transform(&face->glyph->outline, &scale);
	FT_Outline_Translate(&face->glyph->outline, lround((placing->x - place.x) * 64),
			     lround((place.y + place.height - placing->baseline) * 64));
	FT_Outline_Get_Bitmap(face->glyph->library, &face->glyph->outline, &bitmap);
	return sprite;
}

static void average_pixels(const FT_Bitmap *bitmap, struct rect area, uint8_t *to)
{
	unsigned sums[4] = { 0 }, count = area.width * area.height;

	for (int y = area.y; y < area.y + area.height; y++) {
		const uint8_t *row = bitmap->buffer + (ptrdiff_t)y * bitmap->pitch;

		for (int i = area.x * 4; i < (area.x + area.width) * 4; i++)
			sums[i % 4] += row[i];
	}
	for (int i = 0; i < 4; i++)
		to[i] = MIN(sums[i], sums[3]) / count;
}

static struct sprite *draw_emoji(FT_Face face, uint32_t character, struct rect box)
{
	const FT_Bitmap *bitmap = &face->glyph->bitmap;
	struct sprite *sprite;
	int wide, high, width, height;

	if (FT_Load_Char(face, character, FT_LOAD_COLOR) != 0 ||
	    bitmap->pixel_mode != FT_PIXEL_MODE_BGRA || bitmap->width == 0 || bitmap->rows == 0)
		return NULL;
	wide = bitmap->width;
	high = bitmap->rows;
	width = MIN(box.width, box.height * wide / high);
	height = width * high / wide;
	sprite = sprite_create(
		(struct rect){ (box.width - width) / 2, (box.height - height) / 2, width, height },
		true);
	for (int y = 0; y < height; y++) {
		for (int x = 0; x < width; x++) {
			struct rect area = { x * wide / width, y * high / height,
					     MAX(wide / width, 1), MAX(high / height, 1) };

			average_pixels(bitmap, area, sprite->bytes + ((size_t)y * width + x) * 4);
		}
	}
	return sprite;
}

/* The size at which the primary font's digits are one cell apart, if the cell is high enough. */
static double text_em(const struct fonts *fonts, struct rect cell)
{
	FT_Face face = fonts_primary(fonts);
	struct extent digit;
	double em = cell.height / LINE_HEIGHT;

	if (face && load_outline(face, '0', &digit) && digit.advance > 0)
		return MIN(em, cell.width / digit.advance);
	return MIN(em, cell.width);
}

/* A wide letter of the primary font is narrowed; any other shrinks about the line's middle. */
static struct placing place_text(const struct extent *extent, struct rect cell, double em,
				 bool keep_height)
{
	double ink_width = (extent->right - extent->left) * em;
	double fit = ink_width > cell.width + 1 ? (cell.width - 1) / ink_width : 1;
	struct placing placing = { .em_x = em * fit, .em_y = keep_height ? em : em * fit };
	double centred = (cell.width - extent->advance * placing.em_x) / 2;

	placing.baseline = round((cell.height + CAPITAL_HEIGHT * placing.em_y) / 2);
	placing.x = MAX(centred, -extent->left * placing.em_x);
	placing.x = MIN(placing.x, cell.width - extent->right * placing.em_x);
	return placing;
}

struct sprite *lettering_text(struct fonts *fonts, uint32_t character, int width, int height)
{
	struct rect cell = { 0, 0, width, height };
	double em = text_em(fonts, cell);
	FT_Face face = fonts_find(fonts, character);
	struct placing placing;
	struct extent extent;

	if (!face)
		return NULL;
	if (!FT_IS_SCALABLE(face))
		return draw_emoji(face, character, cell);
	if (!load_outline(face, character, &extent))
		return NULL;
	/* A colour font whose pictures FreeType cannot draw has empty outlines. */
	if (FT_HAS_COLOR(face) && extent.right <= extent.left)
		return NULL;
	placing = place_text(&extent, cell, em, face == fonts_primary(fonts));
	return draw_outline(face, &extent, &placing, cell);
}

struct sprite *lettering_big(struct fonts *fonts, uint32_t symbol, int width, int height,
			     int digit_width)
{
	FT_Face face = fonts_primary(fonts);
	struct extent digit, extent;
	struct placing placing;

	if (!face || !load_outline(face, '0', &digit) || digit.right <= digit.left ||
	    digit.top <= 0 || !load_outline(face, symbol, &extent))
		return NULL;
	placing.em_x = digit_width * BIG_WIDTH_SHARE / (digit.right - digit.left);
	placing.em_y = MIN(height * BIG_HEIGHT_SHARE / digit.top, placing.em_x * BIG_STRETCH);
	placing.em_x = MIN(placing.em_x, placing.em_y);
	/* Punctuation has one column, and must keep clear of the digits beside it. */
	if (width < digit_width && extent.right > extent.left)
		placing.em_x =
			MIN(placing.em_x, width * BIG_MARK_SHARE / (extent.right - extent.left));
	placing.baseline = round((height + digit.top * placing.em_y) / 2);
	if (width < digit_width)
		placing.em_y = placing.em_x * BIG_STRETCH;
	/* Between digits a colon belongs at half height, not on the baseline. */
	if (symbol == ':')
		placing.baseline =
			round((height + (extent.top + extent.bottom) * placing.em_y) / 2);
	placing.x = (width - (extent.left + extent.right) * placing.em_x) / 2;
	return draw_outline(face, &extent, &placing, (struct rect){ 0, 0, width, height });
}

static bool dot_at(const uint8_t dots[CELL_HEIGHT], int column, int row)
{
	return column >= 0 && column < CELL_WIDTH && row >= 0 && row < CELL_HEIGHT &&
	       (dots[row] >> (CELL_WIDTH - 1 - column) & 1);
}

/* A bit for each of the four dots from this one to the right and down. */
static unsigned square_at(const uint8_t dots[CELL_HEIGHT], int column, int row)
{
	return dot_at(dots, column, row) | dot_at(dots, column + 1, row) << 1 |
	       dot_at(dots, column, row + 1) << 2 | dot_at(dots, column + 1, row + 1) << 3;
}

/*
 * The distance from a point in a square to the strokes between its four dots, in dots. Neighbours
 * are joined, and three or four of them enclose an area.
 */
static double stroke_distance(unsigned square, double x, double y)
{
	double nearest = 1;

	for (int corner = 0; square >> corner; corner++) {
		int right = corner & 1, lower = corner >> 1;
		double across = fabs(x - right), down = fabs(y - lower), distance;
		bool beside = square >> (corner ^ 1) & 1, stacked = square >> (corner ^ 2) & 1;
		bool opposite = square >> (corner ^ 3) & 1;

		if (!(square >> corner & 1))
			continue;
		if (beside && stacked)
			distance = opposite ? 0 : MAX(across + down - 1, 0) * M_SQRT1_2;
		else if (beside || stacked)
			distance = beside ? down : across;
		else if (opposite)
			distance = fabs(across - down) * M_SQRT1_2;
		else
			distance = hypot(across, down);
		nearest = MIN(nearest, distance);
	}
	return nearest;
}

/* Where the middle of a pixel lies among the dots, along a side of that many pixels. */
static double in_dots(int pixel, int pixels, double pitch, double middle_dot)
{
	return (pixel + 0.5 - pixels / 2.0) / pitch + middle_dot;
}

struct sprite *lettering_dots(const uint8_t dots[CELL_HEIGHT], int width, int height)
{
	const double half_stroke = 0.45;
	/* As on a module, one dot's room parts the cells, and the last row hangs below the line. */
	double pitch = fmin(width / (CELL_WIDTH + 0.6), height / (CELL_HEIGHT + 1.0));
	struct sprite *sprite = sprite_create((struct rect){ 0, 0, width, height }, false);

	for (int y = 0; y < height; y++) {
		double row = in_dots(y, height, pitch, (CELL_HEIGHT - 2) / 2.0), top = floor(row);
		double left = -INFINITY;
		unsigned square = 0;

		for (int x = 0; x < width; x++) {
			double column = in_dots(x, width, pitch, (CELL_WIDTH - 1) / 2.0);

			if (column >= left + 1) {
				left = floor(column);
				square = square_at(dots, left, top);
			}
			double distance = stroke_distance(square, column - left, row - top);
			double inside = (half_stroke - distance) * pitch;

			sprite->bytes[y * width + x] = MIN(MAX(inside + 0.5, 0), 1) * 255;
		}
	}
	return sprite;
}

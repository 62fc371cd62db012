#include "display/drm/painter.h"

#include <stdlib.h>
#include <string.h>

#include "display/drm/cells.h"
#include "display/drm/tiling.h"

/* How much of the text's colour the background takes on, out of 255. */
enum { BACKDROP_SHARE = 18, EMPTY_BACKDROP_SHARE = 7, NAME_SHARE = 170 };
enum { RGB_BITS = 0xffffff, LEAST_CONTRAST = 90, ELLIPSIS = 0x2026, BAND_ROWS = 64 };

struct palette {
	uint32_t background, text, accent, name;
};

struct painted_tile {
	/* What it is to show. */
	struct frame *frame; /* NULL where no screen is */
	char *name;
	struct text label; /* the name, cell by cell */
	bool changed;	   /* since it was last painted */

	/* What it shows, if `drawn`. */
	bool drawn;
	struct palette palette;
	struct tile_place place;
	struct brush brush;
	struct look *looks; /* one for each cell of the frame */
};

/* What was last asked for. It is kept apart, so that a painting shows one scene. */
struct order {
	struct frame *frames[MAX_TILES];
	char *names[MAX_TILES];
	size_t count;
	bool whole_panel;
	unsigned drift_step;
};

enum stage { STAGE_TILE, STAGE_CORNERS, STAGE_NAME, STAGE_CELLS };

/* How far a painting has come. */
struct progress {
	unsigned tile;
	enum stage stage;
	unsigned next; /* of the name's characters or the view's cells */
	struct rect unfilled;
	uint32_t fill_color;
};

struct painter {
	struct dimensions tiles;
	struct palette palette;
	enum rom_kind rom;
	struct sprites *sprites;
	struct surface surface;
	struct rect panel; /* the surface's bounds, unless that holds only a band of the panel */
	struct order order;
	unsigned drift_step;
	bool whole_panel;
	bool drawn; /* false: nothing in the surface can be kept */
	struct progress progress;
	struct painted_tile painted_tiles[MAX_TILES];
};

/* Paints the scene anew, one band of rows after another, since the panel's picture moves on. */
struct band_reader {
	struct pixel_reader reader;
	struct painter painter; /* its sprites are borrowed */
	int next_row;		/* of the band */
	uint32_t row[];
};

struct painter *painter_create(const struct settings *settings, struct fonts *fonts)
{
	struct painter *painter = xcalloc(1, sizeof(*painter));

	painter->tiles = settings->drm.tiles;
	painter->palette = (struct palette){ .background = settings->drm.background & RGB_BITS,
					     .text = settings->drm.color & RGB_BITS,
					     .accent = settings->drm.accent & RGB_BITS };
	painter->rom = settings->display.rom;
	painter->sprites = sprites_create(fonts, settings->drm.rotate);
	painter->surface.degrees = settings->drm.rotate;
	return painter;
}

static void empty_tile(struct painted_tile *painted)
{
	frame_destroy(painted->frame);
	free(painted->name);
	text_release(&painted->label);
	free(painted->looks);
	*painted = (struct painted_tile){ 0 };
}

static void empty_order(struct order *order)
{
	for (size_t i = 0; i < order->count; i++) {
		frame_destroy(order->frames[i]);
		free(order->names[i]);
	}
	order->count = 0;
}

static void add_to_order(struct order *order, const struct frame *frame, const char *name)
{
	order->frames[order->count] = frame_create(frame->columns, frame->rows);
	frame_copy(order->frames[order->count], frame);
	order->names[order->count++] = xstrdup(name);
}

static void release(struct painter *painter)
{
	for (size_t i = 0; i < MAX_TILES; i++)
		empty_tile(&painter->painted_tiles[i]);
	empty_order(&painter->order);
	free(painter->surface.pixels);
}

void painter_destroy(struct painter *painter)
{
	if (!painter)
		return;
	release(painter);
	sprites_destroy(painter->sprites);
	free(painter);
}

void painter_resize(struct painter *painter, int mode_width, int mode_height)
{
	struct surface *surface = &painter->surface;

	free(surface->pixels);
	if (surface->degrees % 180)
		*surface = surface_create(mode_height, mode_width, surface->degrees);
	else
		*surface = surface_create(mode_width, mode_height, surface->degrees);
	painter->panel = surface_bounds(surface);
	painter->drawn = false;
}

static void fill_tile(struct painted_tile *painted, const struct tile *tile)
{
	const struct frame *frame = tile->frame;

	if (!painted->frame || painted->frame->columns != frame->columns ||
	    painted->frame->rows != frame->rows || !same_string(painted->name, tile->name)) {
		empty_tile(painted);
		painted->frame = frame_create(frame->columns, frame->rows);
		painted->name = xstrdup(tile->name);
		painted->label = text_from_string(tile->name);
		text_merge_clusters(&painted->label);
		painted->looks = xcalloc((size_t)frame->columns * frame->rows, sizeof(struct look));
	}
	if (!frame_equal(painted->frame, frame)) {
		frame_copy(painted->frame, frame);
		painted->changed = true;
	}
}

static unsigned tiles_on_show(const struct painter *painter)
{
	return painter->whole_panel ? 1 : painter->tiles.columns * painter->tiles.rows;
}

void painter_set_scene(struct painter *painter, const struct scene *scene)
{
	empty_order(&painter->order);
	for (size_t i = 0; i < scene->count; i++)
		add_to_order(&painter->order, scene->tiles[i].frame, scene->tiles[i].name);
	painter->order.whole_panel = scene->whole_panel;
}

void painter_drift(struct painter *painter)
{
	painter->order.drift_step++;
}

/* The path goes round the middle, and never comes back to a column or a row at once. */
static struct rect drifted_panel(const struct painter *painter)
{
	static const int path[][2] = { { 0, 0 },   { 2, -1 },  { 4, 1 },  { 3, 3 },
				       { 1, 4 },   { -1, 2 },  { -3, 3 }, { -4, 1 },
				       { -3, -2 }, { -1, -4 }, { 1, -3 }, { -2, -1 } };
	const int *offset = path[painter->drift_step % ARRAY_SIZE(path)];

	return (struct rect){ offset[0], painter->panel.y + offset[1], painter->panel.width,
			      painter->panel.height };
}

static int lightness_of(uint32_t color)
{
	return ((color >> 16) * 77 + (color >> 8 & 0xff) * 150 + (color & 0xff) * 29) >> 8;
}

static uint32_t legible_on(uint32_t background, uint32_t color)
{
	if (abs(lightness_of(background) - lightness_of(color)) >= LEAST_CONTRAST)
		return color;
	return lightness_of(background) > 127 ? 0 : RGB_BITS;
}

static struct palette palette_of(const struct painter *painter, const struct frame *frame)
{
	struct palette palette = painter->palette;

	if (tiles_on_show(painter) > 1)
		palette.background = color_mix(palette.background, palette.text,
					       frame ? BACKDROP_SHARE : EMPTY_BACKDROP_SHARE);
	if (frame && (frame->background & COLOR_SET)) {
		palette.background = frame->background & RGB_BITS;
		palette.text = palette.accent = legible_on(palette.background, palette.text);
	}
	if (frame && (frame->color & COLOR_SET))
		palette.text = palette.accent = frame->color & RGB_BITS;
	palette.name = color_mix(palette.background, palette.text, NAME_SHARE);
	return palette;
}

static struct tile_place place_of(const struct painter *painter, unsigned index)
{
	const struct painted_tile *painted = &painter->painted_tiles[index];
	struct rect panel = drifted_panel(painter);

	if (tiles_on_show(painter) > 1)
		return tiling_tile(panel, painter->tiles, index, painted->frame);
	if (!painted->frame)
		return (struct tile_place){ .backdrop = surface_bounds(&painter->surface) };
	if (painter->whole_panel)
		return tiling_alone(panel, painted->frame,
				    tiling_view(painted->frame, painted->place.view));
	return tiling_alone(panel, painted->frame,
			    (struct rect){ 0, 0, painted->frame->columns, painted->frame->rows });
}

static bool is_on_surface(const struct painter *painter, struct rect box)
{
	return !rect_is_empty(rect_intersect(box, surface_bounds(&painter->surface)));
}

static void begin_fill(struct painter *painter, struct rect rect, uint32_t color)
{
	painter->progress.unfilled = rect;
	painter->progress.fill_color = color;
}

static void begin_tile(struct painter *painter, struct painted_tile *painted)
{
	struct palette palette = palette_of(painter, painted->frame);
	struct tile_place place = place_of(painter, painter->progress.tile);

	if (memcmp(&palette, &painted->palette, sizeof(palette)) != 0 ||
	    !rect_equal(place.view, painted->place.view) ||
	    place.cells.nudged_rows != painted->place.cells.nudged_rows)
		painted->drawn = false;
	if (painted->drawn)
		return;
	painted->palette = palette;
	painted->place = place;
	painted->brush = (struct brush){ .surface = &painter->surface,
					 .sprites = painter->sprites,
					 .accent = palette.accent };
	ink_init(&painted->brush.text, palette.background, palette.name);
	begin_fill(painter, place.backdrop, palette.background);
}

/* Draws its next character. Returns false if there is none. */
static bool draw_name(struct painter *painter, const struct painted_tile *painted)
{
	const struct text *name = &painted->label;
	size_t room = painted->place.name_columns, i = painter->progress.next++;
	struct rect box = lattice_cell(&painted->place.name, i, 0);

	if (i >= MIN(name->length, room) || !is_on_surface(painter, box))
		return i < MIN(name->length, room);
	bool cut = i == room - 1 && name->length > room;
	struct look look = { .cell = cell_of(cut ? ELLIPSIS : name->characters[i]) };

	cell_draw(&painted->brush, &look, box);
	return true;
}

/* Draws the next cell that has changed. Returns false if there is none. */
static bool draw_cell(struct painter *painter, struct painted_tile *painted, struct damage *damage)
{
	struct rect view = painted->place.view;

	while (painter->progress.next < (unsigned)(view.width * view.height)) {
		int i = painter->progress.next++;
		int column = view.x + i % view.width, row = view.y + i / view.width;
		struct look look = cell_look(painted->frame, column, row, painter->rom);
		struct look *shown = &painted->looks[row * painted->frame->columns + column];

		if (painted->drawn && memcmp(&look, shown, sizeof(look)) == 0)
			continue;
		struct rect box = lattice_cell(&painted->place.cells, column, row);

		/* On a tiny panel, cells of one pixel may not all fit. */
		if (!is_on_surface(painter, box) ||
		    !rect_contains(rect_inset(painted->place.backdrop, painted->place.radius, 0),
				   box))
			continue;
		if (painted->drawn) {
			surface_fill(&painter->surface, box, painted->palette.background);
			damage_add(damage, box);
		}
		cell_draw(&painted->brush, &look, box);
		*shown = look;
		return true;
	}
	return false;
}

static void enter(struct painter *painter, enum stage stage)
{
	painter->progress.stage = stage;
	painter->progress.next = 0;
}

/* Returns false once the tile is whole. */
static bool paint_tile(struct painter *painter, struct painted_tile *painted, struct damage *damage)
{
	switch (painter->progress.stage) {
	case STAGE_TILE:
		if (painted->drawn && !painted->changed)
			return false;
		begin_tile(painter, painted);
		enter(painter, painted->drawn ? STAGE_CELLS : STAGE_CORNERS);
		return true;
	case STAGE_CORNERS:
		surface_round(&painter->surface, painted->place.backdrop, painted->place.radius,
			      CORNERS_ALL, painter->palette.background);
		damage_add(damage, rect_intersect(painted->place.backdrop,
						  surface_bounds(&painter->surface)));
		enter(painter, STAGE_NAME);
		return true;
	case STAGE_NAME:
		if (draw_name(painter, painted))
			return true;
		ink_init(&painted->brush.text, painted->palette.background, painted->palette.text);
		enter(painter, STAGE_CELLS);
		return true;
	default:
		return draw_cell(painter, painted, damage);
	}
}

void painter_begin(struct painter *painter)
{
	const struct order *order = &painter->order;

	if (painter->progress.tile < tiles_on_show(painter) ||
	    order->whole_panel != painter->whole_panel || order->drift_step != painter->drift_step)
		painter->drawn = false;
	painter->whole_panel = order->whole_panel;
	painter->drift_step = order->drift_step;
	painter->progress = (struct progress){ 0 };
	for (size_t i = 0; i < MAX_TILES; i++) {
		struct painted_tile *painted = &painter->painted_tiles[i];

		if (i < order->count)
			fill_tile(painted, &(struct tile){ order->frames[i], order->names[i] });
		else if (painted->frame)
			empty_tile(painted);
		painted->drawn = painted->drawn && painter->drawn;
	}
	if (!painter->drawn && tiles_on_show(painter) > 1)
		begin_fill(painter, surface_bounds(&painter->surface), painter->palette.background);
}

bool painter_step(struct painter *painter, struct damage *damage)
{
	struct progress *progress = &painter->progress;

	if (!rect_is_empty(progress->unfilled)) {
		surface_fill(&painter->surface,
			     surface_take_slice(&painter->surface, &progress->unfilled),
			     progress->fill_color);
		return true;
	}
	if (progress->tile < tiles_on_show(painter)) {
		struct painted_tile *painted = &painter->painted_tiles[progress->tile];

		if (!paint_tile(painter, painted, damage)) {
			painted->drawn = true;
			painted->changed = false;
			*progress = (struct progress){ .tile = progress->tile + 1 };
		}
		return true;
	}
	if (!painter->drawn)
		damage_add(damage, surface_bounds(&painter->surface));
	painter->drawn = true;
	return false;
}

const struct surface *painter_surface(const struct painter *painter)
{
	return &painter->surface;
}

static const uint32_t *read_next_row(struct pixel_reader *reader)
{
	struct band_reader *band = CONTAINER_OF(reader, struct band_reader, reader);
	struct painter *painter = &band->painter;

	if (band->next_row == BAND_ROWS) {
		band->next_row = 0;
		painter->panel.y -= BAND_ROWS;
		painter->drawn = false;
		painter_begin(painter);
	}
	if (painter_step(painter, &(struct damage){ 0 }))
		return NULL;
	surface_read_row(&painter->surface, band->next_row++, band->row);
	return band->row;
}

static void destroy_reader(struct pixel_reader *reader)
{
	struct band_reader *band = CONTAINER_OF(reader, struct band_reader, reader);

	release(&band->painter);
	free(band);
}

struct pixel_reader *painter_read(const struct painter *painter)
{
	const struct painted_tile *first = &painter->painted_tiles[0];
	const struct order *order = &painter->order;
	struct rect panel = painter->panel;
	struct band_reader *band = xcalloc(1, sizeof(*band) + panel.width * sizeof(*band->row));
	struct painter *copy = &band->painter;

	band->reader =
		(struct pixel_reader){ panel.width, panel.height, read_next_row, destroy_reader };
	copy->tiles = painter->tiles;
	copy->palette = painter->palette;
	copy->rom = painter->rom;
	copy->sprites = painter->sprites;
	copy->surface = surface_create(panel.width, BAND_ROWS, painter->surface.degrees);
	copy->panel = panel;
	copy->order.whole_panel = order->whole_panel;
	copy->order.drift_step = order->drift_step;
	for (size_t i = 0; i < order->count; i++)
		add_to_order(&copy->order, order->frames[i], order->names[i]);
	/* How far an alert is enlarged depends on what it showed before. */
	if (first->frame) {
		fill_tile(&copy->painted_tiles[0], &(struct tile){ first->frame, first->name });
		copy->painted_tiles[0].place.view = first->place.view;
	}
	painter_begin(copy);
	return &band->reader;
}

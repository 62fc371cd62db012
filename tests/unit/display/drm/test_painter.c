#include "support/simulation.h"

#include <stdlib.h>

#include "content/big.h"
#include "display/drm/fake_output.h"
#include "display/drm/painter.h"
#include "display/drm/scanout.h"
#include "display/drm/tiling.h"

enum { TEXT = 0xf0f0e0, BACKGROUND = 0x000810, ACCENT = 0x20a0ff, RED = 0xc00000, TILES = 6 };

struct studio {
	struct fonts *fonts;
	struct settings settings;
	struct painter *painter;
	struct frame *frames[TILES];
	struct tile tiles[TILES];
	struct scene scene;
	struct damage damage;
	const struct surface *picture;
};

static struct painter *new_painter(struct studio *studio, int width, int height)
{
	struct painter *painter = painter_create(&studio->settings, studio->fonts);

	painter_resize(painter, width, height);
	return painter;
}

static void use_tiles(struct studio *studio, unsigned columns, unsigned rows, int width, int height)
{
	studio->settings.drm.tiles = (struct dimensions){ columns, rows };
	studio->scene = (struct scene){ .tiles = studio->tiles, .count = columns * rows };
	painter_destroy(studio->painter);
	studio->painter = new_painter(studio, width, height);
}

static int set_up(void **state)
{
	struct studio *studio = *state = xcalloc(1, sizeof(*studio));
	struct error error;

	studio->fonts = fonts_open("DejaVu Sans Mono", &error);
	studio->settings.drm =
		(struct drm_settings){ .color = TEXT, .background = BACKGROUND, .accent = ACCENT };
	for (int i = 0; i < TILES; i++) {
		studio->frames[i] = frame_create(20, 4);
		studio->tiles[i] = (struct tile){ studio->frames[i], "name" };
	}
	use_tiles(studio, 1, 1, 1024, 768);
	return 0;
}

static int tear_down(void **state)
{
	struct studio *studio = *state;

	for (int i = 0; i < TILES; i++)
		frame_destroy(studio->frames[i]);
	painter_destroy(studio->painter);
	fonts_close(studio->fonts);
	free(studio);
	return 0;
}

static void paint_all(struct painter *painter, struct damage *damage)
{
	painter_begin(painter);
	while (painter_step(painter, damage))
		;
}

static uint32_t *upright_of(const struct surface *surface)
{
	uint32_t *pixels = xcalloc((size_t)surface->width * surface->height, sizeof(*pixels));

	for (int y = 0; y < surface->height; y++)
		surface_read_row(surface, y, pixels + (size_t)y * surface->width);
	return pixels;
}

static void paint(struct studio *studio)
{
	studio->damage.count = 0;
	painter_set_scene(studio->painter, &studio->scene);
	paint_all(studio->painter, &studio->damage);
	studio->picture = painter_surface(studio->painter);
}

static void write_text(struct frame *frame, int column, int row, const char *string)
{
	struct text text = text_from_string(string);

	frame_put_text(frame, column, row, &text);
	text_release(&text);
}

/* The smallest rectangle around all pixels of a colour. */
static struct rect extent_of(const struct studio *studio, uint32_t color)
{
	const struct surface *picture = studio->picture;
	uint32_t *pixels = upright_of(picture);
	struct rect extent = { 0 };

	for (int y = 0; y < picture->height; y++) {
		for (int x = 0; x < picture->width; x++) {
			if (pixels[y * picture->width + x] == color)
				extent = rect_union(extent, (struct rect){ x, y, 1, 1 });
		}
	}
	free(pixels);
	return extent;
}

static void test_a_changed_cell_damages_that_cell_and_no_change_nothing(void **state)
{
	struct studio *studio = *state;

	paint(studio);
	write_text(studio->frames[0], 7, 2, "W");
	paint(studio);
	assert_int_equal(studio->damage.count, 1);
	assert_in_range(studio->damage.rects[0].width, 40, 1024 / 20);
	assert_in_range(extent_of(studio, TEXT).width, 30, 1024 / 20);
	assert_true(rect_contains(studio->damage.rects[0], extent_of(studio, TEXT)));
	paint(studio);
	assert_int_equal(studio->damage.count, 0);
}

static void test_bars_are_finer_than_their_dots(void **state)
{
	struct studio *studio = *state;
	int width = 0, height = 0;

	for (unsigned level = 100; level <= 130; level += 10) {
		frame_put(studio->frames[0], 0, 0, cell_hbar(level));
		paint(studio);
		assert_int_equal(extent_of(studio, ACCENT).width, level * 48 / CELL_FULL);
		assert_true(extent_of(studio, ACCENT).width > width);
		width = extent_of(studio, ACCENT).width;
		frame_put(studio->frames[0], 0, 0, cell_vbar(level));
		paint(studio);
		assert_true(extent_of(studio, ACCENT).height > height);
		height = extent_of(studio, ACCENT).height;
	}
}

static void test_a_large_digit_spans_its_cells(void **state)
{
	struct studio *studio = *state;

	big_draw(studio->frames[0], 2, 0, 4, '8');
	paint(studio);
	assert_in_range(extent_of(studio, TEXT).width, 2 * 48, 3 * 48);
	assert_in_range(extent_of(studio, TEXT).height, 200, 500);
}

static void test_a_screen_colours_its_own_tile_and_stays_legible(void **state)
{
	struct studio *studio = *state;

	use_tiles(studio, 2, 3, 1024, 768);
	studio->frames[3]->background = COLOR_SET | RED;
	studio->frames[4]->background = COLOR_SET | 0xffffff;
	studio->frames[5]->color = COLOR_SET | 0x00ff00;
	write_text(studio->frames[4], 0, 0, "M");
	write_text(studio->frames[5], 0, 0, "M");
	paint(studio);
	assert_true(rect_contains((struct rect){ 512, 256, 512, 256 }, extent_of(studio, RED)));
	assert_true(extent_of(studio, RED).width > 450);
	assert_in_range(extent_of(studio, 0).y, 512, 600);
	assert_in_range(extent_of(studio, 0x00ff00).x, 512, 600);
}

static void test_each_tile_is_under_its_name(void **state)
{
	struct studio *studio = *state;
	struct rect name;

	use_tiles(studio, 2, 3, 1024, 768);
	write_text(studio->frames[0], 0, 0, "M");
	studio->frames[0]->background = COLOR_SET | 0x000000;
	studio->frames[0]->color = COLOR_SET | 0x0000ff;
	studio->tiles[0].name = "MMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMM";
	paint(studio);
	name = extent_of(studio, color_mix(0, 0x0000ff, 170));
	assert_true(name.width > 400 && name.x + name.width < 512);
	assert_true(name.y + 10 < extent_of(studio, 0x0000ff).y);
}

static void test_an_alert_takes_the_panel_and_keeps_its_place(void **state)
{
	struct studio *studio = *state;
	struct rect text;

	use_tiles(studio, 2, 3, 1024, 768);
	paint(studio);
	studio->scene = (struct scene){ studio->tiles, 1, .whole_panel = true };
	studio->frames[0]->background = COLOR_SET | RED;
	write_text(studio->frames[0], 0, 0, "HIGH HEAT");
	paint(studio);
	text = extent_of(studio, TEXT);
	assert_true(rect_equal(extent_of(studio, RED), surface_bounds(studio->picture)));
	assert_true(text.width > 600);
	assert_in_range(text.y + text.height / 2, 384 - 5, 384 + 5);
	write_text(studio->frames[0], 0, 0, "HIGH HE  ");
	paint(studio);
	assert_int_equal(extent_of(studio, TEXT).x, text.x);
}

static void test_centred_rows_of_odd_and_even_length_line_up(void **state)
{
	struct studio *studio = *state;
	struct rect text, blocks;

	write_text(studio->frames[0], 8, 0, "HHH");
	write_text(studio->frames[0], 7, 1, "██████");
	for (int whole = 0; whole < 2; whole++) {
		studio->scene.whole_panel = whole;
		paint(studio);
		text = extent_of(studio, TEXT);
		blocks = extent_of(studio, ACCENT);
		assert_in_range(text.x + text.width / 2, 510, 514);
		assert_in_range(blocks.x + blocks.width / 2, 510, 514);
	}
}

static void test_the_cursor_and_rom_codes_show(void **state)
{
	struct studio *studio = *state;
	struct rect degree;

	studio->frames[0]->cursor.style = CURSOR_UNDERLINE;
	write_text(studio->frames[0], 5, 0, "°");
	paint(studio);
	degree = extent_of(studio, TEXT);
	assert_in_range(extent_of(studio, ACCENT).height, 1, 10);
	studio->frames[0]->cursor.style = CURSOR_BLOCK;
	frame_put(studio->frames[0], 5, 0, cell_of(TEXT_ROM_CODE | 0xdf));
	paint(studio);
	assert_true(extent_of(studio, ACCENT).height > 80);
	assert_true(rect_equal(extent_of(studio, TEXT), degree));
}

static void test_drift_moves_a_few_pixels_and_cuts_nothing_off(void **state)
{
	struct studio *studio = *state;
	struct rect home, last;

	use_tiles(studio, 1, 1, 240, 120);
	write_text(studio->frames[0], 0, 0, "████████████████████");
	paint(studio);
	home = last = extent_of(studio, ACCENT);
	for (int step = 0; step < 30; step++) {
		struct rect now;

		painter_drift(studio->painter);
		paint(studio);
		now = extent_of(studio, ACCENT);
		assert_in_range(abs(now.x - last.x), 1, 4);
		assert_in_range(abs(now.y - last.y), 1, 4);
		assert_true(rect_contains(rect_inset(home, -DRIFT_REACH, -DRIFT_REACH), now));
		assert_int_equal(now.width, home.width);
		last = now;
	}
}

static struct cell random_cell(uint64_t *seed)
{
	static const uint32_t characters[] = { ' ', 'W', 'j', 0x2588, 0x2583, 0x258c, 0x1f514 };
	unsigned level = random_below(seed, 2) ? CELL_FULL : random_below(seed, CELL_FULL);
	struct cell cell = cell_hbar(level);

	switch (random_below(seed, 4)) {
	case 0:
		cell.track = random_below(seed, 2);
		return cell;
	case 1:
		return cell_vbar(level);
	case 2:
		return (struct cell){ .kind = CELL_DOTS, .dots = { 31, level & 31, 17 } };
	default:
		return cell_of(characters[random_below(seed, ARRAY_SIZE(characters))]);
	}
}

static void change_something(struct studio *studio, uint64_t *seed)
{
	unsigned index = random_below(seed, studio->scene.count), choice = random_below(seed, 40);
	struct frame *frame = studio->frames[index];
	struct dimensions tiles = studio->settings.drm.tiles;
	int column = random_below(seed, 20), row = random_below(seed, 4);

	if (choice == 0)
		studio->scene.count = 1 + random_below(seed, tiles.columns * tiles.rows);
	else if (choice == 1)
		studio->tiles[index].name = row % 2 ? "one" : "another";
	else if (choice == 2)
		frame->background = row % 2 ? COLOR_SET | RED : 0;
	else if (choice < 6)
		frame->cursor = (struct cursor){ random_below(seed, 4), column, row };
	else if (choice < 9)
		big_draw(frame, column, row, 2 + random_below(seed, 3), "08:-"[row]);
	else
		frame_put(frame, column % 5, row, random_cell(seed));
}

struct panel_case {
	int tile_columns, tile_rows, width, height, degrees;
};

/* Frees `pixels`. */
static void check_picture(const struct surface *picture, uint32_t *pixels)
{
	uint32_t *own = upright_of(picture);

	assert_int_equal(memcmp(own, pixels, sizeof(*own) * picture->width * picture->height), 0);
	free(own);
	free(pixels);
}

static void check_against_a_fresh_painter(struct studio *studio, struct panel_case panel)
{
	size_t size = (size_t)panel.width * panel.height * sizeof(uint32_t);
	struct scanout copy = { .memory = xcalloc(1, size), .pitch = panel.width * 4 };
	struct damage ignored = { 0 };
	uint64_t seed = panel.width;
	struct painter *fresh;

	studio->settings.drm.rotate = panel.degrees;
	use_tiles(studio, panel.tile_columns, panel.tile_rows, panel.width, panel.height);
	studio->settings.drm.rotate = 0;
	fresh = new_painter(studio, 1, 1);
	for (int step = 0; step < 120; step++) {
		for (int changes = random_below(&seed, 8); changes >= 0; changes--)
			change_something(studio, &seed);
		painter_set_scene(studio->painter, &studio->scene);
		struct pixel_reader *reader = painter_read(studio->painter);

		paint(studio);
		check_picture(studio->picture, read_all_pixels(reader));
		for (unsigned i = 0; i < studio->damage.count; i++)
			scanout_copy(&copy, studio->picture, studio->damage.rects[i]);
		for (int y = 0; y < panel.height; y++)
			assert_int_equal(memcmp((char *)copy.memory + y * copy.pitch,
						surface_kept_row(studio->picture, y), copy.pitch),
					 0);
		painter_resize(fresh, studio->picture->width, studio->picture->height);
		painter_set_scene(fresh, &studio->scene);
		paint_all(fresh, &ignored);
		check_picture(studio->picture, upright_of(painter_surface(fresh)));
	}
	painter_destroy(fresh);
	free(copy.memory);
}

static void test_a_painting_may_be_left_at_any_step(void **state)
{
	struct studio *studio = *state;

	use_tiles(studio, 2, 1, 200, 100);
	for (unsigned steps = 0; steps < 40; steps++) {
		studio->frames[0]->background = COLOR_SET | steps / 2;
		write_text(studio->frames[0], 0, 0, "halfway");
		painter_set_scene(studio->painter, &studio->scene);
		painter_begin(studio->painter);
		for (unsigned i = 0; i < steps; i++)
			painter_step(studio->painter, &studio->damage);
		write_text(studio->frames[0], 0, 0, "the end");
		paint(studio);
		check_picture(studio->picture, read_all_pixels(painter_read(studio->painter)));
	}
}

static void test_a_reader_keeps_its_moment_and_the_size_of_an_alert(void **state)
{
	struct studio *studio = *state;

	studio->scene.whole_panel = true;
	write_text(studio->frames[0], 0, 0, "A rather long one");
	paint(studio);
	write_text(studio->frames[0], 0, 0, "A shorter alert  ");
	painter_drift(studio->painter);
	paint(studio);
	struct pixel_reader *reader = painter_read(studio->painter);
	uint32_t *shown = upright_of(studio->picture);

	write_text(studio->frames[0], 0, 1, "Later");
	painter_resize(studio->painter, 64, 32);
	paint(studio);
	uint32_t *read = read_all_pixels(reader);

	assert_int_equal(memcmp(read, shown, sizeof(*read) * 1024 * 768), 0);
	free(read);
	free(shown);
}

static void test_any_changes_in_any_rotation_give_the_picture_drawn_anew(void **state)
{
	static const struct panel_case cases[] = { { 1, 1, 320, 240, 0 },  { 2, 3, 400, 300, 180 },
						   { 1, 2, 320, 240, 90 }, { 1, 1, 200, 120, 270 },
						   { 3, 2, 64, 32, 0 },	   { 2, 2, 7, 5, 90 } };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		check_against_a_fresh_painter(*state, cases[i]);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(test_a_changed_cell_damages_that_cell_and_no_change_nothing),
		TEST(test_bars_are_finer_than_their_dots),
		TEST(test_a_large_digit_spans_its_cells),
		TEST(test_a_screen_colours_its_own_tile_and_stays_legible),
		TEST(test_each_tile_is_under_its_name),
		TEST(test_an_alert_takes_the_panel_and_keeps_its_place),
		TEST(test_centred_rows_of_odd_and_even_length_line_up),
		TEST(test_the_cursor_and_rom_codes_show),
		TEST(test_drift_moves_a_few_pixels_and_cuts_nothing_off),
		TEST(test_a_painting_may_be_left_at_any_step),
		TEST(test_a_reader_keeps_its_moment_and_the_size_of_an_alert),
		TEST(test_any_changes_in_any_rotation_give_the_picture_drawn_anew),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

#include <png.h>
#include <stdlib.h>

#include "base/task.h"
#include "commands/snapshot.h"
#include "support/simulation.h"

enum { WIDTH = 1024, HEIGHT = 768 };

struct fixture {
	struct simulation *simulation;
	struct status status;
	struct picture picture;
	struct snapshots *snapshots;
	unsigned pictures_taken;
	struct pixel_reader reader;
	unsigned reads, open_readers;
	uint32_t row[WIDTH];
};

struct answer {
	struct snapshot_request request;
	png_image image;
	uint8_t *rgb; /* NULL until the answer */
};

static void take_picture(void *data, struct picture *picture)
{
	struct fixture *fixture = data;

	fixture->pictures_taken++;
	fixture->simulation->now_us += TASK_SLICE_US;
	*picture = fixture->picture;
}

/* Each row takes two calls, and a slice of time. */
static const uint32_t *next_row(struct pixel_reader *reader)
{
	struct fixture *fixture = CONTAINER_OF(reader, struct fixture, reader);
	unsigned y = fixture->reads / 2;

	if (fixture->reads++ % 2 == 0)
		return NULL;
	fixture->simulation->now_us += TASK_SLICE_US;
	for (unsigned x = 0; x < WIDTH; x++)
		fixture->row[x] = 0xff000000 | (y * WIDTH + x) / 7;
	return fixture->row;
}

static void destroy_reader(struct pixel_reader *reader)
{
	CONTAINER_OF(reader, struct fixture, reader)->open_readers--;
}

static struct pixel_reader *read_pixels(void *data)
{
	struct fixture *fixture = data;

	fixture->open_readers++;
	fixture->reader = (struct pixel_reader){ WIDTH, HEIGHT, next_row, destroy_reader };
	return &fixture->reader;
}

static int set_up(void **state)
{
	struct fixture *fixture = *state = xcalloc(1, sizeof(*fixture));

	fixture->simulation = simulation_create();
	fixture->status = (struct status){ .take_picture = take_picture,
					   .read_pixels = read_pixels,
					   .picture_data = fixture };
	fixture->picture = (struct picture){ .light_percent = 100,
					     .columns = 8,
					     .rows = 2,
					     .color = 0xffffff,
					     .background = 0x1040c0 };
	fixture->snapshots = snapshots_create(fixture->simulation->runtime.clock, &fixture->status);
	return 0;
}

static int tear_down(void **state)
{
	struct fixture *fixture = *state;

	snapshots_destroy(fixture->snapshots);
	assert_int_equal(fixture->open_readers, 0);
	simulation_destroy(fixture->simulation);
	free(fixture);
	return 0;
}

static void decode_png(struct snapshot_request *request, const struct buffer *png)
{
	struct answer *answer = CONTAINER_OF(request, struct answer, request);

	answer->image.version = PNG_IMAGE_VERSION;
	assert_true(png_image_begin_read_from_memory(&answer->image, png->bytes, png->length));
	answer->image.format = PNG_FORMAT_RGB;
	answer->rgb = xcalloc(answer->image.width * answer->image.height, 3);
	assert_true(png_image_finish_read(&answer->image, NULL, answer->rgb, 0, NULL));
}

static void request_snapshot(struct fixture *fixture, struct answer *answer)
{
	*answer = (struct answer){ .request.done = decode_png };
	snapshots_request(fixture->snapshots, &answer->request);
}

static uint32_t pixel(const struct answer *answer, unsigned x, unsigned y)
{
	const uint8_t *at = answer->rgb + 3 * (y * answer->image.width + x);

	return (uint32_t)at[0] << 16 | at[1] << 8 | at[2];
}

static uint32_t dot(const struct answer *answer, unsigned column, unsigned row, unsigned x,
		    unsigned y)
{
	return pixel(answer, (SNAPSHOT_MARGIN_DOTS + column * 6 + x) * SNAPSHOT_DOT_PIXELS,
		     (SNAPSHOT_MARGIN_DOTS + row * 9 + y) * SNAPSHOT_DOT_PIXELS);
}

static void test_a_module_is_drawn_dot_for_dot(void **state)
{
	struct fixture *fixture = *state;
	uint32_t off = picture_palette(&fixture->picture).dot_off;
	uint64_t seed = 1;
	struct answer answer;

	fixture->picture.columns = 40;
	fixture->picture.rows = 4;
	for (unsigned i = 0; i < 40 * 4 * CELL_HEIGHT; i++)
		fixture->picture.cells[i / 8].dots[i % 8] = random_below(&seed, 32);
	request_snapshot(fixture, &answer);
	simulation_advance_us(fixture->simulation, SECOND_US);
	for (unsigned i = 0; i < 40 * 4 * CELL_HEIGHT * CELL_WIDTH; i++) {
		unsigned cell = i / 40, y = i / 5 % 8, x = i % 5;
		bool on = fixture->picture.cells[cell].dots[y] & 0x10 >> x;

		assert_int_equal(dot(&answer, cell % 40, cell / 40, x, y), on ? 0xffffff : off);
	}
	assert_int_equal(dot(&answer, 0, 0, CELL_WIDTH, 0), 0x1040c0);
	assert_int_equal(pixel(&answer, answer.image.width - 1, answer.image.height - 1), 0x1040c0);
	free(answer.rgb);
}

static void test_the_cursor_and_the_light_show(void **state)
{
	struct fixture *fixture = *state;
	struct answer answer;

	fixture->picture.cursor = (struct cursor){ CURSOR_UNDERLINE, .column = 2, .row = 1 };
	fixture->picture.light_percent = 0;
	request_snapshot(fixture, &answer);
	simulation_advance_us(fixture->simulation, SECOND_US);
	assert_int_equal(dot(&answer, 2, 1, 0, 7), 0x666666);
	assert_int_equal(dot(&answer, 2, 1, 0, 6), dot(&answer, 1, 1, 0, 7));
	assert_int_equal(pixel(&answer, 0, 0), 0x06194c);
	free(answer.rgb);
}

static void show_panel(struct fixture *fixture)
{
	fixture->picture = (struct picture){ .width = WIDTH, .height = HEIGHT };
}

static void test_a_panel_takes_many_turns(void **state)
{
	struct fixture *fixture = *state;
	unsigned iterations = 0;
	struct answer answer;

	show_panel(fixture);
	for (request_snapshot(fixture, &answer); !answer.rgb; iterations++)
		clock_fire_due(fixture->simulation->runtime.clock);
	assert_in_range(iterations, HEIGHT, HEIGHT + 1);
	for (uint32_t i = 0; i < WIDTH * HEIGHT; i++)
		assert_int_equal(pixel(&answer, i % WIDTH, i / WIDTH), i / 7);
	assert_null(clock_next_timer(fixture->simulation->runtime.clock));
	free(answer.rgb);
}

static void test_late_requests_share_a_newer_picture(void **state)
{
	struct fixture *fixture = *state;
	struct answer first, second, third;

	request_snapshot(fixture, &first);
	clock_fire_due(fixture->simulation->runtime.clock);
	fixture->picture.background = 0x00ff00;
	request_snapshot(fixture, &second);
	request_snapshot(fixture, &third);
	simulation_advance_us(fixture->simulation, SECOND_US);
	assert_int_equal(pixel(&first, 0, 0), 0x1040c0);
	assert_int_equal(pixel(&second, 0, 0), 0x00ff00);
	assert_int_equal(pixel(&third, 0, 0), 0x00ff00);
	assert_int_equal(fixture->pictures_taken, 2);
	free(first.rgb);
	free(second.rgb);
	free(third.rgb);
}

static void test_a_withdrawn_request_ends_the_work(void **state)
{
	struct fixture *fixture = *state;
	struct answer answer;

	show_panel(fixture);
	request_snapshot(fixture, &answer);
	clock_fire_due(fixture->simulation->runtime.clock);
	list_remove(&answer.request.node);
	clock_fire_due(fixture->simulation->runtime.clock);
	assert_null(clock_next_timer(fixture->simulation->runtime.clock));
	assert_null(answer.rgb);
}

#define STUDIO_TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		STUDIO_TEST(test_a_module_is_drawn_dot_for_dot),
		STUDIO_TEST(test_the_cursor_and_the_light_show),
		STUDIO_TEST(test_a_panel_takes_many_turns),
		STUDIO_TEST(test_late_requests_share_a_newer_picture),
		STUDIO_TEST(test_a_withdrawn_request_ends_the_work),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

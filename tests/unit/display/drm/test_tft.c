#include "support/simulation.h"

#include <errno.h>
#include <stdlib.h>

#include "base/task.h"
#include "display/drm/fake_output.h"
#include "display/drm/tft.h"

enum { WIDTH = 320, HEIGHT = 240 };
#define DRIFT_US (180 * SECOND_US)

struct fixture {
	struct simulation *simulation;
	struct settings settings;
	struct driver_host host;
	struct fake_output fake;
	struct driver *driver;
	struct frame *frame;
	struct error error;
	unsigned settled, changed, stopped;
};

static void on_settled(void *data)
{
	((struct fixture *)data)->settled++;
}

static void on_changed(void *data)
{
	((struct fixture *)data)->changed++;
}

static void on_stopped(void *data)
{
	((struct fixture *)data)->stopped++;
}

static int set_up(void **state)
{
	struct fixture *fixture = *state = xcalloc(1, sizeof(*fixture));

	fixture->simulation = simulation_create();
	fixture->settings.backlight.brightness = 100;
	fixture->settings.drm = (struct drm_settings){
		.tiles = { 1, 1 }, .color = 0xffffff, .background = 0x102030, .drift_us = DRIFT_US
	};
	fixture->host =
		(struct driver_host){ &fixture->simulation->runtime,
				      &fixture->settings,
				      NULL,
				      { on_settled, on_changed, on_stopped, fixture, NULL } };
	fixture->frame = frame_create(20, 4);
	fake_output_init(&fixture->fake, fixture->simulation->runtime.clock, WIDTH, HEIGHT);
	return 0;
}

static int tear_down(void **state)
{
	struct fixture *fixture = *state;

	if (fixture->driver)
		fixture->driver->ops->destroy(fixture->driver);
	assert_null(clock_next_timer(fixture->simulation->runtime.clock));
	frame_destroy(fixture->frame);
	simulation_destroy(fixture->simulation);
	free(fixture);
	return 0;
}

static void show(struct fixture *fixture, unsigned at, uint32_t character)
{
	struct tile tile = { fixture->frame, "name" };

	frame_put(fixture->frame, at % 20, at / 20 % 4, cell_of(character));
	fixture->driver->ops->show(fixture->driver, &(struct scene){ .tiles = &tile, .count = 1 });
}

static void set_light(struct fixture *fixture, unsigned percent, bool resting)
{
	unsigned changed = fixture->changed;

	fixture->driver->ops->set_light(fixture->driver, percent, resting);
	assert_int_equal(fixture->changed, changed);
}

static struct picture picture_of(const struct fixture *fixture)
{
	struct picture picture;

	fixture->driver->ops->picture(fixture->driver, &picture);
	return picture;
}

static bool glass_is_right(const struct fixture *fixture)
{
	uint32_t *pixels = read_all_pixels(fixture->driver->ops->read_pixels(fixture->driver));
	bool is_right = fixture->fake.is_open && fixture->fake.has_signal &&
			memcmp(fake_output_glass(&fixture->fake), pixels,
			       WIDTH * HEIGHT * sizeof(uint32_t)) == 0;

	free(pixels);
	return is_right;
}

static void start(struct fixture *fixture)
{
	fixture->driver = tft_create(&fixture->host, &fixture->fake.opener, &fixture->error);
	assert_non_null(fixture->driver);
	set_light(fixture, 100, false);
	show(fixture, 0, 'A');
	simulation_advance_us(fixture->simulation, SECOND_US);
}

static void hotplug(struct fixture *fixture, bool connected)
{
	fixture->fake.connected = connected;
	fixture->fake.opener.hotplug(fixture->fake.opener.hotplug_data);
}

static void test_a_still_picture_is_left_alone_until_it_drifts(void **state)
{
	struct fixture *fixture = *state;

	start(fixture);
	assert_true(glass_is_right(fixture));
	assert_int_equal(picture_of(fixture).light_percent, 100);
	fixture->settled = 0;
	show(fixture, 0, 'A');
	hotplug(fixture, true);
	simulation_advance_us(fixture->simulation, SECOND_US);
	assert_int_equal(fixture->settled, 1);
	assert_int_equal(fixture->fake.requests, 1);
	assert_true(clock_next_timer(fixture->simulation->runtime.clock)->at_us >
		    fixture->simulation->now_us + DRIFT_US - 2 * SECOND_US);
	simulation_advance_us(fixture->simulation, 3 * DRIFT_US);
	assert_int_equal(fixture->simulation->metrics.page_flips, 3);
	assert_true(glass_is_right(fixture));
}

static void test_a_flood_costs_one_flip_a_frame_and_the_newest_wins(void **state)
{
	struct fixture *fixture = *state;

	start(fixture);
	for (unsigned i = 0; i < 1000; i++) {
		show(fixture, i * 7, 'a' + i % 26);
		simulation_advance_us(fixture->simulation, FAKE_FRAME_US / 100);
	}
	simulation_advance_us(fixture->simulation, 2 * FAKE_FRAME_US);
	assert_in_range(fixture->simulation->metrics.page_flips, 10, 12);
	assert_true(glass_is_right(fixture));
}

/* Any step takes a whole slice on this clock. */
static uint64_t hurried_now_us(void *data)
{
	return ((struct simulation *)data)->now_us += TASK_SLICE_US;
}

static void test_a_slow_painting_is_flipped_whole_in_spite_of_a_flood(void **state)
{
	struct fixture *fixture = *state;
	struct runtime runtime = fixture->simulation->runtime;
	uint32_t *first = NULL;
	unsigned iterations = 0;

	runtime.clock =
		clock_create((struct clock_ops){ hurried_now_us, NULL, fixture->simulation });
	fixture->host.runtime = &runtime;
	fake_output_init(&fixture->fake, runtime.clock, WIDTH, HEIGHT);
	start(fixture);
	for (unsigned i = 0; i < 50000; i++)
		clock_fire_due(runtime.clock);
	for (; !runtime.metrics->page_flips && iterations < 1000; iterations++) {
		for (unsigned i = 0; i < 80; i++)
			show(fixture, i, 'a' + iterations);
		if (!first)
			first = read_all_pixels(fixture->driver->ops->read_pixels(fixture->driver));
		clock_fire_due(runtime.clock);
	}
	assert_in_range(iterations, 80, 999);
	assert_memory_equal(fake_output_glass(&fixture->fake), first,
			    WIDTH * HEIGHT * sizeof(*first));
	free(first);
	fixture->driver->ops->destroy(fixture->driver);
	fixture->driver = NULL;
	clock_destroy(runtime.clock);
}

static void test_resting_stops_the_signal_and_waking_shows_the_newest(void **state)
{
	struct fixture *fixture = *state;

	start(fixture);
	show(fixture, 1, 'B');
	simulation_advance_us(fixture->simulation, 0);
	set_light(fixture, 0, true);
	simulation_advance_us(fixture->simulation, SECOND_US);
	assert_false(fixture->fake.has_signal);
	fixture->settled = 0;
	show(fixture, 2, 'C');
	simulation_advance_us(fixture->simulation, 0);
	assert_int_equal(fixture->settled, 1);
	assert_int_equal(picture_of(fixture).light_percent, 0);
	assert_null(clock_next_timer(fixture->simulation->runtime.clock));
	set_light(fixture, 100, false);
	simulation_advance_us(fixture->simulation, FAKE_FRAME_US + 200 * MS_US);
	assert_true(glass_is_right(fixture));
	assert_int_equal(picture_of(fixture).light_percent, 0);
	simulation_advance_us(fixture->simulation, 1);
	assert_int_equal(picture_of(fixture).light_percent, 100);
}

static void test_without_a_lamp_a_flash_is_a_black_frame(void **state)
{
	struct fixture *fixture = *state;

	start(fixture);
	set_light(fixture, 0, false);
	show(fixture, 1, 'B');
	simulation_advance_us(fixture->simulation, 125 * MS_US);
	assert_true(fixture->fake.has_signal);
	assert_int_equal(fake_output_glass(&fixture->fake)[0], 0);
	set_light(fixture, 100, false);
	for (unsigned i = 0; i < 3; i++) {
		simulation_advance_us(fixture->simulation, 125 * MS_US);
		assert_true(glass_is_right(fixture));
		show(fixture, i, 'C');
	}
}

static void test_a_turned_panel_gives_an_upright_picture(void **state)
{
	struct fixture *fixture = *state;

	fixture->settings.drm.rotate = 270;
	start(fixture);
	assert_int_equal(picture_of(fixture).width, HEIGHT);
	assert_int_equal(picture_of(fixture).height, WIDTH);
	assert_int_equal(fake_output_glass(&fixture->fake)[WIDTH * HEIGHT - 1], 0x102030);
}

static void test_a_display_may_come_late_go_and_come_back_in_another_size(void **state)
{
	struct fixture *fixture = *state;

	fixture->fake.connected = false;
	fixture->fake.width = 2 * WIDTH;
	start(fixture);
	assert_false(fixture->driver->online);
	hotplug(fixture, true);
	simulation_advance_us(fixture->simulation, SECOND_US);
	assert_int_equal(picture_of(fixture).width, 2 * WIDTH);
	hotplug(fixture, false);
	assert_false(fixture->driver->online);
	assert_int_equal(picture_of(fixture).light_percent, 0);
	show(fixture, 1, 'B');
	simulation_advance_us(fixture->simulation, 600 * SECOND_US);
	assert_in_range(fixture->fake.openings, 70, 90);
	assert_int_equal(simulation_count_logged(fixture->simulation, "unplugged"), 1);
	assert_int_equal(simulation_count_logged(fixture->simulation, "still waiting"), 1);
	fixture->fake.width = WIDTH;
	hotplug(fixture, true);
	simulation_advance_us(fixture->simulation, SECOND_US);
	assert_true(fixture->driver->online && glass_is_right(fixture));
}

static void test_a_monitor_in_standby_is_not_given_up(void **state)
{
	struct fixture *fixture = *state;

	start(fixture);
	set_light(fixture, 0, true);
	simulation_advance_us(fixture->simulation, SECOND_US);
	hotplug(fixture, false);
	hotplug(fixture, true);
	simulation_advance_us(fixture->simulation, 60 * SECOND_US);
	assert_int_equal(fixture->fake.openings, 1);
	assert_false(fixture->fake.has_signal);
}

static void test_a_failed_or_unanswered_flip_reopens_the_card(void **state)
{
	struct fixture *fixture = *state;

	start(fixture);
	fixture->fake.request_result = -ENODEV;
	show(fixture, 1, 'B');
	simulation_advance_us(fixture->simulation, 0);
	assert_false(fixture->driver->online);
	fixture->fake.request_result = 0;
	simulation_advance_us(fixture->simulation, 2 * SECOND_US);
	assert_true(glass_is_right(fixture));
	fixture->fake.answers = false;
	show(fixture, 2, 'C');
	simulation_advance_us(fixture->simulation, 0);
	fixture->fake.answers = true;
	simulation_advance_us(fixture->simulation, 12 * SECOND_US);
	assert_int_equal(simulation_count_logged(fixture->simulation, "does not answer"), 1);
	assert_true(glass_is_right(fixture));
}

static void test_a_missing_card_fails_the_start(void **state)
{
	struct fixture *fixture = *state;

	fixture->fake.open_result = -ENOENT;
	assert_null(tft_create(&fixture->host, &fixture->fake.opener, &fixture->error));
	assert_string_equal(fixture->error.text, "the card is away");
}

static void test_a_stop_gives_the_console_back_within_a_second(void **state)
{
	struct fixture *fixture = *state;

	fixture->fake.console = SIGNAL_OTHER_TIMING;
	start(fixture);
	show(fixture, 1, 'B');
	simulation_advance_us(fixture->simulation, 0);
	fixture->driver->ops->stop(fixture->driver);
	simulation_advance_us(fixture->simulation, SECOND_US);
	assert_int_equal(fixture->stopped, 1);
	assert_true(fixture->fake.shows_console && fixture->fake.has_signal);
}

static void test_a_stop_gives_up_on_a_silent_card(void **state)
{
	struct fixture *fixture = *state;

	start(fixture);
	fixture->fake.answers = false;
	fixture->driver->ops->stop(fixture->driver);
	simulation_advance_us(fixture->simulation, 2 * SECOND_US);
	assert_int_equal(fixture->stopped, 1);
	simulation_advance_us(fixture->simulation, 60 * SECOND_US);
	assert_int_equal(fixture->stopped, 1);
	assert_int_equal(fixture->fake.openings, 1);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(test_a_still_picture_is_left_alone_until_it_drifts),
		TEST(test_a_flood_costs_one_flip_a_frame_and_the_newest_wins),
		TEST(test_a_slow_painting_is_flipped_whole_in_spite_of_a_flood),
		TEST(test_resting_stops_the_signal_and_waking_shows_the_newest),
		TEST(test_without_a_lamp_a_flash_is_a_black_frame),
		TEST(test_a_turned_panel_gives_an_upright_picture),
		TEST(test_a_display_may_come_late_go_and_come_back_in_another_size),
		TEST(test_a_monitor_in_standby_is_not_given_up),
		TEST(test_a_failed_or_unanswered_flip_reopens_the_card),
		TEST(test_a_missing_card_fails_the_start),
		TEST(test_a_stop_gives_the_console_back_within_a_second),
		TEST(test_a_stop_gives_up_on_a_silent_card),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

/* When values are read, with a reader that answers when the test says so. */
#include <stdlib.h>

#include "support/simulation.h"
#include "values/poller.h"

enum { A, B, VALUES };

struct fixture {
	struct simulation *simulation;
	struct source_host host;
	struct poller *poller;
	struct value_settings settings[VALUES];
	struct value *values[VALUES];
	struct fetch *under_way;
	unsigned starts;
};

static void start(void *reader, struct fetch *fetch)
{
	struct fixture *fixture = reader;

	assert_null(fixture->under_way);
	fixture->under_way = fetch;
	fixture->starts++;
}

static void abandon(struct fetch *fetch)
{
	(void)fetch;
}

static void on_changed(void *data, const struct value *value)
{
	(void)data;
	(void)value;
}

static void feed(void *data)
{
	struct fixture *fixture = data;

	while (poller_feed(fixture->poller))
		;
}

static int set_up(void **state)
{
	static const struct reader_ops ops = { .offset = offsetof(struct value_settings, file),
					       .start = start,
					       .abandon = abandon };
	struct fixture *fixture = *state = xcalloc(1, sizeof(*fixture));

	fixture->simulation = simulation_create();
	fixture->host = (struct source_host){ &fixture->simulation->runtime, feed, fixture };
	fixture->poller = poller_create(&fixture->host, &ops, fixture);
	for (size_t i = 0; i < VALUES; i++) {
		fixture->settings[i] =
			(struct value_settings){ .name = "v", .file = "probe", .scale = 1 };
		fixture->values[i] = value_create(&fixture->settings[i],
						  &fixture->simulation->runtime, on_changed, NULL);
		poller_add(fixture->poller, fixture->values[i]);
	}
	return 0;
}

static int tear_down(void **state)
{
	struct fixture *fixture = *state;

	for (size_t i = 0; i < VALUES; i++) {
		poller_remove(fixture->poller, fixture->values[i]);
		value_destroy(fixture->values[i]);
	}
	poller_destroy(fixture->poller);
	simulation_destroy(fixture->simulation);
	free(fixture);
	return 0;
}

static void wait_ms(struct fixture *fixture, uint64_t ms)
{
	simulation_advance_us(fixture->simulation, ms * MS_US);
}

/* The sets are bit masks. */
static void need(struct fixture *fixture, unsigned now, unsigned soon, uint64_t in_ms)
{
	const struct needs needs = { .now.words = { now },
				     .soon.words = { soon },
				     .soon_us = fixture->simulation->now_us + in_ms * MS_US };

	poller_need(fixture->poller, &needs, fixture->settings);
	wait_ms(fixture, 0);
}

static void answer(struct fixture *fixture, enum sample_kind kind, double number, double per)
{
	struct fetch *fetch = fixture->under_way;

	assert_non_null(fetch);
	fixture->under_way = NULL;
	fetch_finish(fetch, &(struct sample){ .kind = kind, .number = number, .per = per });
}

static void expect(const struct fixture *fixture, size_t index, const char *text)
{
	const char *reading = value_reading(fixture->values[index]).text;

	assert_string_equal(reading ? reading : "--", text);
}

static void test_a_value_is_read_at_its_interval_and_only_while_needed(void **state)
{
	struct fixture *fixture = *state;

	assert_null(clock_next_timer(fixture->simulation->runtime.clock));
	need(fixture, 1 << A, 0, 0);
	wait_ms(fixture, 750);
	answer(fixture, SAMPLE_NUMBER, 21, 0);
	expect(fixture, A, "21");
	expect(fixture, B, "--");
	wait_ms(fixture, 4249);
	assert_int_equal(fixture->starts, 1);
	wait_ms(fixture, 1);
	expect(fixture, A, "21");
	answer(fixture, SAMPLE_NUMBER, 22, 0);
	need(fixture, 0, 0, 0);
	assert_null(clock_next_timer(fixture->simulation->runtime.clock));
}

static void test_a_recent_reading_serves_again_and_an_old_one_never_shows(void **state)
{
	struct fixture *fixture = *state;

	need(fixture, 1 << A, 0, 0);
	answer(fixture, SAMPLE_NUMBER, 21, 0);
	need(fixture, 0, 0, 0);
	wait_ms(fixture, 4000);
	need(fixture, 1 << A, 0, 0);
	expect(fixture, A, "21");
	assert_int_equal(fixture->starts, 1);
	need(fixture, 0, 0, 0);
	wait_ms(fixture, 2000);
	need(fixture, 1 << A, 0, 0);
	expect(fixture, A, "--");
	assert_int_equal(fixture->starts, 2);
	assert_int_equal(fixture->simulation->logged.length, 0);
}

static void test_a_slow_read_starts_further_ahead_of_its_screen(void **state)
{
	struct fixture *fixture = *state;

	need(fixture, 1 << A, 0, 0);
	wait_ms(fixture, 3000);
	answer(fixture, SAMPLE_NUMBER, 21, 0);
	need(fixture, 0, 1 << A, 60000);
	wait_ms(fixture, 60000 - 6251);
	assert_int_equal(fixture->starts, 1);
	wait_ms(fixture, 1);
	assert_int_equal(fixture->starts, 2);
	wait_ms(fixture, 3000);
	answer(fixture, SAMPLE_NUMBER, 22, 0);
	wait_ms(fixture, 3250);
	need(fixture, 1 << A, 0, 0);
	expect(fixture, A, "22");
}

static void test_a_stuck_read_is_reported_once_and_never_doubled(void **state)
{
	struct fixture *fixture = *state;

	need(fixture, 1 << A, 0, 0);
	answer(fixture, SAMPLE_NUMBER, 21, 0);
	wait_ms(fixture, 15000);
	expect(fixture, A, "21");
	wait_ms(fixture, 3600000);
	expect(fixture, A, "--");
	assert_int_equal(simulation_count_logged(fixture->simulation, "within 10 s"), 1);
	/* As at a reload. */
	poller_remove(fixture->poller, fixture->values[A]);
	poller_add(fixture->poller, fixture->values[A]);
	need(fixture, 1 << A | 1 << B, 0, 0);
	assert_int_equal(fixture->starts, 2);
	answer(fixture, SAMPLE_NUMBER, 22, 0);
	expect(fixture, A, "22");
	expect(fixture, B, "22");
}

static void test_a_rate_is_of_the_recent_past(void **state)
{
	struct fixture *fixture = *state;

	need(fixture, 1 << A, 0, 0);
	answer(fixture, SAMPLE_COUNTER, 1000, 1);
	expect(fixture, A, "--");
	wait_ms(fixture, 250);
	answer(fixture, SAMPLE_COUNTER, 1025, 1.25);
	expect(fixture, A, "100");
	wait_ms(fixture, 5000);
	answer(fixture, SAMPLE_COUNTER, 1075, 6.25);
	expect(fixture, A, "10");
	need(fixture, 0, 0, 0);
	wait_ms(fixture, 3600000);
	need(fixture, 1 << A, 0, 0);
	answer(fixture, SAMPLE_COUNTER, 9000, 3606.25);
	expect(fixture, A, "--");
	wait_ms(fixture, 250);
	/* The counter has started anew. */
	answer(fixture, SAMPLE_COUNTER, 0, 3606.5);
	expect(fixture, A, "--");
	wait_ms(fixture, 250);
	answer(fixture, SAMPLE_COUNTER, 50, 3606.75);
	expect(fixture, A, "200");
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(test_a_value_is_read_at_its_interval_and_only_while_needed),
		TEST(test_a_recent_reading_serves_again_and_an_old_one_never_shows),
		TEST(test_a_slow_read_starts_further_ahead_of_its_screen),
		TEST(test_a_stuck_read_is_reported_once_and_never_doubled),
		TEST(test_a_rate_is_of_the_recent_past),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

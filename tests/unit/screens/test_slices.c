/* Work that is spread over many iterations must come to the same as work done at once. */
#include <stdlib.h>

#include "commands/fixture.h"
#include "values/topic_source.h"

/* Whatever the message, a and b add up to 100. Only half of one could raise the alarm. */
#define PAIR                                                                          \
	"[value a]\ntopic = t\njson = a\nwhere = {a} + {b} == 100 and \"{\" != {a}\n" \
	"[value b]\ntopic = t\njson = b\n"                                            \
	"[value sum]\nexpr = {a:.0f} + {b}\n"                                         \
	"[screen alarm]\nline1 = alarm\npriority = alert\n"                           \
	"when = {sum} != 100 or {a} + {b} != 100 or {time:%S} > 61\n"                 \
	"[screen odd]\nline1 = odd {a} {b}\nwhen = {a} % 2 == 1\n"                    \
	"[screen even]\nline1 = even {a} {b}\nwhen = {a} % 2 == 0\n"

static void never_refused(void *data, const char *name, const struct message *message,
			  const struct error *error)
{
	(void)data, (void)message;
	fail_msg("%s: %s", name, error->text);
}

static void publish(struct fixture *fixture, const char *payload)
{
	struct values *values = fixture->screens->values;
	const struct message message = { payload, strlen(payload), "mqtt", .topic = "t" };

	assert_true(topic_source_take(values_source(values, &topic_source), &message, never_refused,
				      NULL));
	rounds_wake(values_rounds(values));
}

static void iterate(struct fixture *fixture)
{
	clock_fire_due(fixture->simulation->runtime.clock);
}

static bool has_work(const struct fixture *fixture)
{
	const struct timer *next = clock_next_timer(fixture->simulation->runtime.clock);

	return next && next->at_us <= fixture->simulation->now_us;
}

static void test_half_a_message_is_never_acted_on(void **state)
{
	struct fixture *fixture = fixture_create("20x1", PAIR);
	uint64_t seed = 1;

	(void)state;
	publish(fixture, "{\"a\": 0, \"b\": 100}");
	fixture_wait_ms(fixture, 0);
	for (unsigned a = 1; a <= 70; a++) {
		char *payload = xasprintf("{\"a\": %u, \"b\": %u}", a, 100 - a);
		char *text = xasprintf("%s %u %u", a % 2 ? "odd" : "even", a, 100 - a);
		unsigned iterations = 0;

		/* Steps of up to 0.2 s, so that the alarm's clock ticks during a round. */
		fixture->simulation->tick_us = TASK_SLICE_US << random_below(&seed, 12);
		publish(fixture, payload);
		for (; strcmp(fixture_text(fixture), text) != 0; iterations++) {
			assert_in_range(iterations, 0, 200);
			iterate(fixture);
			assert_string_not_equal(screen_name(fixture_on_show(fixture)), "alarm");
			assert_string_not_equal(screen_name(fixture_on_show(fixture)), "idle");
		}
		assert_in_range(iterations, 10, 200);
		/* Or these long steps would earn the next message a long slice. */
		fixture->simulation->tick_us = 0;
		fixture_wait_ms(fixture, 0);
		free(payload);
		free(text);
	}
	size_t samples;

	value_history(values_at(fixture->screens->values, 2), &samples);
	assert_int_equal(samples, 71);
	fixture_destroy(fixture);
}

static void test_a_screen_that_comes_on_show_meanwhile_mixes_no_messages(void **state)
{
	(void)state;
	for (unsigned moment = 0; moment < 40; moment++) {
		struct fixture *fixture = fixture_create(
			"20x1", "[value a]\ntopic = t\njson = a\n[value b]\ntopic = t\njson = b\n"
				"[value c]\nexpr = {b}\n[screen s]\nline1 = {a} {b} {c}\n");

		publish(fixture, "{\"a\": 1, \"b\": 1}");
		fixture_send(fixture, "screen/cover",
			     "{\"lines\": [\"x\"], \"priority\": \"alert\"}");
		fixture_wait_ms(fixture, 0);
		assert_shows(fixture, "x");
		fixture->simulation->tick_us = TASK_SLICE_US;
		publish(fixture, "{\"a\": 2, \"b\": 2}");
		for (unsigned i = 0; i < moment; i++)
			iterate(fixture);
		fixture_send(fixture, "screen/cover", "");
		for (unsigned i = 0; i < 100; i++) {
			const char *text = fixture_text(fixture);

			assert_false(strchr(text, '1') && strchr(text, '2'));
			iterate(fixture);
		}
		assert_shows(fixture, "2 2 2");
		fixture_destroy(fixture);
	}
}

static void test_a_reload_in_the_middle_of_a_message_loses_nothing(void **state)
{
	(void)state;
	for (unsigned moment = 0; moment < 40; moment++) {
		struct fixture *fixture = fixture_create(
			"20x1",
			"[value gone]\ntopic = t\nwhere = "
			"\"a text that makes it longer than the other\" != {a} + {b}\n" PAIR);

		fixture->simulation->tick_us = TASK_SLICE_US;
		publish(fixture, "{\"a\": 61, \"b\": 39}");
		for (unsigned i = 0; i < moment; i++)
			iterate(fixture);
		fixture_reload(fixture, PAIR);
		fixture_wait_ms(fixture, 100);
		assert_shows(fixture, "odd 61 39");
		fixture_destroy(fixture);
	}
}

static void append_repeated(struct buffer *out, const char *part, size_t count)
{
	while (count--)
		buffer_append_string(out, part);
}

/* Runs that end at any place in a step, with characters that depend on their neighbours. */
static void append_text(uint64_t *seed, struct buffer *out, size_t bytes)
{
	static const char *const parts[] = { "x", " ", "1", "⅓", "㎯", "🇩🇪", "👩‍👧", "ガ" };

	for (size_t end = out->length + bytes; out->length < end;)
		append_repeated(out, parts[random_below(seed, ARRAY_SIZE(parts))],
				1 + random_below(seed, 3));
	buffer_append_string(out, ".");
}

static void assert_marks_of(const struct layout_row *row, const char *text)
{
	struct layout_options options = { .columns = 20, .rows = 4 };
	struct layout expected = { .options = &options };
	struct text characters = text_from_string(text);
	size_t cells = 0;

	/* One cluster at a time, after its predecessor, so that no step ends within the text. */
	for (size_t from = 0, at = 0, end = 0; at < characters.length; from = at, at = end) {
		text_next_cluster(&characters, &end);
		for (int both = 0; both < 2; both++) {
			struct piece piece = { .text = { characters.characters + from,
							 (both ? end : at) - from } };

			layout_add_line(&expected, &(struct line){ &piece, .count = 1 });
		}
		size_t before = expected.rows[0].length, width = expected.rows[1].length - before;

		assert_memory_equal(row->marks + cells, expected.rows[1].marks + before,
				    width * sizeof(struct mark));
		cells += width;
		layout_release(&expected);
	}
	assert_int_equal(row->length, cells);
	text_release(&characters);
}

static void test_a_long_template_is_laid_out_whole(void **state)
{
	uint64_t seed = 1;

	(void)state;
	for (int round = 0; round < 10; round++) {
		struct buffer config = { 0 }, line = { 0 }, reading = { 0 };

		buffer_append_string(&reading, ".");
		append_text(&seed, &reading, 3000);
		buffer_append_string(&line, ".");
		append_repeated(&line, "1⅓x", 300);
		append_text(&seed, &line, 3500);
		buffer_printf(&config, "[value v]\ntopic = t\n[screen s]\nline1 = %s{v}{v}{gap}\n",
			      line.bytes);
		append_repeated(&line, reading.bytes, 2);
		struct fixture *fixture = fixture_create("20x4", config.bytes);
		unsigned iterations = 0;

		fixture->simulation->tick_us = TASK_SLICE_US;
		for (publish(fixture, reading.bytes); has_work(fixture); iterations++)
			iterate(fixture);
		assert_in_range(iterations, 20, 200);
		assert_marks_of(screen_content(fixture_on_show(fixture)).layout->rows, line.bytes);
		fixture_destroy(fixture);
		buffer_release(&config);
		buffer_release(&line);
		buffer_release(&reading);
	}
}

/* A screen with that many lines of 64 fields. */
static struct fixture *begin_long(unsigned lines)
{
	struct buffer config = { 0 };

	buffer_append_string(&config,
			     "[rotation]\nscroll = off\n[value v]\ntopic = t\n[screen s]\n");
	for (unsigned line = 1; line <= lines; line++) {
		buffer_printf(&config, "line%u = ", line);
		append_repeated(&config, "{v}", 64);
		buffer_append_string(&config, "\n");
	}
	struct fixture *fixture = fixture_create("8x4", config.bytes);

	fixture->simulation->tick_us = TASK_SLICE_US;
	buffer_release(&config);
	return fixture;
}

static void publish_long(struct fixture *fixture, unsigned number, unsigned length)
{
	char *reading = xasprintf("%08u%0*d", number, length - 8, 0);

	publish(fixture, reading);
	free(reading);
}

static void test_a_stream_of_readings_neither_starves_nor_tears_a_long_template(void **state)
{
	struct fixture *fixture = begin_long(2);
	unsigned shown = 0, changes = 0;

	(void)state;
	for (unsigned number = 1; number <= 200; number++) {
		publish_long(fixture, number, 200);
		for (int i = 0; i < 20; i++)
			iterate(fixture);
		const char *text = fixture_text(fixture);
		unsigned now_shown = strtoul(text, NULL, 10);

		assert_int_equal(now_shown, strtoul(strchr(text, '|') + 1, NULL, 10));
		assert_in_range(now_shown, shown, number);
		changes += now_shown != shown;
		shown = now_shown;
	}
	assert_in_range(changes, 5, 50);
	fixture_wait_ms(fixture, 1000);
	assert_shows(fixture, "00000200|00000200");
	fixture_destroy(fixture);
}

static void test_values_that_grow_meanwhile_meet_the_limit(void **state)
{
	struct fixture *fixture = begin_long(4);

	(void)state;
	publish_long(fixture, 1, 100);
	for (int i = 0; i < 50; i++)
		iterate(fixture);
	char *reading = xasprintf("%04096d", 2);

	/* Not by a message, which would wait for the layout. */
	value_take_text(values_at(fixture->screens->values, 0), span_of(reading));
	free(reading);
	while (has_work(fixture))
		iterate(fixture);
	assert_int_equal(simulation_count_logged(fixture->simulation, "512 KiB"), 1);
	assert_shows(fixture, "s: too|much|text");
	fixture_destroy(fixture);
}

static void test_a_long_template_can_be_covered_at_any_moment(void **state)
{
	(void)state;
	for (unsigned moment = 0; moment < 300; moment += 7) {
		struct fixture *fixture = begin_long(1);

		publish_long(fixture, 1, 200);
		for (unsigned i = 0; i < moment; i++)
			iterate(fixture);
		fixture_send(fixture, "screen/s", "over");
		fixture_wait_ms(fixture, 300);
		assert_shows(fixture, "over");
		fixture_send(fixture, "screen/s", "");
		fixture_wait_ms(fixture, 300);
		assert_shows(fixture, "00000001");
		fixture_destroy(fixture);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_half_a_message_is_never_acted_on),
		cmocka_unit_test(test_a_screen_that_comes_on_show_meanwhile_mixes_no_messages),
		cmocka_unit_test(test_a_reload_in_the_middle_of_a_message_loses_nothing),
		cmocka_unit_test(test_a_long_template_is_laid_out_whole),
		cmocka_unit_test(
			test_a_stream_of_readings_neither_starves_nor_tears_a_long_template),
		cmocka_unit_test(test_values_that_grow_meanwhile_meet_the_limit),
		cmocka_unit_test(test_a_long_template_can_be_covered_at_any_moment),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

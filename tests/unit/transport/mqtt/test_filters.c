/* Changes of the filters, on a clock on which each step takes a whole slice of the loop. */
#include <stdlib.h>

#include "base/task.h"
#include "transport/mqtt/filters.h"
#include "transport/mqtt/fixture.h"

#define END "-" SESSION_UNUSED_FILTER "\n"

static void count(void *data, bool has_subscribed)
{
	(void)has_subscribed;
	++*(unsigned *)data;
}

static struct settings *with_groups(unsigned from, unsigned to)
{
	struct buffer text = { 0 };

	buffer_append_string(&text, "groups = t");
	while (from < to)
		buffer_printf(&text, ", g%u", from++);
	struct settings *settings = mqtt_fixture_settings(text.bytes);

	buffer_release(&text);
	return settings;
}

static void test_no_more_is_sent_until_the_broker_has_answered(void **state)
{
	struct mqtt_fixture *mqtt = mqtt_fixture_create("");
	struct settings *settings = with_groups(0, 700);
	unsigned changes = 0;
	struct filters *filters =
		filters_create(mqtt->host.runtime->clock, &mqtt->session, count, &changes);

	(void)state;
	filters_follow(filters, settings, false);
	simulation_advance_us(mqtt->simulation, SESSION_ASK_AGAIN_US);
	assert_int_equal(mqtt_fixture_count_sent(mqtt, "+"), 512);
	assert_int_equal(mqtt_fixture_count_sent(mqtt, END), 2);
	filters_unsubscribed(filters, mqtt->last_packet_id + 1);
	simulation_advance_us(mqtt->simulation, 0);
	assert_int_equal(changes, 0);
	filters_unsubscribed(filters, mqtt->last_packet_id);
	simulation_advance_us(mqtt->simulation, 60 * SECOND_US);
	assert_int_equal(mqtt_fixture_count_sent(mqtt, "+g"), 700);
	assert_int_equal(mqtt_fixture_count_sent(mqtt, END), 2);
	assert_int_equal(changes, 1);
	filters_destroy(filters);
	settings_destroy(settings);
	mqtt_fixture_destroy(mqtt);
}

enum { GROUPS = 40 };

/* Plays the requests as a broker would, and returns how many there were. */
static unsigned play(struct mqtt_fixture *mqtt, struct filters *filters, bool *held)
{
	struct span rest = span_of(buffer_string(&mqtt->sent));
	unsigned requests = 0;

	for (; rest.length; requests++) {
		struct span line = span_take_line(&rest);

		if (line.bytes[1] == 'g')
			held[strtoul(line.bytes + 2, NULL, 10)] = *line.bytes == '+';
	}
	mqtt_fixture_forget_sent(mqtt);
	filters_unsubscribed(filters, mqtt->last_packet_id);
	return requests;
}

static void test_reloads_at_any_moment_leave_just_the_last_filters(void **state)
{
	uint64_t seed = 1;

	(void)state;
	for (int round = 0; round < 100; round++) {
		struct mqtt_fixture *mqtt = mqtt_fixture_create("");
		struct clock *clock = mqtt->host.runtime->clock;
		unsigned changes = 0, from = 0, to = 0;
		struct filters *filters = filters_create(clock, &mqtt->session, count, &changes);
		struct settings *last = NULL;
		bool held[GROUPS] = { false };

		mqtt->simulation->tick_us = TASK_SLICE_US;
		for (int reload = 0; reload < 5; reload++) {
			from = random_below(&seed, GROUPS / 2);
			to = from + random_below(&seed, GROUPS / 2);
			struct settings *settings = with_groups(from, to);

			filters_follow(filters, settings, random_below(&seed, 2));
			settings_destroy(last);
			last = settings;
			changes = 0;
			for (unsigned left = reload < 4 ? random_below(&seed, 200) : 1000;
			     left--;) {
				assert_in_range(play(mqtt, filters, held), 0, 2);
				clock_fire_due(clock);
			}
		}
		assert_int_equal(changes, 1);
		for (unsigned i = 0; i < GROUPS; i++)
			assert_int_equal(held[i], i >= from && i < to);
		filters_destroy(filters);
		settings_destroy(last);
		mqtt_fixture_destroy(mqtt);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_no_more_is_sent_until_the_broker_has_answered),
		cmocka_unit_test(test_reloads_at_any_moment_leave_just_the_last_filters),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

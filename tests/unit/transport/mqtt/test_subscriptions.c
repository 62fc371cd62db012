#include "transport/mqtt/fixture.h"
#include "transport/mqtt/subscriptions.h"

#define END "-" SESSION_UNUSED_FILTER "\n"

static void count(void *data)
{
	++*(unsigned *)data;
}

static struct subscriptions *subscribe(struct mqtt_fixture *mqtt, unsigned *settled)
{
	return subscriptions_create(&mqtt->host, &mqtt->session, mqtt->settings, count, settled);
}

static void test_no_filter_is_covered_by_another(void **state)
{
	struct mqtt_fixture *mqtt =
		mqtt_fixture_create("groups = t/sub, all\ndiscovery_prefix = ha\n"
				    "[value a]\ntopic = home/porch\n"
				    "[value b]\ntopic = home/+\n"
				    "[value c]\ntopic = all/c\n");
	unsigned settled = 0;
	struct subscriptions *subscriptions = subscribe(mqtt, &settled);

	(void)state;
	assert_sent(mqtt, "+t/#\n+all/#\n+home/+\n+ha/status\n+homeassistant/status\n" END);
	subscriptions_destroy(subscriptions);
	mqtt_fixture_destroy(mqtt);
}

static void test_a_replay_ends_only_on_the_brokers_word(void **state)
{
	struct mqtt_fixture *mqtt = mqtt_fixture_create("");
	const struct message kept = { "x", 1, "mqtt", "t/screen/a", .retained = true };
	unsigned settled = 0;
	struct error error;

	(void)state;
	assert_int_equal(commands_run(mqtt->host.commands, "screen/a", &kept, &error), 0);
	struct subscriptions *subscriptions = subscribe(mqtt, &settled);

	simulation_advance_us(mqtt->simulation, 12 * SECOND_US);
	assert_int_equal(mqtt_fixture_count_sent(mqtt, END), 3);
	subscriptions_unsubscribed(subscriptions, mqtt->last_packet_id + 1);
	simulation_advance_us(mqtt->simulation, SECOND_US);
	subscriptions_unsubscribed(subscriptions, mqtt->last_packet_id);
	simulation_advance_us(mqtt->simulation, 100 * MS_US - 1);
	assert_true(subscriptions_are_replaying(subscriptions));
	assert_non_null(deck_find(mqtt->host.deck, "a"));
	assert_int_equal(settled, 0);
	simulation_advance_us(mqtt->simulation, 1);
	assert_false(subscriptions_are_replaying(subscriptions));
	assert_int_equal(settled, 1);

	assert_int_equal(mqtt_fixture_count_sent(mqtt, "+t/screen/a\n-t/screen/a\n" END), 1);
	subscriptions_unsubscribed(subscriptions, mqtt->last_packet_id);
	simulation_advance_us(mqtt->simulation, SESSION_LATE_US - 1);
	assert_non_null(deck_find(mqtt->host.deck, "a"));
	simulation_advance_us(mqtt->simulation, 1);
	assert_null(deck_find(mqtt->host.deck, "a"));
	assert_int_equal(settled, 1);
	subscriptions_destroy(subscriptions);
	mqtt_fixture_destroy(mqtt);
}

static void test_a_reload_asks_only_for_what_is_new(void **state)
{
	static const char *const steps[][2] = {
		{ "[value a]\ntopic = home/+\n", "" },
		{ "[value a]\ntopic = home/+\n[value b]\ntopic = home/b\n",
		  "+home/b\n-home/b\n" END },
		{ "[value b]\ntopic = home/b\n", "+home/b\n-home/+\n" END },
		{ "[value b]\ntopic = home/b\njson = x\n", "+home/b\n" END },
		{ "groups = all\n", "+t/#\n+all/#\n-home/b\n" END },
	};
	struct mqtt_fixture *mqtt = mqtt_fixture_create(steps[0][0]);
	unsigned settled = 0;
	struct subscriptions *subscriptions = subscribe(mqtt, &settled);
	struct settings *last = NULL;

	(void)state;
	mqtt_fixture_forget_sent(mqtt);
	for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
		struct settings *settings = mqtt_fixture_settings(steps[i][0]);

		screens_reload(mqtt->host.screens, settings);
		subscriptions_reload(subscriptions, settings);
		settings_destroy(last);
		last = settings;
		assert_sent(mqtt, steps[i][1]);
	}
	subscriptions_destroy(subscriptions);
	mqtt_fixture_destroy(mqtt);
	settings_destroy(last);
}

static void test_a_replay_does_not_end_while_subscriptions_are_held_back(void **state)
{
	struct mqtt_fixture *mqtt = mqtt_fixture_create("");
	struct buffer groups = { 0 };
	unsigned settled = 0;
	struct subscriptions *subscriptions = subscribe(mqtt, &settled);

	(void)state;
	for (int i = 0; i < 600; i++)
		buffer_printf(&groups, "%s g%d", i ? "," : "groups =", i);
	struct settings *settings = mqtt_fixture_settings(groups.bytes);

	subscriptions_unsubscribed(subscriptions, mqtt->last_packet_id);
	subscriptions_reload(subscriptions, settings);
	for (int answers = 0; answers < 2; answers++) {
		simulation_advance_us(mqtt->simulation, SECOND_US);
		assert_true(subscriptions_are_replaying(subscriptions));
		assert_int_equal(settled, 0);
		subscriptions_unsubscribed(subscriptions, mqtt->last_packet_id);
	}
	simulation_advance_us(mqtt->simulation, 100 * MS_US);
	assert_int_equal(settled, 1);
	subscriptions_destroy(subscriptions);
	mqtt_fixture_destroy(mqtt);
	settings_destroy(settings);
	buffer_release(&groups);
}

static void test_only_as_many_copies_as_filters_are_dropped(void **state)
{
	struct mqtt_fixture *mqtt = mqtt_fixture_create("[value a]\ntopic = +/show\n");
	const struct delivery twice = delivery_of("t/show", "next", false);
	const struct delivery once = delivery_of("t/dismiss", "", false);
	unsigned settled = 0;
	struct subscriptions *subscriptions = subscribe(mqtt, &settled);

	(void)state;
	for (int i = 0; i < 4; i++)
		assert_int_equal(subscriptions_is_copy(subscriptions, &twice), i % 2);
	for (int i = 0; i < 2; i++)
		assert_false(subscriptions_is_copy(subscriptions, &once));
	/* From a broker that sends one message for all filters. */
	for (int i = 0; i < 2; i++) {
		assert_false(subscriptions_is_copy(subscriptions, &twice));
		simulation_advance_us(mqtt->simulation, 100 * MS_US);
	}
	subscriptions_destroy(subscriptions);
	mqtt_fixture_destroy(mqtt);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_no_filter_is_covered_by_another),
		cmocka_unit_test(test_a_replay_ends_only_on_the_brokers_word),
		cmocka_unit_test(test_a_reload_asks_only_for_what_is_new),
		cmocka_unit_test(test_a_replay_does_not_end_while_subscriptions_are_held_back),
		cmocka_unit_test(test_only_as_many_copies_as_filters_are_dropped),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

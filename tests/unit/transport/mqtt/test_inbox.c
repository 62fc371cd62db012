#include <stdio.h>

#include "transport/mqtt/fixture.h"
#include "transport/mqtt/inbox.h"

struct inbox_fixture {
	struct mqtt_fixture *mqtt;
	struct inbox *inbox;
};

static struct inbox_fixture set_up(const char *more)
{
	struct mqtt_fixture *mqtt = mqtt_fixture_create(more);

	return (struct inbox_fixture){ mqtt,
				       inbox_create(&mqtt->host, &mqtt->session, mqtt->settings) };
}

static void tear_down(struct inbox_fixture fixture)
{
	inbox_destroy(fixture.inbox);
	mqtt_fixture_destroy(fixture.mqtt);
}

static void deliver(struct inbox_fixture fixture, const char *topic, const char *payload,
		    bool retain)
{
	const struct delivery delivery = delivery_of(topic, payload, retain);

	inbox_take(fixture.inbox, &delivery, false);
	while (inbox_step(fixture.inbox))
		;
}

static void test_the_retain_flag_means_a_replay_however_late(void **state)
{
	const struct delivery press = delivery_of("t/key/press", "Up", true);
	struct inbox_fixture fixture = set_up("");

	(void)state;
	inbox_take(fixture.inbox, &press, true);
	inbox_take(fixture.inbox, &press, false);
	assert_string_equal(buffer_string(&fixture.mqtt->fixture->acts), "");
	deliver(fixture, "t/key/press", "Up", false);
	assert_string_equal(buffer_string(&fixture.mqtt->fixture->acts), "key Up;");
	tear_down(fixture);
}

static void test_only_a_stray_path_below_the_own_topic_is_answered(void **state)
{
	static const char *const silent[] = { "t/state", "t/status", "t/backlight", "t/line/1",
					      "t/key",	 "t/error",  "t/reading",   "all/error",
					      "t",	 "tt/x" };
	struct inbox_fixture fixture = set_up("groups = all\n[value v]\ntopic = t/reading\n");

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(silent); i++)
		deliver(fixture, silent[i], "1", false);
	assert_sent(fixture.mqtt, "");
	deliver(fixture, "t/notfy", "1", false);
	deliver(fixture, "all/backlight/set", "dim", false);
	assert_int_equal(mqtt_fixture_count_sent(fixture.mqtt, "t/error={\"path\":\"notfy\""), 1);
	assert_int_equal(mqtt_fixture_count_sent(fixture.mqtt, "{\"path\":\"backlight/set\""), 1);
	tear_down(fixture);
}

static void test_of_nested_groups_the_first_in_the_config_counts(void **state)
{
	static const char *const examples[][2] = { { "groups = a, a/screen\n", "screen/b" },
						   { "groups = $share/x/a/screen, a\n", "b" } };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		struct inbox_fixture fixture = set_up(examples[i][0]);

		deliver(fixture, "a/screen/screen/b", "x", false);
		deliver(fixture, "ab/screen/c", "x", false);
		assert_true(deck_find(fixture.mqtt->host.deck, examples[i][1]) ||
			    mqtt_fixture_count_sent(fixture.mqtt, "\"screen/screen/b\""));
		assert_int_equal(deck_find(fixture.mqtt->host.deck, "b") != NULL, i);
		assert_null(deck_find(fixture.mqtt->host.deck, "c"));
		tear_down(fixture);
	}
}

static void test_a_command_that_is_a_value_too_waits_for_that(void **state)
{
	struct inbox_fixture fixture = set_up("[value v]\ntopic = t/show\n[screen a]\nline1 = a\n"
					      "[screen b]\nline1 = b\nwhen = v == b\n");

	(void)state;
	deliver(fixture, "t/show", "b", false);
	fixture_wait_ms(fixture.mqtt->fixture, 0);
	assert_shows(fixture.mqtt->fixture, "b");
	tear_down(fixture);
}

static void test_each_refusal_is_published_but_few_are_logged(void **state)
{
	struct inbox_fixture fixture = set_up("");

	(void)state;
	for (int i = 0; i < 100; i++)
		deliver(fixture, "t/screen/a", "{", false);
	assert_int_equal(mqtt_fixture_count_sent(fixture.mqtt, "t/error="), 100);
	assert_int_equal(simulation_count_logged(fixture.mqtt->simulation, "refused"), 10);
	tear_down(fixture);
}

static void test_a_busy_screen_is_asked_about_once_a_second(void **state)
{
	struct inbox_fixture fixture = set_up("");

	(void)state;
	deliver(fixture, "t/notify", "x", false);
	deliver(fixture, "t/screen/a", "x", false);
	simulation_advance_us(fixture.mqtt->simulation, 0);
	assert_sent(fixture.mqtt, "+t/screen/a\n-t/screen/a\n");
	for (int i = 0; i < 99; i++) {
		deliver(fixture, "t/screen/a", "y", false);
		simulation_advance_us(fixture.mqtt->simulation, 10 * MS_US);
	}
	assert_sent(fixture.mqtt, "");
	simulation_advance_us(fixture.mqtt->simulation, 60 * SECOND_US);
	assert_sent(fixture.mqtt, "+t/screen/a\n-t/screen/a\n");
	tear_down(fixture);
}

static void test_the_answer_decides_what_a_replay_removes(void **state)
{
	struct inbox_fixture fixture = set_up("");
	char topic[32];

	(void)state;
	/* More names than are remembered. */
	for (int i = 0; i < 600; i++) {
		snprintf(topic, sizeof(topic), "t/screen/%d", i);
		deliver(fixture, topic, "x", false);
		deliver(fixture, topic, "", false);
	}
	deliver(fixture, "t/screen/kept", "x", false);
	deliver(fixture, "t/screen/passing", "x", false);
	deliver(fixture, "t/screen/kept", "x", true);
	commands_begin_replay(fixture.mqtt->host.commands);
	commands_end_replay(fixture.mqtt->host.commands);
	assert_null(deck_find(fixture.mqtt->host.deck, "kept"));
	assert_non_null(deck_find(fixture.mqtt->host.deck, "passing"));
	tear_down(fixture);
}

static void test_a_replay_does_not_undo_a_live_message_until_its_group_is_left(void **state)
{
	const struct delivery old = delivery_of("all/screen/a", "old", true);
	struct inbox_fixture fixture = set_up("groups = all\n");
	struct settings *without = mqtt_fixture_settings("");

	(void)state;
	deliver(fixture, "all/screen/a", "live", false);
	inbox_reload(fixture.inbox, fixture.mqtt->settings);
	inbox_take(fixture.inbox, &old, true);
	fixture_wait_ms(fixture.mqtt->fixture, 0);
	assert_shows(fixture.mqtt->fixture, "live");
	inbox_reload(fixture.inbox, without);
	inbox_reload(fixture.inbox, fixture.mqtt->settings);
	inbox_take(fixture.inbox, &old, true);
	fixture_wait_ms(fixture.mqtt->fixture, 0);
	assert_shows(fixture.mqtt->fixture, "old");
	settings_destroy(without);
	tear_down(fixture);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_the_retain_flag_means_a_replay_however_late),
		cmocka_unit_test(test_only_a_stray_path_below_the_own_topic_is_answered),
		cmocka_unit_test(test_of_nested_groups_the_first_in_the_config_counts),
		cmocka_unit_test(test_a_command_that_is_a_value_too_waits_for_that),
		cmocka_unit_test(test_each_refusal_is_published_but_few_are_logged),
		cmocka_unit_test(test_a_busy_screen_is_asked_about_once_a_second),
		cmocka_unit_test(test_the_answer_decides_what_a_replay_removes),
		cmocka_unit_test(
			test_a_replay_does_not_undo_a_live_message_until_its_group_is_left),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

#include <mosquitto.h>
#include <stdlib.h>

#include "base/topic.h"
#include "support/simulation.h"

static void test_one_filter_covers_another(void **state)
{
	static const struct {
		const char *filter, *other;
		bool covers;
	} cases[] = {
		{ "a/#", "a/+/c", true },  { "a/#", "a", true },	 { "a/#", "a/#", true },
		{ "a/+", "a/#", false },   { "a/b", "a/+", false },	 { "+/+", "a/+", true },
		{ "a/+/#", "a/#", false }, { "a/#", "ab/c", false },	 { "#", "$SYS/x", false },
		{ "a/+", "a/", true },	   { "$SYS/#", "$SYS/x", true }, { "a/+", "a", false },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		if (filter_covers(cases[i].filter, cases[i].other) != cases[i].covers)
			fail_msg("%s and %s", cases[i].filter, cases[i].other);
	}
}

static char *random_topic(uint64_t *seed, bool wild)
{
	static const char *const levels[] = { "a", "b", "ab", "+" };
	struct buffer topic = { 0 };

	for (unsigned left = 1 + random_below(seed, 3); left; left--)
		buffer_printf(&topic, "%s%s", levels[random_below(seed, wild ? 4 : 3)],
			      left > 1 ? "/" : "");
	if (wild && random_below(seed, 3) == 0)
		buffer_append_string(&topic, "/#");
	return buffer_take(&topic);
}

static bool library_matches(char *const *filters, size_t count, const char *topic)
{
	bool matches = false;

	for (size_t i = 0; i < count && !matches; i++)
		assert_int_equal(mosquitto_topic_matches_sub(filters[i], topic, &matches), 0);
	return matches;
}

static void test_a_set_matches_just_what_was_added(void **state)
{
	uint64_t seed = 1;

	(void)state;
	for (int round = 0; round < 300; round++) {
		struct filter_set set = { 0 };
		char *added[12];

		for (size_t i = 0; i < ARRAY_SIZE(added); i++) {
			added[i] = random_topic(&seed, true);
			filter_set_add(&set, added[i]);
		}
		for (int i = 0; i < 30; i++) {
			char *topic = random_topic(&seed, false);
			size_t expected = 0;

			for (size_t k = 0; k < ARRAY_SIZE(added); k++)
				expected += library_matches(&added[k], 1, topic);
			assert_int_equal(filter_set_match(&set, topic, NULL, NULL), expected);
			free(topic);
		}
		while (filter_set_reduce_step(&set))
			;
		for (size_t i = 0; i < set.count; i++) {
			assert_int_equal(filter_set_match(&set, filter_set_at(&set, i), NULL, NULL),
					 1);
			assert_true(filter_set_has(&set, filter_set_at(&set, i)));
		}
		assert_false(filter_set_has(&set, "absent"));
		for (int i = 0; i < 30; i++) {
			char *topic = random_topic(&seed, false);

			assert_int_equal(filter_set_match(&set, topic, NULL, NULL) > 0,
					 library_matches(added, ARRAY_SIZE(added), topic));
			free(topic);
		}
		for (size_t i = 0; i < ARRAY_SIZE(added); i++)
			free(added[i]);
		filter_set_release(&set);
	}
}

static void test_a_topic_is_below_whole_levels_only(void **state)
{
	(void)state;
	assert_string_equal(topic_below("lcd/hall/screen/a", "lcd/hall"), "screen/a");
	assert_null(topic_below("lcd/hallway/show", "lcd/hall"));
	assert_null(topic_below("lcd/hall", "lcd/hall"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_one_filter_covers_another),
		cmocka_unit_test(test_a_set_matches_just_what_was_added),
		cmocka_unit_test(test_a_topic_is_below_whole_levels_only),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

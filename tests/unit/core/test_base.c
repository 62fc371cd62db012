#include <errno.h>

#include "base/address.h"
#include "base/keywords.h"
#include "base/quota.h"
#include "base/suggest.h"
#include "base/text.h"
#include "support/rig.h"

static void assert_text(const char *bytes, const char *expected)
{
	struct text text = text_from_string(bytes);
	struct buffer shown = { 0 };

	for (size_t i = 0; i < text.length; i++)
		buffer_append_utf8(&shown, text.characters[i]);
	assert_string_equal(buffer_string(&shown), expected);
	buffer_release(&shown);
	text_release(&text);
}

static void text_has_one_character_for_each_cell(void **state)
{
	(void)state;
	assert_text("Bj\xf6rk", "Björk");
	assert_text("Bjo\xcc\x88rk", "Björk");
	assert_text("e\xcc\xa3\xcc\x82", "ệ");
	assert_text("q\xcc\x88y", "qy");
	assert_text("\xe2\x98\x80\xef\xb8\x8f!", "☀!");
	assert_text("a\tb\x1b\xc2\x85z", "a b  z");
	assert_text("\xef\xbb\xbfok", "ok");
	assert_text("cut\xe2", "cutâ");
	assert_text("\xed\xa0\xbf", "í\xc2\xa0¿");
}

static void the_log_escapes_what_could_drive_a_terminal(void **state)
{
	struct rig *rig = rig_create();

	(void)state;
	log_info(rig->runtime.log, "%s", "é\x1b[2J\n\xff");
	log_debug(rig->runtime.log, "unseen");
	assert_string_equal(buffer_string(&rig->logged), "é\\x1b[2J\\x0a\\xff\n");
	rig_destroy(rig);
}

static void a_flood_is_logged_in_part_and_counted(void **state)
{
	struct rig *rig = rig_create();
	struct log_limit limit = { 0 };

	(void)state;
	for (int i = 0; i < 1000; i++)
		log_limited(rig->runtime.log, &limit, rig->now_us, LOG_LEVEL_WARNING, "junk");
	assert_int_equal(rig_count_logged(rig, "junk"), 10);
	log_limited(rig->runtime.log, &limit, rig->now_us + 60 * SECOND_US, LOG_LEVEL_WARNING,
		    "junk");
	assert_int_equal(rig_count_logged(rig, "990 more"), 1);
	assert_int_equal(rig_count_logged(rig, "junk"), 11);
	rig_destroy(rig);
}

static void addresses_are_read_in_every_form(void **state)
{
	static const char *const forms[][2] = {
		{ "127.0.0.2:1", "127.0.0.2:1" },
		{ "0.0.0.0", "0.0.0.0:99" },
		{ "[::1]:7", "[::1]:7" },
		{ "[::]", "[::]:99" },
		{ "::1", "[::1]:99" },
		{ "8000", "127.0.0.1:8000" },
		{ "LocalHost:5", "127.0.0.1:5" },
		{ "127.0.0.1:0", NULL },
		{ "127.0.0.1:65536", NULL },
		{ "127.0.0.1:x", NULL },
		{ "pi:1", NULL },
		{ "[::1]x", NULL },
	};
	char text[ADDRESS_TEXT_SIZE];
	struct error error;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		struct address_list list = { .count = 0 };

		assert_int_equal(address_list_add(&list, forms[i][0], 99, &error),
				 forms[i][1] ? 0 : -EINVAL);
		if (!forms[i][1])
			continue;
		address_format(&list.items[0], text);
		assert_string_equal(text, forms[i][1]);
	}
}

static void a_quota_holds_to_the_byte(void **state)
{
	struct quota quota = { .limit_bytes = 100 };

	(void)state;
	assert_true(quota_exchange(&quota, 0, 60));
	assert_false(quota_exchange(&quota, 0, 41));
	assert_false(quota_exchange(&quota, 60, SIZE_MAX));
	assert_true(quota_exchange(&quota, 60, 100));
	assert_int_equal(quota.used_bytes, 100);
}

static void only_near_words_are_suggested(void **state)
{
	const char *const known[] = { "size", "driver", "repair" };

	(void)state;
	assert_string_equal(suggest_nearest("SZIE", known, 3), "size");
	assert_string_equal(suggest_nearest("drivr", known, 3), "driver");
	assert_null(suggest_nearest("contrast", known, 3));
}

static void colours_are_names_or_hexadecimal(void **state)
{
	uint32_t color;

	(void)state;
	assert_true(color_parse("#f80", &color));
	assert_int_equal(color, COLOR_SET | 0xff8800);
	assert_true(color_parse("Black", &color));
	assert_int_equal(color, COLOR_SET);
	assert_false(color_parse("#12345", &color));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(text_has_one_character_for_each_cell),
		cmocka_unit_test(the_log_escapes_what_could_drive_a_terminal),
		cmocka_unit_test(a_flood_is_logged_in_part_and_counted),
		cmocka_unit_test(addresses_are_read_in_every_form),
		cmocka_unit_test(a_quota_holds_to_the_byte),
		cmocka_unit_test(only_near_words_are_suggested),
		cmocka_unit_test(colours_are_names_or_hexadecimal),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

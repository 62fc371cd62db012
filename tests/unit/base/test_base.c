#include <errno.h>
#include <utf8proc.h>

#include "base/address.h"
#include "base/decode.h"
#include "base/keywords.h"
#include "base/quota.h"
#include "base/span.h"
#include "base/suggest.h"
#include "base/text.h"
#include "base/utf8.h"
#include "support/simulation.h"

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

/* What is called clean skips composing, so no such character may be the later part of another. */
static void clean_characters_never_compose(void **state)
{
	unsigned composed = 0;

	(void)state;
	for (int32_t character = 0; character <= 0x10ffff; character++) {
		int32_t parts[8];
		uint8_t last[UTF8_MAX_BYTES];
		int count = utf8proc_decompose_char(character, parts, ARRAY_SIZE(parts),
						    UTF8PROC_DECOMPOSE, &(int){ 0 });

		for (int i = 1; i < count; i++, composed++)
			assert_false(
				text_is_clean((char *)last, utf8proc_encode_char(parts[i], last)));
	}
	assert_true(composed > 20000);
}

static void only_text_that_would_stay_is_clean(void **state)
{
	static const char *const changed[] = { "\t",	 "\x7f",   "\xc2\x85",	 "\u00ad", "\xe4",
					       "\ufeff", "\u2028", "\U0001f3fb", "\033[m" };

	(void)state;
	assert_true(text_is_clean("", 0));
	assert_true(text_is_clean("21 °C 漢한☀", strlen("21 °C 漢한☀")));
	for (size_t i = 0; i < ARRAY_SIZE(changed); i++)
		assert_false(text_is_clean(changed[i], strlen(changed[i])));
}

static void assert_decodes(const char *bytes, size_t length, const char *utf8, size_t utf8_length)
{
	bool same = length == utf8_length && memcmp(bytes, utf8, length) == 0;
	struct buffer decoded = { 0 };

	decode_bytes(&decoded, bytes, length);
	assert_int_equal(decoded.length, utf8_length);
	assert_memory_equal(buffer_string(&decoded), utf8, utf8_length + 1);
	assert_int_equal(decode_is_needed(bytes, length), !same);
	buffer_release(&decoded);
}

#define ASSERT_DECODES(bytes, utf8) assert_decodes(bytes, sizeof(bytes) - 1, utf8, sizeof(utf8) - 1)

static void bytes_are_judged_one_by_one(void **state)
{
	(void)state;
	ASSERT_DECODES("", "");
	ASSERT_DECODES("a\0\r\n\x1b[m ä€🌡", "a\0\r\n\x1b[m ä€🌡");
	ASSERT_DECODES("\xef\xbb\xbfä", "ä");
	ASSERT_DECODES("more than eight\x92 ä \xe4\x80\x20\xff", "more than eight’ ä ä€ ÿ");
	ASSERT_DECODES("\x81\xc0\xaf", "\uFFFDÀ¯");
}

static void a_mark_announces_utf16_or_utf32(void **state)
{
	(void)state;
	ASSERT_DECODES("\xff\xfe", "");
	ASSERT_DECODES("\xff\xfeH\0\x3c\xd8\x21\xdf\r\0\n\0", "H🌡\r\n");
	ASSERT_DECODES("\xfe\xff\0H\xd8\x3c\xdf\x21", "H🌡");
	ASSERT_DECODES("\xff\xfe\0\0\x21\xf3\x01\0\n", "🌡\n");
	ASSERT_DECODES("\0\0\xfe\xff\0\x01\xf3\x21\r\n", "🌡\r\n");
	ASSERT_DECODES("\xff\xfeH\0\n", "H\n");
	ASSERT_DECODES("\xff\xfeH\0\r\n", "H\r\n");
	ASSERT_DECODES("\xff\xfeH\0i", "Hi");
	ASSERT_DECODES("\xfe\xff\0H\0", "H");
	ASSERT_DECODES("\xff\xfe\x3c\xd8H\0\x3c\xd8", "\uFFFDH\uFFFD");
}

static void terminal_escapes_are_dropped_whole(void **state)
{
	(void)state;
	assert_text("\033[1;38:5:208mup\033[0m \033[?25l\033[2 qnow", "up now");
	assert_text("a\033(B\033[mb\033[m\017c\0337d\033=e\033#8f\033c", "abcdef");
	assert_text("\033]8;;file:///ä\033\\link\033]8;;\033\\ \033]0;title\aok", "link ok");
	assert_text("a\033P1$r0m\033\\b\033_Gi=1\033\\c\033ktitle\033\\", "abc");
	assert_text("e\033[m\xcc\x81", "é");
}

static void an_escape_without_an_end_spares_the_text(void **state)
{
	(void)state;
	assert_text("cut\033", "cut");
	assert_text("cut\033[38;5", "cut");
	assert_text("a\033[3 disks", "a disks");
	assert_text("a\033[3\033[0mü", "aü");
	assert_text("\033]0;disk full", "disk full");
	assert_text("\033]0;disk \033[1mfull\033]0;x\a", "disk full");
	assert_text("\033Pdisk\nfull\a", "disk full ");
}

static void assert_clusters(const char *bytes, size_t count, const char *expected)
{
	struct text text = text_from_string(bytes);
	struct buffer shown = { 0 };

	text_merge_clusters(&text);
	for (size_t i = 0; i < text.length; i++)
		cluster_append_utf8(&shown, text.characters[i]);
	assert_int_equal(text.length, count);
	assert_string_equal(buffer_string(&shown), expected);
	buffer_release(&shown);
	text_release(&text);
}

static void what_a_reader_sees_as_one_character_is_one(void **state)
{
	(void)state;
	assert_text("👨\u200d👩\u200d👧🇩🇪", "👨\u200d👩\u200d👧🇩🇪");
	assert_clusters("👨\u200d👩\u200d👧👩🏽\u200d⚕\ufe0f👨👩", 4, "👨👩👨👩");
	assert_clusters("🇩🇪🇿🇿🇦🇦🇫", 4, "🇩🇪🇿🇿🇦🇦🇫");
	assert_clusters("1\ufe0f\u20e3ハ\u309a\u1112\u1161\u11ab\u1112\u119e\u11ab", 4,
			"1パ한\u1112");
	assert_clusters("\u200d☀\u200da\u200db\u200d", 3, "☀ab");
	assert_clusters("ｶﾞकि", 4, "ｶﾞकि");
}

static void the_log_escapes_what_could_drive_a_terminal(void **state)
{
	struct simulation *simulation = simulation_create();

	(void)state;
	log_info(simulation->runtime.log, "%s", "é\x1b[2J\n\xff");
	log_debug(simulation->runtime.log, "unseen");
	assert_string_equal(buffer_string(&simulation->logged), "é\\x1b[2J\\x0a\\xff\n");
	simulation_destroy(simulation);
}

static void a_flood_is_logged_in_part_and_counted(void **state)
{
	struct simulation *simulation = simulation_create();
	struct log_limit limit = { 0 };

	(void)state;
	for (int i = 0; i < 1000; i++)
		log_limited(simulation->runtime.log, &limit, simulation->now_us, LOG_LEVEL_WARNING,
			    "junk");
	assert_int_equal(simulation_count_logged(simulation, "junk"), 10);
	log_limited(simulation->runtime.log, &limit, simulation->now_us + 60 * SECOND_US,
		    LOG_LEVEL_WARNING, "junk");
	assert_int_equal(simulation_count_logged(simulation, "990 more"), 1);
	assert_int_equal(simulation_count_logged(simulation, "junk"), 11);
	simulation_destroy(simulation);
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
	quota_force(&quota, 0, 20);
	assert_false(quota_exchange(&quota, 0, 1));
	assert_true(quota_exchange(&quota, 20, 20));
	assert_true(quota_exchange(&quota, 20, 10));
	assert_int_equal(quota.used_bytes, 110);
}

static void only_near_words_are_suggested(void **state)
{
	const char *const known[] = { "size", "driver", "repair" };

	(void)state;
	assert_string_equal(suggest_nearest("SZIE", known, 3), "size");
	assert_string_equal(suggest_nearest("drivr", known, 3), "driver");
	assert_null(suggest_nearest("contrast", known, 3));
}

/* The plain table, which the quick form must agree with. */
static size_t count_edits(const char *a, const char *b)
{
	size_t rows = strlen(a), columns = strlen(b), edits[65][65] = { 0 };

	for (size_t i = 0; i <= rows; i++) {
		for (size_t j = 0; j <= columns; j++) {
			size_t best = MAX(i, j);

			if (i && j)
				best = MIN(edits[i - 1][j - 1] + (a[i - 1] != b[j - 1]),
					   MIN(edits[i - 1][j], edits[i][j - 1]) + 1);
			if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
				best = MIN(best, edits[i - 2][j - 2] + 1);
			edits[i][j] = best;
		}
	}
	return edits[rows][columns];
}

static void the_word_with_the_fewest_edits_is_suggested(void **state)
{
	uint64_t seed = 1;

	(void)state;
	for (int trial = 0; trial < 3000; trial++) {
		char words[3][65] = { 0 };
		const char *const known[] = { words[1], words[2] };
		uint32_t longest = random_below(&seed, 65);

		for (size_t w = 0; w < ARRAY_SIZE(words); w++) {
			for (size_t i = longest - random_below(&seed, longest / 4 + 1); i--;)
				words[w][i] = "abc"[random_below(&seed, 3)];
		}
		const char *best =
			known[count_edits(*words, known[1]) < count_edits(*words, known[0])];

		assert_ptr_equal(suggest_nearest(*words, known, 2),
				 count_edits(*words, best) <= strlen(*words) / 2 ? best : NULL);
	}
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

/* Home Assistant's id is made from it. The values are FNV's published test vectors. */
static void the_hash_is_fnv_1a(void **state)
{
	(void)state;
	assert_int_equal(span_hash(span_of("")), UINT64_C(0xcbf29ce484222325));
	assert_int_equal(span_hash(span_of("foobar")), UINT64_C(0x85944171f73967e8));
}

static void unprintable_bytes_are_found_and_replaced(void **state)
{
	char text[] = "\t7°\xc2\x85|\xff|\xe2\x82";

	(void)state;
	utf8_scrub(text);
	assert_string_equal(text, "?7°?\?|?|??");
	assert_null(screen_name_problem("Küche"));
	assert_contains(screen_name_problem("a\xff/"), "valid UTF-8");
	assert_contains(screen_name_problem("a/\xff"), "cannot hold");
	assert_contains(screen_name_problem("a\xc2\x85"), "cannot hold");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(text_has_one_character_for_each_cell),
		cmocka_unit_test(clean_characters_never_compose),
		cmocka_unit_test(only_text_that_would_stay_is_clean),
		cmocka_unit_test(bytes_are_judged_one_by_one),
		cmocka_unit_test(a_mark_announces_utf16_or_utf32),
		cmocka_unit_test(terminal_escapes_are_dropped_whole),
		cmocka_unit_test(an_escape_without_an_end_spares_the_text),
		cmocka_unit_test(what_a_reader_sees_as_one_character_is_one),
		cmocka_unit_test(the_log_escapes_what_could_drive_a_terminal),
		cmocka_unit_test(a_flood_is_logged_in_part_and_counted),
		cmocka_unit_test(addresses_are_read_in_every_form),
		cmocka_unit_test(a_quota_holds_to_the_byte),
		cmocka_unit_test(only_near_words_are_suggested),
		cmocka_unit_test(the_word_with_the_fewest_edits_is_suggested),
		cmocka_unit_test(colours_are_names_or_hexadecimal),
		cmocka_unit_test(the_hash_is_fnv_1a),
		cmocka_unit_test(unprintable_bytes_are_found_and_replaced),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

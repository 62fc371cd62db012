/* The quota against the allocator's own count, and what becomes of a template that does not fit. */
#include <errno.h>
#include <stdlib.h>

#include "commands/fixture.h"
#include "transport/lcdproc/protocol.h"

enum { ROUNDS = 32, STEPS = 250, CLIENTS = 3, VALUE_BYTES = 1200, TIGHT_LIMIT = 200 << 10 };

/* The records of the config's screens, and an ordinary one on show. */
enum { NEVER_REFUSED_BYTES = 192 << 10 };

/* The clients' labels have no charge, and glibc counts the small blocks that it keeps in store. */
#ifdef __SANITIZE_ADDRESS__
enum { UNCHARGED_BYTES = 2 << 10 };
#else
enum { UNCHARGED_BYTES = 256 << 10 };
#endif

/* What the fixture adds to a config. */
#define CONFIG_END \
	"\n[display]\nsize = 20x4\n[mqtt]\nbroker = mqtt://127.0.0.1\ntopic = " OWN_TOPIC "\n"
#define VALUES "[value v]\ntopic = v\n[value on]\ntopic = on\n"

/* One deck and one quota, with every kind of sender. */
struct world {
	uint64_t seed;
	struct fixture *fixture;
	struct menu *menu;
	struct client_group group;
	struct outbox outbox;
	struct client *clients[CLIENTS];
	struct buffer input;
	size_t settings_bytes;
};

static unsigned pick(struct world *world, unsigned bound)
{
	return random_below(&world->seed, bound);
}

static void append_repeated(struct buffer *out, const char *part, size_t count)
{
	while (count--)
		buffer_append_string(out, part);
}

/* Runs of what is trimmed, dropped, merged or spelled out, of every order of length. */
static void append_text(struct world *world, const char *line_end)
{
	const char *const parts[] = { "x",  " ",       line_end,      "ab ",
				      "㎮", "e\u0301", "👩‍👧", "\u200b" };

	for (unsigned runs = 1 + pick(world, 3); runs--;) {
		const char *part = parts[pick(world, ARRAY_SIZE(parts))];
		unsigned longest = (2U << pick(world, 12)) / strlen(part);

		append_repeated(&world->input, part, 1 + pick(world, longest + 1));
	}
}

static void append_json(struct world *world)
{
	static const char *const lines[] = { "\"\"", "1", "{\"bar\":0.5}", "{\"big\":12}",
					     "{\"spark\":[1,2]}" };

	buffer_printf(&world->input, "{\"id\":%u,\"ttl\":%u,\"glyphs\":{", pick(world, 40),
		      1 + pick(world, 300));
	for (unsigned i = pick(world, 2) * pick(world, 256); i; i--)
		buffer_printf(&world->input, "\"\\u%04x\":1%s", 0x4e00 + i, i > 1 ? "," : "");
	buffer_append_string(&world->input, "},\"lines\":[");
	for (unsigned i = pick(world, 1U << pick(world, 7)); i; i--)
		buffer_printf(&world->input, "%s,", lines[pick(world, ARRAY_SIZE(lines))]);
	buffer_append_string(&world->input, "\"");
	append_text(world, "\\n");
	buffer_append_string(&world->input, "\"]}");
}

static void send_command(struct world *world, const char *path, bool document)
{
	if (document && pick(world, 2))
		append_json(world);
	else if (pick(world, 8))
		append_text(world, "\n");
	int rc = fixture_try(world->fixture, path, buffer_string(&world->input));

	if (rc < 0 && world->input.length)
		assert_contains(world->fixture->error.text, "is limited to");
}

static void set_screen(struct world *world)
{
	char *path = xasprintf("screen/s%u", pick(world, 100));

	send_command(world, path, true);
	free(path);
}

static void notify(struct world *world)
{
	send_command(world, pick(world, 8) ? "notify" : "dismiss", true);
}

static void set_row(struct world *world)
{
	char path[] = "line/1/set";

	path[strlen("line/")] += pick(world, 4);
	send_command(world, path, false);
}

/* The values keep their length, since their own text is not the quota's to count. */
static void set_values(struct world *world)
{
	static const char *const parts[] = { "xxx", "x x", "㎮" };

	append_repeated(&world->input, parts[pick(world, ARRAY_SIZE(parts))], VALUE_BYTES / 3);
	fixture_set_value(world->fixture, "v", world->input.bytes);
	fixture_set_value(world->fixture, "on", pick(world, 2) ? "1" : "0");
}

static void pass_time(struct world *world)
{
	fixture_wait_ms(world->fixture, pick(world, 20000));
}

static void append_template(struct world *world)
{
	static const char *const fields[] = { "{v}", "{v:.1}", "{on:bar255}x", "{gap}", "{time}" };

	for (unsigned line = 1 + pick(world, 4); line; line--) {
		buffer_printf(&world->input, "line%u = x", line);
		append_repeated(&world->input, fields[pick(world, ARRAY_SIZE(fields))],
				pick(world, 1U << pick(world, 6)));
		buffer_append_string(&world->input, "\n");
	}
}

static size_t bytes_of_settings(const char *config)
{
	char *text = xasprintf("%s" CONFIG_END, config);
	size_t before = allocated_bytes();
	struct settings *settings = settings_parse("test.conf", text, &(struct error){ 0 });
	size_t bytes = allocated_bytes() - before;

	assert_non_null(settings);
	settings_destroy(settings);
	free(text);
	return bytes;
}

static void reload(struct world *world)
{
	buffer_append_string(&world->input, VALUES "[idle]\n");
	append_template(world);
	for (unsigned i = pick(world, 1U << pick(world, 8)); i; i--) {
		buffer_printf(&world->input, "[screen s%u]\n%s", i,
			      pick(world, 2) ? "when = on == 1\n" : "");
		append_template(world);
	}
	fixture_reload(world->fixture, world->input.bytes);
	menu_reload(world->menu, world->fixture->settings);
	protocol_reload(&world->group, world->fixture->settings);
	world->settings_bytes = bytes_of_settings(world->input.bytes);
}

static void receive(struct client *client, const char *lines)
{
	for (size_t at = 0, length = strlen(lines); at < length;)
		at += protocol_receive(client, lines + at, length - at);
	buffer_release(&client->partial_line);
}

/* Ends the last request of the input with a word of text, and sends it all. */
static void send_requests(struct world *world)
{
	buffer_append_string(&world->input, " \"");
	append_text(world, "\033[0m");
	buffer_append_string(&world->input, "\"\n");
	receive(world->clients[pick(world, CLIENTS)], world->input.bytes);
}

static void add_client_screen(struct world *world)
{
	buffer_printf(&world->input, "screen_del s%u\nscreen_add", pick(world, 40));
	send_requests(world);
}

static void set_widget(struct world *world)
{
	unsigned screen = pick(world, 3), widget = pick(world, 60);

	buffer_printf(&world->input, "screen_add s%u\nwidget_del s%u w%u\n", screen, screen,
		      pick(world, 200));
	buffer_printf(&world->input, "widget_add s%u w%u string\nwidget_set s%u w%u 1 1", screen,
		      widget, screen, widget);
	send_requests(world);
}

static void set_menu_item(struct world *world)
{
	unsigned item = pick(world, 100);

	buffer_printf(&world->input, "menu_del_item {} i%u\nmenu_add_item {} i%u ring\n",
		      pick(world, 300), item);
	buffer_printf(&world->input, "menu_set_item {} i%u %s", item,
		      pick(world, 2) ? "-text" : "-strings");
	send_requests(world);
}

static void claim_key(struct world *world)
{
	static const char *const requests[] = { "client_add_key", "client_add_key",
						"client_del_key", "screen_add s0\nkey_add s0" };

	buffer_append_string(&world->input, requests[pick(world, ARRAY_SIZE(requests))]);
	send_requests(world);
}

static void rename_client(struct world *world)
{
	buffer_append_string(&world->input, "client_set -name");
	send_requests(world);
}

static void connect_client(struct world *world, unsigned index)
{
	world->clients[index] = protocol_add_client(&world->group, &world->outbox);
	receive(world->clients[index], "hello\nclient_set -name c\n");
}

static void reconnect(struct world *world)
{
	unsigned index = pick(world, CLIENTS);

	protocol_remove_client(world->clients[index]);
	connect_client(world, index);
}

static void (*const operations[])(struct world *world) = {
	set_screen,    notify,	  set_row,	 reload,    add_client_screen, set_widget,
	set_menu_item, claim_key, rename_client, reconnect, set_values,	       pass_time,
};

static size_t discard(void *data, const char *bytes, size_t length)
{
	(void)data;
	(void)bytes;
	return length;
}

static void begin(struct world *world)
{
	struct fixture *fixture = world->fixture = fixture_create("20x4", VALUES);
	const struct runtime *runtime = &fixture->simulation->runtime;

	fixture->status.columns = 20;
	fixture->status.rows = 4;
	world->settings_bytes = bytes_of_settings(VALUES);
	world->menu = menu_create(runtime->clock, fixture->deck, fixture->settings);
	world->outbox.send = discard;
	protocol_init(&world->group,
		      &(struct transport_host){ .runtime = runtime,
						.deck = fixture->deck,
						.menu = world->menu,
						.quota = &fixture->quota,
						.status = &fixture->status },
		      fixture->settings);
	for (unsigned i = 0; i < CLIENTS; i++)
		connect_client(world, i);
	set_values(world);
}

static void end(struct world *world)
{
	for (unsigned i = 0; i < CLIENTS; i++)
		protocol_remove_client(world->clients[i]);
	menu_destroy(world->menu);
	fixture_destroy(world->fixture);
}

/* Without the settings, and what the test itself holds. */
static int64_t held_bytes(struct world *world)
{
	buffer_release(&world->input);
	buffer_release(&world->fixture->simulation->logged);
	outbox_release(&world->outbox);
	return (int64_t)allocated_bytes() - (int64_t)world->settings_bytes;
}

/* The first rounds keep to one operation, so that no other's generous charge hides its lack. */
static void play_round(unsigned round)
{
	struct world world = { .seed = round + 1 };
	size_t count = ARRAY_SIZE(operations);

	begin(&world);
	struct quota *quota = &world.fixture->quota;
	int64_t fixed = held_bytes(&world) - (int64_t)quota->used_bytes;

	if (round >= count && round % 2)
		quota->limit_bytes = TIGHT_LIMIT;
	for (unsigned step = 0; step < STEPS; step++) {
		operations[round < count ? round : pick(&world, count)](&world);
		fixture_wait_ms(world.fixture, 0);
		int64_t held = held_bytes(&world) - fixed, charged = quota->used_bytes;

		/* The sanitizer leaves out the allocator's share, which is most of a tiny block. */
		if (held > charged + UNCHARGED_BYTES || charged > 4 * (held + UNCHARGED_BYTES))
			fail_msg("round %u, step %u: %jd bytes are held and %jd charged", round,
				 step, (intmax_t)held, (intmax_t)charged);
		assert_in_range(quota->used_bytes, 0, quota->limit_bytes + NEVER_REFUSED_BYTES);
	}
	end(&world);
}

static void test_the_quota_counts_what_is_held(void **state)
{
	(void)state;
	for (unsigned round = 0; round < ROUNDS; round++)
		play_round(round);
}

/* `wide` repeats the value in `lines` lines of 64 fields, while it is on. `plain` always shows. */
static struct fixture *begin_wide(unsigned lines)
{
	struct buffer text = { 0 };

	buffer_append_string(&text, VALUES "[screen plain]\nline1 = plain {on}\n"
					   "[screen wide]\npriority = alert\nwhen = on == 1\n");
	for (unsigned line = 1; line <= lines; line++) {
		buffer_printf(&text, "line%u = ", line);
		append_repeated(&text, "{v}", 64);
		buffer_append_string(&text, "\n");
	}
	struct fixture *fixture = fixture_create("20x4", text.bytes);

	buffer_release(&text);
	append_repeated(&text, "x", 4096);
	fixture_set_value(fixture, "v", text.bytes);
	buffer_release(&text);
	return fixture;
}

static void test_a_screen_that_is_not_on_show_holds_no_text(void **state)
{
	struct fixture *fixture = begin_wide(2);

	(void)state;
	assert_in_range(fixture->quota.used_bytes, 1, 4 << 10);
	fixture_set_value(fixture, "on", "1");
	assert_shows(fixture, "xxxxxxxxxxxxxxxxxxxx|xxxxxxxxxxxxxxxxxxxx");
	assert_in_range(fixture->quota.used_bytes, 2 << 20, (2 << 20) + (16 << 10));
	fixture_set_value(fixture, "on", "0");
	assert_shows(fixture, "plain 0");
	assert_in_range(fixture->quota.used_bytes, 1, 4 << 10);
	fixture_destroy(fixture);
}

static void test_a_template_with_too_much_text_is_refused_by_name(void **state)
{
	struct fixture *fixture = begin_wide(3);

	(void)state;
	for (int i = 0; i < 3; i++)
		fixture_set_value(fixture, "on", i == 1 ? "0" : "1");
	assert_shows(fixture, "wide: too much text");
	assert_int_equal(simulation_count_logged(fixture->simulation, "screen 'wide'"), 1);
	assert_int_equal(simulation_count_logged(fixture->simulation, "512 KiB"), 1);
	fixture_set_value(fixture, "v", "y");
	assert_contains(fixture_text(fixture), "yyyyyyyy");
	fixture_destroy(fixture);
}

static void test_a_full_quota_refuses_only_a_large_template(void **state)
{
	struct fixture *fixture = begin_wide(1);

	(void)state;
	fixture->quota.limit_bytes = 0;
	fixture_set_value(fixture, "on", "1");
	assert_shows(fixture, "wide: too much text");
	assert_int_equal(simulation_count_logged(fixture->simulation, "16 MiB"), 1);
	fixture_set_value(fixture, "on", "0");
	assert_shows(fixture, "plain 0");
	fixture_destroy(fixture);
}

static void test_a_reload_adds_its_screens_to_a_full_quota(void **state)
{
	struct fixture *fixture = fixture_create("8x1", "");

	(void)state;
	fixture->quota.limit_bytes = 0;
	fixture_reload(fixture, "[screen a]\nline1 = a\n");
	assert_shows(fixture, "a");
	assert_refuses(fixture, "screen/b", "b", -ENOSPC, "16 MiB");
	fixture_destroy(fixture);
}

static void test_a_refused_row_keeps_its_text_and_its_charge(void **state)
{
	struct fixture *fixture = fixture_create("8x1", "");
	struct buffer text = { 0 };

	(void)state;
	fixture_send(fixture, "line/1/set", "old");
	size_t used_bytes = fixture->quota.used_bytes;

	/* There is room for the text, but not for its cells. */
	fixture->quota.limit_bytes = used_bytes + 2000;
	append_repeated(&text, "x", 1000);
	assert_refuses(fixture, "line/1/set", text.bytes, -ENOSPC, "16 MiB");
	assert_string_equal(rows_text(fixture->screens->rows, 1), "old");
	assert_int_equal(fixture->quota.used_bytes, used_bytes);
	buffer_release(&text);
	fixture_destroy(fixture);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_the_quota_counts_what_is_held),
		cmocka_unit_test(test_a_screen_that_is_not_on_show_holds_no_text),
		cmocka_unit_test(test_a_template_with_too_much_text_is_refused_by_name),
		cmocka_unit_test(test_a_full_quota_refuses_only_a_large_template),
		cmocka_unit_test(test_a_reload_adds_its_screens_to_a_full_quota),
		cmocka_unit_test(test_a_refused_row_keeps_its_text_and_its_charge),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

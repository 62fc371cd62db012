#include "commands/fixture.h"

#include <stdlib.h>

#include "content/content.h"

static void draw(void *data, uint64_t now_us)
{
	struct fixture *fixture = data;
	uint64_t turn_ends_us = deck_update(fixture->deck, now_us);
	const struct screen *screen = fixture_on_show(fixture);

	fixture->draws++;
	uint64_t moves_us = content_draw(screen_content(screen), fixture->frame,
					 screen_shown_for_us(screen, now_us), now_us);

	timer_arm(&fixture->draw_timer, MIN(turn_ends_us, moves_us));
}

static void on_deck_change(void *data, unsigned changes)
{
	struct fixture *fixture = data;

	if (changes & DECK_REDRAW)
		timer_arm(&fixture->draw_timer, 0);
}

static void on_rows_changed(void *data)
{
	struct fixture *fixture = data;

	status_announce(&fixture->status, STATUS_ROWS);
}

static void set_backlight(void *data, int percent, bool replayed)
{
	struct fixture *fixture = data;

	(void)replayed;
	buffer_printf(&fixture->acts, "backlight %d;", percent);
}

static void press_key(void *data, const char *name, const char *sender)
{
	struct fixture *fixture = data;

	(void)sender;
	buffer_printf(&fixture->acts, "key %s;", name);
}

static struct settings *parse(struct fixture *fixture, const char *config)
{
	char *text = xasprintf("%s\n[display]\nsize = %s\n"
			       "[mqtt]\nbroker = mqtt://127.0.0.1\ntopic = " OWN_TOPIC "\n",
			       config, fixture->size);
	struct settings *settings = settings_parse("test.conf", text, &fixture->error);

	free(text);
	if (!settings || screens_check_settings(settings, NULL, &fixture->error) < 0)
		fail_msg("%s", fixture->error.text);
	if (settings && !strstr(config, "[rotation]")) {
		settings->rotation.duration_us = 4 * SECOND_US;
		settings->rotation.scroll_us = 250 * MS_US;
	}
	return settings;
}

struct fixture *fixture_create(const char *size, const char *config)
{
	struct fixture *fixture = xcalloc(1, sizeof(*fixture));

	setenv("TZ", "UTC0", 1);
	fixture->size = size;
	fixture->simulation = simulation_create();
	fixture->settings = parse(fixture, config);
	fixture->quota.limit_bytes = CONTENT_LIMIT_BYTES;
	fixture->frame = frame_create(fixture->settings->display.size.columns,
				      fixture->settings->display.size.rows);
	status_init(&fixture->status);
	timer_init(&fixture->draw_timer, fixture->simulation->runtime.clock, draw, fixture);
	fixture->deck = deck_create(
		&(struct deck_options){ fixture->settings->rotation.duration_us, true, 1 },
		on_deck_change, fixture);
	const struct runtime *runtime = &fixture->simulation->runtime;

	fixture->screens =
		screens_create(&(struct screens_host){ runtime, fixture->deck, &fixture->quota,
						       on_rows_changed, fixture },
			       fixture->settings);
	fixture->commands =
		commands_create(&(struct commands_host){ runtime, fixture->screens, set_backlight,
							 press_key, fixture },
				fixture->settings);
	timer_arm(&fixture->draw_timer, 0);
	fixture_wait_ms(fixture, 0);
	return fixture;
}

void fixture_destroy(struct fixture *fixture)
{
	commands_destroy(fixture->commands);
	screens_destroy(fixture->screens);
	assert_int_equal(fixture->quota.used_bytes, 0);
	assert_null(deck_after(fixture->deck, NULL));
	deck_destroy(fixture->deck);
	timer_cancel(&fixture->draw_timer);
	assert_null(clock_next_timer(fixture->simulation->runtime.clock));
	frame_destroy(fixture->frame);
	settings_destroy(fixture->settings);
	buffer_release(&fixture->text);
	buffer_release(&fixture->acts);
	simulation_destroy(fixture->simulation);
	free(fixture);
}

void fixture_reload(struct fixture *fixture, const char *config)
{
	struct settings *settings = parse(fixture, config);

	screens_reload(fixture->screens, settings);
	commands_reload(fixture->commands, settings);
	settings_destroy(fixture->settings);
	fixture->settings = settings;
	fixture_wait_ms(fixture, 0);
}

void fixture_wait_ms(struct fixture *fixture, uint64_t span_ms)
{
	simulation_advance_us(fixture->simulation, span_ms * MS_US);
}

/* In memory of exactly its length, so that the sanitizer sees a read past its end. */
static char *load_payload(struct message *message, const char *payload)
{
	message->length = message->length ? message->length : strlen(payload);
	message->sender = message->topic ? "mqtt" : "control";
	char *copy = memcpy(xcalloc(message->length, 1), payload, message->length);

	message->payload = copy;
	return copy;
}

int fixture_deliver(struct fixture *fixture, const char *path, const char *payload,
		    struct message details)
{
	char *copy = load_payload(&details, payload);
	int rc = commands_run(fixture->commands, path, &details, &fixture->error);

	free(copy);
	fixture_wait_ms(fixture, 0);
	return rc;
}

int fixture_try(struct fixture *fixture, const char *path, const char *payload)
{
	return fixture_deliver(fixture, path, payload, (struct message){ 0 });
}

int fixture_deliver_value(struct fixture *fixture, const char *name, const char *payload,
			  struct message details)
{
	char *copy = load_payload(&details, payload);
	size_t index = 0;

	while (strcmp(fixture->settings->values[index].name, name) != 0)
		index++;
	struct parsed parsed = { .message = &details };
	int rc = value_take(values_at(fixture->screens->values, index), &parsed, &fixture->error);

	parsed_release(&parsed);
	rounds_settle(values_rounds(fixture->screens->values), NEVER);
	free(copy);
	fixture_wait_ms(fixture, 0);
	return rc;
}

static void trim(struct buffer *text, char character)
{
	while (text->length && text->bytes[text->length - 1] == character)
		text->bytes[--text->length] = '\0';
}

const char *fixture_text(struct fixture *fixture)
{
	buffer_consume(&fixture->text, fixture->text.length);
	for (unsigned row = 0; row < fixture->frame->rows; row++) {
		frame_row_text(fixture->frame, row, &fixture->text);
		trim(&fixture->text, ' ');
		buffer_append_string(&fixture->text, "|");
	}
	trim(&fixture->text, '|');
	return buffer_string(&fixture->text);
}

struct screen *fixture_on_show(const struct fixture *fixture)
{
	return deck_visible(fixture->deck, 0);
}

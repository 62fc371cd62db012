#include "api/value.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/json_path.h"
#include "api/replay.h"
#include "base/utf8.h"

#define ELLIPSIS "\xe2\x80\xa6"

enum { LONGEST_TEXT = 4096, HISTORY_LENGTH = 80 };

struct value {
	const struct value_settings *settings;
	struct clock *clock;
	void (*on_stale)(void *data, const struct value *value);
	void *data;

	char *sent; /* before mapping and scaling; NULL while missing */
	char *text;
	double number;
	struct receipt receipt;
	uint64_t received_us;
	struct timer stale_timer;

	double history[HISTORY_LENGTH];
	size_t history_count;
};

/* What publishers send for a sensor that has nothing to say. */
static bool means_missing(const char *text)
{
	static const char *const words[] = { "unavailable", "unknown", "null", "nan" };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		if (strcasecmp(text, words[i]) == 0)
			return true;
	}
	/* ESPHome's word. In lower case it is an ordinary state, such as that of a preset. */
	return strcmp(text, "None") == 0;
}

static bool loosely_equal(const char *a, const char *b)
{
	double first, second;

	return strcasecmp(a, b) == 0 || (span_to_number(span_of(a), &first) &&
					 span_to_number(span_of(b), &second) && first == second);
}

/* An exact match goes before one in another case, or of 1 with 1.0. NULL if there is neither. */
static const char *look_up(const struct value_map *map, const char *sent)
{
	const char *loose = NULL;

	for (size_t i = 0; i < map->count; i++) {
		if (strcmp(map->entries[i].from, sent) == 0)
			return map->entries[i].to;
		if (!loose && loosely_equal(map->entries[i].from, sent))
			loose = map->entries[i].to;
	}
	return loose;
}

/* Derives `text` and `number` from what was sent. */
static void interpret(struct value *value)
{
	const struct value_settings *settings = value->settings;
	const char *mapped = value->sent ? look_up(&settings->map, value->sent) : NULL;
	double number;

	free(value->text);
	value->text = NULL;
	value->number = NAN;
	if (!mapped && (!value->sent || means_missing(value->sent)))
		return;
	value->text = mapped ? span_to_clean_string(span_of(mapped)) : xstrdup(value->sent);
	if (!span_to_number(span_trim(span_of(value->text)), &number))
		return;
	if (settings->scale != 1 || settings->offset != 0) {
		number = number * settings->scale + settings->offset;
		free(value->text);
		/* Twelve digits hide the rounding of the product, from comparisons too. */
		value->text = isfinite(number) ? xasprintf("%.12g", number) : NULL;
		number = value->text ? strtod(value->text, NULL) : NAN;
	}
	value->number = isfinite(number) ? number : NAN;
}

/* Takes over `sent`. */
static void set_sent(struct value *value, char *sent)
{
	free(value->sent);
	value->sent = sent;
	interpret(value);
}

static void remember(struct value *value)
{
	if (isnan(value->number))
		return;
	if (value->history_count == HISTORY_LENGTH)
		memmove(value->history, value->history + 1,
			--value->history_count * sizeof(double));
	value->history[value->history_count++] = value->number;
}

static void go_stale(void *data, uint64_t now_us)
{
	struct value *value = data;

	(void)now_us;
	set_sent(value, NULL);
	value->on_stale(value->data, value);
}

static void arm_stale_timer(struct value *value)
{
	uint64_t stale_us = value->settings->stale_us;
	uint64_t at_us =
		MIN(value->receipt.expires_at_us, stale_us ? value->received_us + stale_us : NEVER);

	timer_arm(&value->stale_timer, value->sent ? at_us : NEVER);
}

struct value *value_create(const struct value_settings *settings, struct clock *clock,
			   void (*on_stale)(void *data, const struct value *value), void *data)
{
	struct value *value = xcalloc(1, sizeof(*value));

	value->settings = settings;
	value->clock = clock;
	value->on_stale = on_stale;
	value->data = data;
	value->number = NAN;
	timer_init(&value->stale_timer, clock, go_stale, value);
	return value;
}

void value_destroy(struct value *value)
{
	if (!value)
		return;
	timer_cancel(&value->stale_timer);
	free(value->sent);
	free(value->text);
	free(value);
}

bool value_has_source(const struct value *value, const struct value_settings *settings)
{
	return same_string(value->settings->topic, settings->topic) &&
	       same_string(value->settings->json, settings->json);
}

void value_configure(struct value *value, const struct value_settings *settings)
{
	bool same_units = settings->scale == value->settings->scale &&
			  settings->offset == value->settings->offset;
	double old = value->number;

	value->settings = settings;
	interpret(value);
	arm_stale_timer(value);
	if (!same_units || (!isnan(value->number) && value->number != old)) {
		value->history_count = 0;
		remember(value);
	}
}

static char *clean_text(struct span text)
{
	if (text.length <= LONGEST_TEXT)
		return span_to_clean_string(text);
	text.length = LONGEST_TEXT;
	for (int i = 1; i < UTF8_MAX_BYTES && (text.bytes[text.length] & 0xc0) == 0x80; i++)
		text.length--;
	char *start = span_to_clean_string(text), *cut = xasprintf("%s" ELLIPSIS, start);

	free(start);
	return cut;
}

static char *text_of_json(const json_t *json)
{
	if (json_is_string(json))
		return clean_text(
			(struct span){ json_string_value(json), json_string_length(json) });
	/* With the default of 17 digits, 21.1 would read 21.100000000000001. */
	char *dump = json_dumps(json, JSON_ENCODE_ANY | JSON_COMPACT | JSON_REAL_PRECISION(15));
	char *text = clean_text(span_of(dump ? dump : "null"));

	free(dump);
	return text;
}

/* A payload in quotes is a JSON string, such as an attribute from Home Assistant. */
static char *read_bare(struct span payload)
{
	struct error ignored;
	json_t *json = *payload.bytes == '"' ? payload_parse_json(payload, &ignored) : NULL;
	char *text = json ? text_of_json(json) : clean_text(payload);

	json_decref(json);
	return text;
}

/* Returns 1 with the field's text, 0 if the payload lacks it, or a negative errno. */
static int read_field(struct span payload, const char *path, char **text, struct error *error)
{
	json_t *root = payload_parse_json(payload, error);
	const json_t *found = root ? json_path_find(root, path) : NULL;
	int rc = root ? found != NULL : -EINVAL;

	*text = found ? text_of_json(found) : NULL;
	if (!found && !json_is_object(root) && !json_is_array(root)) {
		*text = read_bare(payload);
		if (means_missing(*text)) {
			rc = 1;
		} else {
			free(*text);
			*text = NULL;
		}
	}
	json_decref(root);
	return rc;
}

int value_take(struct value *value, const struct message *message, struct error *error)
{
	struct span payload = span_trim(payload_body(message->payload, message->length));
	uint64_t now_us = clock_now_us(value->clock);
	struct receipt receipt = receipt_for(message, now_us);
	char *sent = NULL;
	int rc = 1;

	if (message->replayed && receipt_repeats(&receipt, &value->receipt))
		return 0;
	if (payload.length && value->settings->json)
		rc = read_field(payload, value->settings->json, &sent, error);
	else if (payload.length)
		sent = read_bare(payload);
	if (rc <= 0)
		return rc;
	value->receipt = receipt;
	value->received_us = now_us;
	set_sent(value, sent);
	remember(value);
	arm_stale_timer(value);
	return 1;
}

const struct value_settings *value_settings(const struct value *value)
{
	return value->settings;
}

struct reading value_reading(const struct value *value)
{
	return (struct reading){ value->text, value->number };
}

const double *value_history(const struct value *value, size_t *count)
{
	*count = value->history_count;
	return value->history;
}

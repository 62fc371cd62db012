#include "values/value.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "values/payload.h"
#include "values/selection.h"

enum { HISTORY_LENGTH = 80, KEPT_INPUT = 256 };

struct value {
	const struct value_settings *settings;
	const struct runtime *runtime;
	value_changed *changed;
	void *data;

	char *sent;	     /* before mapping and scaling; NULL while missing */
	bool sent_as_number; /* in JSON, whose decimal mark is always the point */
	double unrounded;    /* the number that `sent` was rounded from, or NAN */
	char *text;
	struct quantity quantity; /* of `text` */
	unsigned warned;	  /* a bit for each enum value_warning */
	bool kept;
	struct fingerprint fingerprint;
	uint64_t received_us;
	struct timer stale_timer;

	char input[KEPT_INPUT];
	size_t input_length;
	char *error;
	uint64_t input_us, error_us;
	uint64_t logged_failure; /* its hash, or 0 */

	double history[HISTORY_LENGTH];
	size_t history_count;
};

/* An exact match goes before one in another case, or of 1 with 1.0. NULL if there is neither. */
static const char *look_up(const struct value_map *map, const char *sent)
{
	double number, other;

	for (size_t i = 0; i < map->count; i++) {
		if (strcmp(map->entries[i].from, sent) == 0)
			return map->entries[i].to;
	}
	bool is_number = map->count && span_to_number(span_of(sent), &number);

	for (size_t i = 0; i < map->count; i++) {
		const char *from = map->entries[i].from;

		if (strcasecmp(from, sent) == 0 ||
		    (is_number && span_to_number(span_of(from), &other) && other == number))
			return map->entries[i].to;
	}
	return NULL;
}

static void note_error(struct value *value, const char *reason)
{
	if (!same_string(reason, value->error)) {
		free(value->error);
		value->error = xstrdup(reason);
	}
	value->error_us = clock_now_us(value->runtime->clock);
}

void value_warn(struct value *value, enum value_warning kind, const char *reason)
{
	struct error error;

	error_write(&error, "it is '%.64s', %s", value->text, reason);
	note_error(value, error.text);
	if (value->warned & 1U << kind)
		return;
	value->warned |= 1U << kind;
	log_warning(value->runtime->log, "[value %s] is '%.64s', %s", value->settings->name,
		    value->text, reason);
}

struct term value_term(struct value *value)
{
	return (struct term){ value->text, value->quantity, value, value_warn };
}

double value_need_number(struct value *value)
{
	struct error unused;

	*unused.text = '\0';
	return term_number(value_term(value), &unused);
}

/* Derives `text` and `quantity` from what was sent. */
static void interpret(struct value *value)
{
	const struct value_settings *settings = value->settings;
	const char *mapped = value->sent ? look_up(&settings->map, value->sent) : NULL;

	free(value->text);
	value->text = NULL;
	value->quantity = (struct quantity){ .number = NAN };
	if (!mapped && (!value->sent || means_missing(value->sent)))
		return;
	value->text = mapped ? span_to_clean_string(span_of(mapped)) : xstrdup(value->sent);
	value->quantity =
		quantity_read(span_of(value->text),
			      mapped || value->sent_as_number ? DECIMAL_AUTO : settings->decimal);
	if ((settings->scale == 1 && settings->offset == 0) || isnan(value_need_number(value)))
		return;
	double number = value->quantity.number * settings->scale + settings->offset;

	free(value->text);
	/* Twelve digits hide the rounding of the product, from comparisons too. */
	value->text = isfinite(number) ? xasprintf("%.12g", number) : NULL;
	value->quantity = quantity_read(span_of(value->text ? value->text : ""), DECIMAL_AUTO);
}

/* Takes over `sent`. */
static void set_sent(struct value *value, char *sent, bool as_number)
{
	bool same = same_string(sent, value->sent) && as_number == value->sent_as_number;

	free(value->sent);
	value->sent = sent;
	value->unrounded = NAN;
	value->sent_as_number = as_number;
	if (!same)
		interpret(value);
}

static void remember(struct value *value)
{
	if (isnan(value->quantity.number))
		return;
	if (value->history_count == HISTORY_LENGTH)
		memmove(value->history, value->history + 1,
			--value->history_count * sizeof(double));
	value->history[value->history_count++] = value->quantity.number;
}

void value_lose(struct value *value, const char *reason)
{
	bool had_reading = value->sent;

	note_error(value, reason);
	timer_cancel(&value->stale_timer);
	set_sent(value, NULL, false);
	if (had_reading)
		value->changed(value->data, value);
}

void value_fail(struct value *value, const char *reason)
{
	uint64_t hash = span_hash(span_of(reason));
	bool is_flood = value->logged_failure && !value->sent;

	/* A cause that has the time in its words must not fill the log either. */
	if (hash != value->logged_failure && !is_flood)
		log_warning(value->runtime->log, "[value %s] shows --: %s", value->settings->name,
			    reason);
	value->logged_failure = hash;
	value_lose(value, reason);
}

static void go_stale(void *data, uint64_t now_us)
{
	(void)now_us;
	value_lose(data, "the reading has gone stale");
}

static void arm_stale_timer(struct value *value)
{
	uint64_t stale_us = value->settings->stale_us;
	uint64_t at_us = MIN(value->fingerprint.expires_at_us,
			     stale_us ? value->received_us + stale_us : NEVER);

	timer_arm(&value->stale_timer, value->sent ? at_us : NEVER);
}

struct value *value_create(const struct value_settings *settings, const struct runtime *runtime,
			   value_changed *changed, void *data)
{
	struct value *value = xcalloc(1, sizeof(*value));

	value->settings = settings;
	value->runtime = runtime;
	value->changed = changed;
	value->data = data;
	value->quantity.number = NAN;
	value->input_us = value->received_us = value->error_us = NEVER;
	timer_init(&value->stale_timer, runtime->clock, go_stale, value);
	return value;
}

void value_destroy(struct value *value)
{
	timer_cancel(&value->stale_timer);
	free(value->sent);
	free(value->text);
	free(value->error);
	free(value);
}

void value_configure(struct value *value, const struct value_settings *settings)
{
	bool same_units = settings->decimal == value->settings->decimal &&
			  settings->scale == value->settings->scale &&
			  settings->offset == value->settings->offset;
	double old = value->quantity.number;

	value->settings = settings;
	value->warned = 0;
	value->logged_failure = 0;
	value->kept = true;
	interpret(value);
	arm_stale_timer(value);
	if (!same_units || (!isnan(value->quantity.number) && value->quantity.number != old)) {
		value->history_count = 0;
		remember(value);
	}
}

bool value_read_ahead(const struct value *value, struct parsed *parsed)
{
	return parsed->message->length <= VALUE_PAYLOAD_LIMIT &&
	       selection_read_ahead(value->settings, parsed);
}

/* Returns what select_reading() does. */
static int take(struct value *value, struct parsed *parsed, struct error *error)
{
	const struct message *message = parsed->message;
	char *sent = NULL;

	value->input_us = clock_now_us(value->runtime->clock);
	value->input_length = message->length;
	if (message->length)
		memcpy(value->input, message->payload, MIN(message->length, KEPT_INPUT));
	if (message->length > VALUE_PAYLOAD_LIMIT)
		return error_set(error, -EMSGSIZE, "the payload of a value is limited to 1 MiB");
	const struct fingerprint *fingerprint = parsed_fingerprint(parsed, value->input_us);

	if (message->replayed && fingerprint_repeats(fingerprint, &value->fingerprint))
		return FIELD_TEXT;
	int kind = select_reading(value->settings, parsed, &sent, error);

	/* On a topic that many share, a message for others is no error of a value that has its own.
	 */
	if (kind != FIELD_TEXT && kind != FIELD_NUMBER) {
		if (!value->text)
			note_error(value, error->text);
		return kind;
	}
	set_sent(value, sent, kind == FIELD_NUMBER);
	if (!value->text)
		note_error(value,
			   sent ? "the reading says that it is missing" : "the reading is empty");
	value->fingerprint = *fingerprint;
	value->received_us = value->input_us;
	remember(value);
	arm_stale_timer(value);
	value->changed(value->data, value);
	return kind;
}

int value_take(struct value *value, struct parsed *parsed, struct error *error)
{
	int rc = take(value, parsed, error);

	/* Fields that were read ahead are unused if the message repeats the last one. */
	fields_ahead_release(&parsed->ahead);
	if (rc >= 0)
		return 0;
	note_error(value, error->text);
	value->runtime->metrics->command_refusals++;
	return rc;
}

void value_take_read(struct value *value, struct parsed *parsed)
{
	struct error error;

	if (take(value, parsed, &error) <= FIELD_ABSENT)
		value_fail(value, error.text);
}

void value_take_text(struct value *value, struct span text)
{
	const struct message message = { .payload = text.bytes, .length = text.length };
	struct parsed parsed = { .message = &message };

	value_take_read(value, &parsed);
	parsed_release(&parsed);
}

void value_take_number(struct value *value, double number, int decimals)
{
	char *text = xasprintf("%.*f", decimals, number);

	value_take_text(value, span_of(text));
	if (same_string(text, value->sent))
		value->unrounded = number;
	free(text);
}

struct value_story value_story(const struct value *value)
{
	struct span input = { value->input, MIN(value->input_length, KEPT_INPUT) };

	return (struct value_story){ value->input_us == NEVER ? (struct span){ 0 } : input,
				     value->input_length,
				     value->input_us,
				     value->received_us,
				     value->error_us,
				     value->error };
}

const struct value_settings *value_settings(const struct value *value)
{
	return value->settings;
}

bool value_was_kept(const struct value *value)
{
	return value->kept;
}

struct reading value_reading(const struct value *value)
{
	if (value->text && !isnan(value->unrounded) && same_string(value->text, value->sent))
		return (struct reading){ value->text, value->unrounded };
	return (struct reading){ value->text,
				 value->quantity.plain ? value->quantity.number : NAN };
}

const double *value_history(const struct value *value, size_t *count)
{
	*count = value->history_count;
	return value->history;
}

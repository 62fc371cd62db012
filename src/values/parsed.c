#include "values/parsed.h"

#include <errno.h>
#include <stdlib.h>

#include "base/utf8.h"
#include "values/payload.h"

#define ELLIPSIS "\xe2\x80\xa6"

enum { SHORT_TEXT = 32, MOST_KNOWN = 256 };

/* A field that was costly to read, kept for other values that ask for it. */
struct known_field {
	long field;
	int kind;
	char *text; /* or the reason, if `kind` is an error */
};

void parsed_release(struct parsed *parsed)
{
	buffer_release(&parsed->decoded);
	free(parsed->whole);
	for (size_t i = 0; i < parsed->known_count; i++)
		free(parsed->known[i].text);
	free(parsed->known);
	fields_ahead_release(&parsed->ahead);
	json_index_destroy(parsed->json);
}

const struct fingerprint *parsed_fingerprint(struct parsed *parsed, uint64_t now_us)
{
	if (!parsed->fingerprint.valid)
		parsed->fingerprint = message_fingerprint(parsed->message, now_us);
	return &parsed->fingerprint;
}

struct span parsed_text(struct parsed *parsed)
{
	const struct message *message = parsed->message;

	if (!parsed->text.bytes)
		parsed->text = span_trim(
			payload_decode(message->payload, message->length, &parsed->decoded));
	return parsed->text;
}

static char *clean_text(struct span text)
{
	if (text.length <= LONGEST_READING)
		return span_to_clean_string(text);
	text.length = LONGEST_READING;
	for (int i = 1; i < UTF8_MAX_BYTES && (text.bytes[text.length] & 0xc0) == 0x80; i++)
		text.length--;
	char *start = span_to_clean_string(text), *cut = xasprintf("%s" ELLIPSIS, start);

	free(start);
	return cut;
}

static int read_field(struct parsed *parsed, long field, char **text, struct error *error)
{
	struct buffer raw = { 0 };

	for (size_t i = 0; i < parsed->known_count; i++) {
		const struct known_field *known = &parsed->known[i];

		if (known->field != field)
			continue;
		if (known->kind < 0)
			return error_set(error, -EINVAL, "%s", known->text);
		*text = xstrdup(known->text);
		return known->kind;
	}
	int kind = json_index_read(parsed->json, field, LONGEST_READING, &raw, error);

	if (kind > 0)
		*text = clean_text((struct span){ buffer_string(&raw), raw.length });
	if ((kind < 0 || raw.length > SHORT_TEXT) && parsed->known_count < MOST_KNOWN) {
		parsed->known = xgrow(parsed->known, parsed->known_count, sizeof(*parsed->known));
		parsed->known[parsed->known_count++] =
			(struct known_field){ field, kind,
					      xstrdup(kind < 0 ? error->text : *text) };
	}
	buffer_release(&raw);
	return kind;
}

static int read_json(struct parsed *parsed, const char *path, char **text, struct error *error)
{
	*text = NULL;
	if (!parsed->json && !*parsed->json_error.text)
		parsed->json = json_index_create(parsed_text(parsed), &parsed->json_error);
	if (!parsed->json)
		return error_set(error, -EINVAL, "%s", parsed->json_error.text);
	long field = json_index_find(parsed->json, path);

	return field < 0 ? FIELD_ABSENT : read_field(parsed, field, text, error);
}

const char *parsed_whole(struct parsed *parsed)
{
	struct span text = parsed_text(parsed);
	struct error ignored;

	if (!parsed->whole && text.length && *text.bytes == '"')
		read_json(parsed, NULL, &parsed->whole, &ignored);
	if (!parsed->whole)
		parsed->whole = clean_text(text);
	return parsed->whole;
}

int parsed_field(struct parsed *parsed, const char *path, char **text, struct error *error)
{
	struct span payload = parsed_text(parsed);

	if (payload.length && (*payload.bytes == '{' || *payload.bytes == '['))
		return read_json(parsed, path, text, error);
	int rc = read_json(parsed, NULL, text, error);

	if (!*text)
		*text = xstrdup(parsed_whole(parsed));
	if (means_missing(*text))
		return FIELD_TEXT;
	free(*text);
	*text = NULL;
	return MIN(rc, FIELD_ABSENT);
}

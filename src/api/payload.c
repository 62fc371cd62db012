#include "api/payload.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/text.h"
#include "base/utf8.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

enum { LONGEST_NUMBER = 63 };

struct span span_of(const char *string)
{
	return (struct span){ string, strlen(string) };
}

struct span span_trim(struct span span)
{
	/* Firmware sometimes sends a C string with its NUL. */
	while (span.length &&
	       (isspace((uint8_t)span.bytes[span.length - 1]) || !span.bytes[span.length - 1]))
		span.length--;
	while (span.length && isspace((uint8_t)*span.bytes)) {
		span.bytes++;
		span.length--;
	}
	return span;
}

bool span_is(struct span span, const char *word)
{
	return span.length == strlen(word) && memcmp(span.bytes, word, span.length) == 0;
}

bool span_is_any_case(struct span span, const char *word)
{
	return span.length == strlen(word) && strncasecmp(span.bytes, word, span.length) == 0;
}

struct span span_take_line(struct span *rest)
{
	struct span line = { rest->bytes, 0 };

	while (line.length < rest->length && line.bytes[line.length] != '\n' &&
	       line.bytes[line.length] != '\r')
		line.length++;
	size_t used = MIN(line.length + 1, rest->length);

	if (used < rest->length && line.bytes[used - 1] == '\r' && line.bytes[used] == '\n')
		used++;
	rest->bytes += used;
	rest->length -= used;
	return line;
}

/* 64-bit FNV-1a. */
uint64_t span_hash(struct span span)
{
	uint64_t hash = UINT64_C(0xcbf29ce484222325);

	for (size_t i = 0; i < span.length; i++)
		hash = (hash ^ (uint8_t)span.bytes[i]) * UINT64_C(0x100000001b3);
	return hash;
}

bool span_to_number(struct span span, double *number)
{
	char digits[LONGEST_NUMBER + 1], *end;

	if (span.length < 1 || span.length > LONGEST_NUMBER)
		return false;
	memcpy(digits, span.bytes, span.length);
	digits[span.length] = '\0';
	/* strtod() alone would also take "0x1A", "inf" and "nan". */
	if (strspn(digits, "0123456789+-.eE") != span.length)
		return false;
	*number = strtod(digits, &end);
	return !*end && isfinite(*number);
}

char *span_to_clean_string(struct span span)
{
	struct text text = text_from_bytes(span.bytes, span.length);
	struct buffer clean = { 0 };

	for (size_t i = 0; i < text.length; i++)
		buffer_append_utf8(&clean, text.characters[i]);
	text_release(&text);
	return buffer_take(&clean);
}

struct span payload_body(const char *bytes, size_t length)
{
	size_t mark = strlen(BYTE_ORDER_MARK);

	if (length >= mark && memcmp(bytes, BYTE_ORDER_MARK, mark) == 0)
		return (struct span){ bytes + mark, length - mark };
	return (struct span){ length ? bytes : "", length };
}

static void append_as_utf8(struct buffer *buffer, struct span span)
{
	for (size_t at = 0, used; at < span.length; at += MAX(used, 1)) {
		uint32_t character;

		used = utf8_decode(span.bytes + at, span.length - at, &character);
		buffer_append_utf8(buffer, used ? character : (uint8_t)span.bytes[at]);
	}
}

static json_t *load(struct span span, json_error_t *problem)
{
	const size_t flags = JSON_DECODE_ANY | JSON_ALLOW_NUL;
	json_t *json = json_loadb(span.bytes, span.length, flags, problem);

	/* An integer beyond 64 bits, in some other field, need not cost the whole message. */
	if (!json && json_error_code(problem) == json_error_numeric_overflow)
		json = json_loadb(span.bytes, span.length, flags | JSON_DECODE_INT_AS_REAL,
				  problem);
	return json;
}

json_t *payload_parse_json(struct span payload, struct error *error)
{
	json_error_t problem;
	json_t *json = load(span_trim(payload), &problem);

	if (!json && json_error_code(&problem) == json_error_invalid_utf8) {
		struct buffer mended = { 0 };

		append_as_utf8(&mended, span_trim(payload));
		json = load((struct span){ buffer_string(&mended), mended.length }, &problem);
		buffer_release(&mended);
	}
	if (!json)
		error_write(error, "invalid JSON at line %d, column %d: %s", problem.line,
			    problem.column, problem.text);
	return json;
}

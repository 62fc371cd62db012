/* Reading the bytes that a sender gave. */
#pragma once

#include <jansson.h>

#include "base/error.h"

/* Borrowed, and not NUL-terminated. */
struct span {
	const char *bytes;
	size_t length;
};

struct span span_of(const char *string);
/* Without blanks and line ends at either end. */
struct span span_trim(struct span span);
bool span_is(struct span span, const char *word);
bool span_is_any_case(struct span span, const char *word);
/* Takes the next line off `rest`, with its LF, CRLF or CR. */
struct span span_take_line(struct span *rest);
uint64_t span_hash(struct span span);
/* Reads a finite decimal number, and nothing else. */
bool span_to_number(struct span span, double *number);
/* Valid UTF-8 without control characters, read as text_from_bytes() does. The caller frees it. */
char *span_to_clean_string(struct span span);

/* Drops a byte-order mark. */
struct span payload_body(const char *bytes, size_t length);
/* A new reference, or NULL with the place and the reason. Invalid UTF-8 is read as Latin-1. */
json_t *payload_parse_json(struct span payload, struct error *error);

/* A message that is decoded, hashed and parsed once at most, however many values read it. */
#pragma once

#include "values/expression.h"
#include "values/json_index.h"
#include "values/message.h"

enum { LONGEST_READING = 4096 };

/* Set `message` and leave the rest zero. */
struct parsed {
	const struct message *message;

	struct fingerprint fingerprint;
	struct buffer decoded;
	struct span text;
	char *whole;
	struct json_index *json;
	struct error json_error; /* its text is empty until parsing has failed */
	struct known_field *known;
	size_t known_count;
	struct fields_ahead ahead; /* of the `where` of the value that takes the message next */
};

void parsed_release(struct parsed *parsed);
const struct fingerprint *parsed_fingerprint(struct parsed *parsed, uint64_t now_us);
/* As UTF-8, without terminal escapes or the blanks around it. */
struct span parsed_text(struct parsed *parsed);

/* These give clean UTF-8, with an ellipsis in place of what follows the first 4 KiB. */

/* The whole payload. One in quotes is a JSON string, such as an attribute from Home Assistant. */
const char *parsed_whole(struct parsed *parsed);
/*
 * Returns an enum json_field or -EINVAL, and sets `*text`, which the caller frees. A payload that
 * is only a word such as "unavailable" stands for each of its fields.
 */
int parsed_field(struct parsed *parsed, const char *path, char **text, struct error *error);

#include "values/json_index.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "values/payload.h"

#define DIGITS "0123456789"

enum { DEEPEST = 2048, LONGEST_QUOTED = 20, EXACT_DIGITS = 15 };

/* A key or a value. They are listed in the order of the text, so that the whole is the first. */
struct node {
	uint32_t start; /* in the text */
	uint32_t next;	/* the node after this one and all that it holds */
	/* Of an array or object, its place in `lists`, or 0. Of anything else, its length. */
	uint32_t extra;
};

struct json_index {
	struct buffer text; /* the message, and then the decoded form of keys that have escapes */
	size_t length;	    /* of the message */
	struct node *nodes;
	uint32_t count, capacity;
	/* For each array or object that was looked into: a count, then items or sorted keys. */
	uint32_t *lists;
	uint32_t listed;
};

static struct span rest_at(const struct json_index *index, size_t at, size_t most)
{
	return (struct span){ index->text.bytes + at, MIN(index->length - at, most) };
}

/* `place` may be empty. A bad field has none, since each of many would count all lines anew. */
static int refuse(const struct json_index *index, size_t at, const char *place, const char *reason,
		  struct error *error)
{
	char *near = span_to_clean_string(rest_at(index, at, LONGEST_QUOTED));

	error_write(error, "invalid JSON%s: %s near %s%s%s", place, reason, *near ? "'" : "",
		    *near ? near : "the end", *near ? "'" : "");
	free(near);
	return -EINVAL;
}

static void refuse_message(const struct json_index *index, size_t at, const char *reason,
			   struct error *error)
{
	const char *text = index->text.bytes;
	unsigned line = 1, column = 1;

	for (size_t i = 0; i < at; i++) {
		line += text[i] == '\n';
		column = text[i] == '\n' ? 1 : column + ((text[i] & 0xc0) != 0x80);
	}
	char *place = xasprintf(" at line %u, column %u", line, column);

	refuse(index, at, place, reason, error);
	free(place);
}

/* Skips blanks, and returns the byte that follows them. */
static char peek(const struct json_index *index, size_t *at)
{
	const char *text = index->text.bytes;

	while (text[*at] == ' ' || text[*at] == '\n' || text[*at] == '\r' || text[*at] == '\t')
		++*at;
	return text[*at];
}

static bool take(const struct json_index *index, size_t *at, char wanted)
{
	bool found = peek(index, at) == wanted;

	*at += found;
	return found;
}

/* Lists the value at `*at`, and moves past it. Returns NULL, or what is wrong there. */
static const char *scan(struct json_index *index, size_t *at, unsigned depth)
{
	char first = peek(index, at), closing = first == '{' ? '}' : ']';
	uint32_t node = index->count++;
	const char *problem = NULL;

	if (node == index->capacity) {
		index->capacity = 2 * node + 64;
		index->nodes = xreallocarray(index->nodes, index->capacity, sizeof(struct node));
	}
	index->nodes[node] = (struct node){ .start = *at, .next = index->count };
	if (first != '{' && first != '[') {
		size_t length = json_scalar_length(rest_at(index, *at, SIZE_MAX));

		*at += length;
		index->nodes[node].extra = length;
		return length	      ? NULL
		       : first == '"' ? "a string is not closed"
				      : "a value is missing";
	}
	if (depth == DEEPEST)
		return "nesting is limited to 2048 levels";
	++*at;
	for (bool begun = false; !take(index, at, closing); begun = true) {
		if (begun && !take(index, at, ','))
			return first == '{' ? "',' or '}' is missing" : "',' or ']' is missing";
		if (first == '{' && peek(index, at) != '"')
			return "a key in double quotes is missing";
		if (first == '{' && !(problem = scan(index, at, depth + 1)) &&
		    !take(index, at, ':'))
			return "':' is missing";
		if (problem || (problem = scan(index, at, depth + 1)))
			return problem;
	}
	index->nodes[node].next = index->count;
	return NULL;
}

struct json_index *json_index_create(struct span text, struct error *error)
{
	struct json_index *index = xcalloc(1, sizeof(*index));
	size_t at = 0;

	buffer_append(&index->text, text.bytes, text.length);
	index->length = text.length;
	const char *problem = scan(index, &at, 0);

	peek(index, &at);
	if (!problem && at == text.length) {
		/* No node is in two lists. Pages that are never written take no memory. */
		index->lists = xreallocarray(NULL, 2 * index->count + 1, sizeof(uint32_t));
		index->listed = 1;
		return index;
	}
	refuse_message(index, at, problem ? problem : "more follows the value", error);
	json_index_destroy(index);
	return NULL;
}

void json_index_destroy(struct json_index *index)
{
	if (!index)
		return;
	buffer_release(&index->text);
	free(index->nodes);
	free(index->lists);
	free(index);
}

static char first_byte(const struct json_index *index, uint32_t node)
{
	return index->text.bytes[index->nodes[node].start];
}

static struct span inside_quotes(const struct json_index *index, uint32_t node)
{
	return (struct span){ index->text.bytes + index->nodes[node].start + 1,
			      index->nodes[node].extra - 2 };
}

static bool take_code_unit(struct span *rest, uint32_t *unit)
{
	char digits[5] = "";

	if (rest->length < 6 || memcmp(rest->bytes, "\\u", 2) != 0)
		return false;
	memcpy(digits, rest->bytes + 2, 4);
	if (strspn(digits, "0123456789abcdefABCDEF") != 4)
		return false;
	*unit = strtoul(digits, NULL, 16);
	*rest = (struct span){ rest->bytes + 6, rest->length - 6 };
	return true;
}

/* Half of a surrogate pair, which a sender leaves when it cuts text, becomes U+FFFD. */
static bool take_escape(struct span *rest, struct buffer *text)
{
	static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
	const char *letter = memchr(letters, rest->bytes[1], sizeof(letters) - 1);
	uint32_t unit, low;

	if (letter) {
		buffer_append(text, &meanings[letter - letters], 1);
		*rest = (struct span){ rest->bytes + 2, rest->length - 2 };
		return true;
	}
	if (!take_code_unit(rest, &unit))
		return false;
	struct span after = *rest;

	if (unit >> 10 == 0x36 && take_code_unit(&after, &low) && low >> 10 == 0x37) {
		unit = 0x10000 + ((unit & 0x3ff) << 10) + (low & 0x3ff);
		*rest = after;
	}
	buffer_append_utf8(text, unit);
	return true;
}

/* Returns false at an escape that JSON does not have. */
static bool append_string(const struct json_index *index, uint32_t node, size_t limit,
			  struct buffer *text)
{
	struct span rest = inside_quotes(index, node);
	bool decoded = index->nodes[node].start >= index->length;

	while (rest.length && text->length <= limit) {
		size_t plain = MIN(rest.length, limit + UTF8_MAX_BYTES);
		const char *escape = decoded ? NULL : memchr(rest.bytes, '\\', plain);

		plain = escape ? (size_t)(escape - rest.bytes) : plain;
		buffer_append(text, rest.bytes, plain);
		rest = (struct span){ rest.bytes + plain, rest.length - plain };
		if (escape && !take_escape(&rest, text))
			return false;
	}
	return true;
}

static void decode_key(struct json_index *index, uint32_t node)
{
	struct span raw = inside_quotes(index, node);
	struct buffer key = { 0 };

	if (memchr(raw.bytes, '\\', raw.length) && append_string(index, node, raw.length, &key)) {
		index->nodes[node].start = index->text.length;
		index->nodes[node].extra = key.length + 2;
		buffer_append(&index->text, "\"", 1);
		buffer_append(&index->text, key.bytes, key.length);
	}
	buffer_release(&key);
}

static int compare_spans(struct span a, struct span b)
{
	return a.length != b.length ? (a.length > b.length) - (a.length < b.length)
				    : memcmp(a.bytes, b.bytes, a.length);
}

/* Of equal keys the last comes first, since it is the one that counts. */
static int compare_keys(const void *a, const void *b, void *index)
{
	uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
	int order = compare_spans(inside_quotes(index, first), inside_quotes(index, second));

	return order ? order : (first < second) - (first > second);
}

/* Made once, so that many paths into one large object each cost a binary search. */
static const uint32_t *list_of(struct json_index *index, uint32_t parent, bool is_object)
{
	struct node *nodes = index->nodes;
	uint32_t *list = &index->lists[index->listed];

	if (nodes[parent].extra)
		return &index->lists[nodes[parent].extra];
	list[0] = 0;
	for (uint32_t at = parent + 1; at < nodes[parent].next; at = nodes[at + is_object].next) {
		list[++list[0]] = at;
		if (is_object)
			decode_key(index, at);
	}
	if (is_object)
		qsort_r(list + 1, list[0], sizeof(*list), compare_keys, index);
	nodes[parent].extra = index->listed;
	index->listed += list[0] + 1;
	return list;
}

/* 0 if there is none. A position below 0 counts from the end of an array. */
static uint32_t child(struct json_index *index, uint32_t parent, struct span key)
{
	bool is_object = first_byte(index, parent) == '{';
	char *end;

	if (!is_object && first_byte(index, parent) != '[')
		return 0;
	const uint32_t *items = list_of(index, parent, is_object) + 1;
	size_t count = items[-1], low = 0;

	if (!is_object) {
		long position = strtol(key.bytes, &end, 10);
		size_t at = (size_t)position + (position < 0 ? count : 0);

		return key.length && end == key.bytes + key.length && at < count ? items[at] : 0;
	}
	for (size_t high = count; low < high;) {
		size_t middle = (low + high) / 2;

		if (compare_spans(inside_quotes(index, items[middle]), key) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low < count && !compare_spans(inside_quotes(index, items[low]), key) ? items[low] + 1
										    : 0;
}

/* How much of the path one step down from `parent` can take. It spares trying every dot of it. */
static size_t longest_step(struct json_index *index, uint32_t parent, struct span path)
{
	if (first_byte(index, parent) == '[')
		return strcspn(path.bytes, ".");
	const uint32_t *keys =
		first_byte(index, parent) == '{' ? list_of(index, parent, true) : NULL;

	return keys && keys[0] ? inside_quotes(index, keys[keys[0]]).length : 0;
}

/* `path` ends with a NUL. */
static uint32_t find(struct json_index *index, uint32_t parent, struct span path)
{
	size_t longest = longest_step(index, parent, path);
	uint32_t found = path.length <= longest ? child(index, parent, path) : 0;

	for (size_t at = MIN(path.length, longest + 1); !found && at-- > 0;) {
		struct span key = { path.bytes, at };
		struct span rest = { path.bytes + at + 1, path.length - at - 1 };
		uint32_t next = path.bytes[at] == '.' ? child(index, parent, key) : 0;

		found = next ? find(index, next, rest) : 0;
	}
	return found;
}

/*
 * Most numbers stand as Jansson would write them, but for zeros at the end of their fraction, which
 * saves two conversions. Returns how much of the word that is, or 0 for any other word.
 */
static size_t plain_number_length(struct span word)
{
	size_t sign = *word.bytes == '-';
	const char *digits = word.bytes + sign, *end = word.bytes + word.length;

	if (word.length > EXACT_DIGITS)
		return 0;
	const char *point = digits + strspn(digits, DIGITS);

	if (point == digits || (*digits == '0' && (point - digits > 1 || (sign && point == end))))
		return 0;
	if (point == end)
		return word.length;
	if (*point != '.' || point + 1 == end || point + 1 + strspn(point + 1, DIGITS) != end ||
	    strncmp(digits, "0.0000", 6) == 0)
		return 0;
	while (end[-1] == '0' && end - point > 2)
		end--;
	return end - word.bytes;
}

/* Returns an enum json_field, or -EINVAL. */
static int append_word(const struct json_index *index, uint32_t node, size_t limit,
		       struct buffer *text, struct error *error)
{
	const struct node *word = &index->nodes[node];
	struct span bytes = rest_at(index, word->start, MIN(word->extra, limit + 1));
	size_t plain = plain_number_length(bytes);

	if (plain || span_is(bytes, "true") || span_is(bytes, "false") || span_is(bytes, "null")) {
		buffer_append(text, bytes.bytes, plain ? plain : bytes.length);
		return plain ? FIELD_NUMBER : FIELD_TEXT;
	}
	json_t *json = payload_parse_json(bytes, error);
	int kind = json_is_number(json) ? FIELD_NUMBER : FIELD_TEXT;

	if (!json)
		return refuse(index, word->start, "", "a bare word is no value", error);
	json_to_text(json, text);
	json_decref(json);
	return kind;
}

static void append_quoted(struct buffer *json, const struct buffer *text)
{
	static const char controls[] = "\"\\\b\f\n\r\t", letters[] = "\"\\bfnrt";

	buffer_append(json, "\"", 1);
	for (size_t i = 0; i < text->length; i++) {
		const char *control = memchr(controls, text->bytes[i], sizeof(controls) - 1);

		if (control)
			buffer_printf(json, "\\%c", letters[control - controls]);
		else if ((uint8_t)text->bytes[i] < ' ')
			buffer_printf(json, "\\u%04X", text->bytes[i]);
		else
			buffer_append(json, &text->bytes[i], 1);
	}
	buffer_append(json, "\"", 1);
}

static int append_node(const struct json_index *index, uint32_t node, bool nested, size_t limit,
		       struct buffer *text, struct error *error)
{
	char first = first_byte(index, node);
	struct buffer string = { 0 };
	unsigned count = 0;

	if (first == '"') {
		bool valid = append_string(index, node, limit, nested ? &string : text);

		if (nested)
			append_quoted(text, &string);
		buffer_release(&string);
		return valid ? FIELD_TEXT
			     : refuse(index, index->nodes[node].start, "", "an escape is unknown",
				      error);
	}
	if (first != '{' && first != '[')
		return append_word(index, node, limit, text, error);
	buffer_append(text, &first, 1);
	for (uint32_t at = node + 1; at < index->nodes[node].next && text->length <= limit;
	     at = index->nodes[at].next, count++) {
		if (count)
			buffer_append(text, first == '{' && count % 2 ? ":" : ",", 1);
		if (append_node(index, at, true, limit, text, error) < 0)
			return -EINVAL;
	}
	buffer_append(text, first == '{' ? "}" : "]", 1);
	return FIELD_TEXT;
}

long json_index_find(struct json_index *index, const char *path)
{
	uint32_t node = path ? find(index, 0, span_of(path)) : 0;

	return path && !node ? -1 : (long)node;
}

int json_index_read(const struct json_index *index, long field, size_t limit, struct buffer *text,
		    struct error *error)
{
	return append_node(index, field, false, limit, text, error);
}

/* The types of keys that hold a name, text or a list. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/topic.h"
#include "base/utf8.h"
#include "config/check.h"
#include "config/field.h"

#define LIST_SEPARATORS ", \t"

enum { MQTT_PORT = 1883, MQTTS_PORT = 8883 };

/* Quotes what would not be read back as it is. `special` holds the separators of a list. */
static void append_quoted(struct buffer *text, const char *value, const char *special)
{
	size_t length = strlen(value);
	bool plain = length && !strpbrk(value, special) && !strchr(" \t\"'#;\xc2", value[0]) &&
		     !strchr(" \t\xa0", value[length - 1]);

	for (size_t i = 1; plain && i < length; i++)
		plain = !strchr("#;", value[i]) || !strchr(" \t\xa0", value[i - 1]);
	buffer_printf(text, plain ? "%s" : "\"%s\"", value);
}

static int parse_string(const struct assignment *to, char *text, struct error *error)
{
	(void)error;
	*(const char **)to->target =
		to->field->flags & FIELD_CAN_BE_OFF && means_off(text) ? NULL : text;
	return 0;
}

static void print_string(const struct field *field, const void *target, struct buffer *text)
{
	const char *value = *(const char *const *)target;

	if (value)
		append_quoted(text, value, "");
	else if (field->flags & FIELD_CAN_BE_OFF)
		buffer_append_string(text, "none");
}

static void print_command(const struct field *field, const void *target, struct buffer *text)
{
	const char *command = *(const char *const *)target;

	(void)field;
	buffer_append_string(text, command ? command : "");
}

static void print_expression(const struct field *field, const void *target, struct buffer *text)
{
	const char *expression = *(const char *const *)target;

	if (expression && begins_with_operand(expression))
		buffer_append_string(text, expression);
	else
		print_string(field, target, text);
}

static int parse_file(const struct assignment *to, char *text, struct error *error)
{
	return parse_string(to, path_beside(to->store, to->config_path, text), error);
}

static int parse_line(const struct assignment *to, char *text, struct error *error)
{
	long offset;

	if (strspn(text, "0123456789+-., \t") == strlen(text)) {
		if (!parse_integer(text, &offset) || offset < 0 || offset > UINT16_MAX)
			return error_set(
				error, -EINVAL,
				"'%s' is not one line: an offset such as 25, or a name such as GPIO25",
				text);
		/* It can only lose a sign or leading zeros. */
		snprintf(text, strlen(text) + 1, "%ld", offset);
	}
	return parse_string(to, text, error);
}

static int parse_key(const struct assignment *to, char *text, struct error *error)
{
	return parse_string(to, (char *)key_usual_name(text), error);
}

static int parse_driver(const struct assignment *to, char *text, struct error *error)
{
	const char *name = to->store->display_checks->find_driver(text, error);

	return name ? parse_string(to, (char *)name, error) : -EINVAL;
}

static int check_topic_text(const char *topic, struct error *error)
{
	uint32_t character;
	size_t length = strlen(topic);

	if (!length || length > LONGEST_TOPIC)
		return error_set(error, -EINVAL, "a topic must be 1 to %d bytes long",
				 LONGEST_TOPIC);
	for (size_t at = 0, used; at < length; at += used) {
		used = utf8_decode(topic + at, length - at, &character);
		if (!used || is_control_character(character))
			return error_set(error, -EINVAL,
					 "a topic must be UTF-8 without control characters");
	}
	return 0;
}

/* Release 0.1 took these, so they are no errors. */
static void warn_of_sharing(const struct assignment *to, const char *topic, bool only_read)
{
	if (!topic_below(topic, "$share") || (only_read && filter_unshared(topic) != topic))
		return;
	store_warn(to->store, (struct origin){ to->store->path, 0 },
		   "'%s' will not work: only a value's topic or a group can be shared, as "
		   "$share/NAME/TOPIC",
		   topic);
}

static int parse_topic(const struct assignment *to, char *text, struct error *error)
{
	for (size_t length = strlen(text); length && text[length - 1] == '/';)
		text[--length] = '\0';
	if (strpbrk(text, "+#"))
		return error_set(error, -EINVAL, "'%s' cannot hold the wildcards + and #", text);
	if (check_topic_text(text, error) < 0)
		return -EINVAL;
	/* An item of a list has no key of its own, and the only list of topics is the groups. */
	warn_of_sharing(to, text, !to->field->key);
	return parse_string(to, text, error);
}

static int parse_filter(const struct assignment *to, char *text, struct error *error)
{
	for (const char *at = text; (at = strpbrk(at, "+#")); at++) {
		if ((at > text && at[-1] != '/') || (at[1] && (*at == '#' || at[1] != '/')))
			return error_set(
				error, -EINVAL,
				"in '%s', + must be a whole level, and # the whole last one", text);
	}
	if (check_topic_text(text, error) < 0)
		return -EINVAL;
	warn_of_sharing(to, text, true);
	return parse_string(to, text, error);
}

static int parse_authority(char *host, struct broker *broker, struct error *error)
{
	char *bracket = *host == '[' ? strchr(host, ']') : NULL;
	char *colon = strchr(bracket ? bracket : host, ':');
	long port = broker->tls ? MQTTS_PORT : MQTT_PORT;

	if (colon && (!parse_integer(colon + 1, &port) || port < 1 || port > UINT16_MAX))
		return error_set(error, -EINVAL,
				 "the port must be 1 to 65535, and an IPv6 address in [brackets]");
	if (colon)
		*colon = '\0';
	if (bracket && !bracket[1]) {
		*bracket = '\0';
		host++;
	}
	if (!*host || strpbrk(host, " \t/[]\"#;?"))
		return error_set(error, -EINVAL, "expected mqtt://HOST:PORT or mqtts://HOST:PORT");
	broker->host = host;
	broker->port = port;
	return 0;
}

/* These errors do not quote the text, since it may hold a password. */
static int parse_broker(const struct assignment *to, char *text, struct error *error)
{
	static const struct keyword schemes[] = {
		{ "mqtt", false }, { "tcp", false }, { "mqtts", true },
		{ "ssl", true },   { "tls", true },  { NULL, 0 },
	};
	struct broker *broker = to->target;
	char *mark = strstr(text, "://"), *host = mark ? mark + 3 : text;
	size_t length = strlen(host);

	*broker = (struct broker){ 0 };
	if (means_off(text))
		return 0;
	if (strchr(text, '@'))
		return error_set(
			error, -EINVAL,
			"put the user name and password in the keys username and password");
	if (mark) {
		*mark = '\0';
		const struct keyword *scheme = keyword_find(schemes, text);

		if (!scheme)
			return error_set(error, -EINVAL,
					 "%s:// is not supported: use mqtt:// or mqtts://", text);
		broker->tls = scheme->value;
	}
	if (length && host[length - 1] == '/')
		host[length - 1] = '\0';
	return parse_authority(host, broker, error);
}

static void print_broker(const struct field *field, const void *target, struct buffer *text)
{
	const struct broker *broker = target;

	(void)field;
	if (broker->host)
		buffer_printf(text, strchr(broker->host, ':') ? "%s://[%s]:%u" : "%s://%s:%u",
			      broker->tls ? "mqtts" : "mqtt", broker->host, broker->port);
}

static int parse_items(const struct assignment *to, char *text, const char *separators,
		       struct error *error)
{
	const struct field item = { .type = to->field->type->item };
	struct string_list *list = to->target;

	if (means_off(text))
		*text = '\0';
	*list = read_list(to->store, text, separators);
	for (size_t i = 0; i < list->count; i++) {
		struct assignment to_item = { &item, &list->items[i], to->store, to->config_path };

		if (item.type->parse(&to_item, unquote((char *)list->items[i]), error) < 0)
			return -EINVAL;
	}
	return 0;
}

static int parse_list(const struct assignment *to, char *text, struct error *error)
{
	return parse_items(to, text, LIST_SEPARATORS, error);
}

/* They may hold blanks. */
static int parse_names(const struct assignment *to, char *text, struct error *error)
{
	return parse_items(to, text, ",", error);
}

/* A topic may hold blanks, so they part two only if each piece has levels of its own. */
static int parse_topics(const struct assignment *to, char *text, struct error *error)
{
	bool blanks_part = !strchr(text, ',');
	size_t mark = to->store->block_count;
	char *copy = store_copy(to->store, text, blanks_part ? strlen(text) : 0);
	struct string_list pieces = read_list(to->store, copy, LIST_SEPARATORS);

	for (size_t i = 0; i < pieces.count; i++)
		blanks_part = blanks_part && strchr(pieces.items[i], '/');
	store_rewind(to->store, mark);
	return parse_items(to, text, blanks_part ? LIST_SEPARATORS : ",", error);
}

static void print_list(const struct field *field, const void *target, struct buffer *text)
{
	const struct string_list *list = target;

	for (size_t i = 0; i < list->count; i++) {
		buffer_append_string(text, i ? ", " : "");
		append_quoted(text, list->items[i], LIST_SEPARATORS);
	}
	/* Otherwise the quotes would be those of the whole list, which would be split again. */
	if (list->count == 1 && strpbrk(list->items[0], LIST_SEPARATORS))
		buffer_append_string(text, ",");
	if (!list->count && field->fallback)
		buffer_append_string(text, "none");
}

static int parse_pins(const struct assignment *to, char *text, struct error *error)
{
	struct string_list list = read_list(to->store, text, LIST_SEPARATORS);

	if (list.count != 4)
		return error_set(error, -EINVAL, "expected the four pins of D4 to D7, not %zu",
				 list.count);
	for (size_t i = 0; i < list.count; i++) {
		struct assignment to_pin = { to->field, (int *)to->target + i, to->store, NULL };

		if (type_pin.parse(&to_pin, (char *)list.items[i], error) < 0)
			return -EINVAL;
	}
	return 0;
}

static void print_pins(const struct field *field, const void *target, struct buffer *text)
{
	const int *pins = target;

	(void)field;
	buffer_printf(text, "%d, %d, %d, %d", pins[0], pins[1], pins[2], pins[3]);
}

/* The field's `min` is the default port. */
static int parse_addresses(const struct assignment *to, char *text, struct error *error)
{
	if (means_off(text))
		*text = '\0';
	struct string_list list = read_list(to->store, text, LIST_SEPARATORS);
	struct address_list *addresses = to->target;

	addresses->count = 0;
	for (size_t i = 0; i < list.count; i++) {
		if (address_list_add(addresses, unquote((char *)list.items[i]),
				     (uint16_t)to->field->min, error) < 0)
			return -EINVAL;
	}
	return 0;
}

static void print_addresses(const struct field *field, const void *target, struct buffer *text)
{
	const struct address_list *addresses = target;
	char address[ADDRESS_TEXT_SIZE];

	(void)field;
	for (size_t i = 0; i < addresses->count; i++) {
		address_format(&addresses->items[i], address);
		buffer_printf(text, "%s%s", i ? " " : "", address);
	}
	if (!addresses->count)
		buffer_append_string(text, "off");
}

static int parse_map(const struct assignment *to, char *text, struct error *error)
{
	enum { MOST_PAIRS = 256 };
	size_t mark = to->store->block_count;
	struct map_entry entries[MOST_PAIRS];
	struct string_list pairs = read_list(to->store, text, ",");
	struct value_map *map = to->target;

	if (pairs.count > MOST_PAIRS)
		return error_set(error, -EINVAL, "more than %d pairs", MOST_PAIRS);
	for (map->count = 0; map->count < pairs.count; map->count++) {
		char *pair = (char *)pairs.items[map->count];
		char *quote = *pair == '"' ? strchr(pair + 1, '"') : NULL;
		char *colon = strchr(quote ? quote : pair, ':');

		if (!colon)
			return error_set(error, -EINVAL, "'%s' is not FROM:TO, such as ON:open",
					 pair);
		*colon = '\0';
		struct map_entry entry = { unquote(pair), unquote(colon + 1) };

		for (size_t i = 0; i < map->count; i++) {
			if (strcmp(entries[i].from, entry.from) == 0)
				return error_set(error, -EINVAL, "'%s' is mapped twice",
						 entry.from);
		}
		entries[map->count] = entry;
	}
	size_t size = map->count * sizeof(*entries);

	store_rewind(to->store, mark);
	map->entries = memcpy(store_allocate(to->store, size), entries, size);
	return 0;
}

static void print_map(const struct field *field, const void *target, struct buffer *text)
{
	const struct value_map *map = target;

	(void)field;
	for (size_t i = 0; i < map->count; i++) {
		buffer_append_string(text, i ? ", " : "");
		append_quoted(text, map->entries[i].from, ",:");
		buffer_append_string(text, ":");
		append_quoted(text, map->entries[i].to, ",");
	}
}

const struct field_type type_string = { SYNTAX_WORD, parse_string, print_string, NULL };
const struct field_type type_text = { SYNTAX_TO_END, parse_string, print_string, NULL };
const struct field_type type_command = { SYNTAX_COMMAND, parse_string, print_command, NULL };
const struct field_type type_expression = { SYNTAX_EXPRESSION, parse_string, print_expression,
					    NULL };
const struct field_type type_separator = { SYNTAX_COLOR, parse_string, print_string, NULL };
const struct field_type type_file = { SYNTAX_WORD, parse_file, print_string, NULL };
const struct field_type type_line = { SYNTAX_WORD, parse_line, print_string, NULL };
const struct field_type type_key = { SYNTAX_WORD, parse_key, print_string, NULL };
const struct field_type type_driver = { SYNTAX_WORD, parse_driver, print_string, NULL };
const struct field_type type_topic = { SYNTAX_WORD, parse_topic, print_string, NULL };
const struct field_type type_filter = { SYNTAX_WORD, parse_filter, print_string, NULL };
const struct field_type type_broker = { SYNTAX_WORD, parse_broker, print_broker, NULL };
const struct field_type type_words = { SYNTAX_LIST, parse_list, print_list, &type_string };
const struct field_type type_names = { SYNTAX_LIST, parse_names, print_list, &type_string };
const struct field_type type_lines = { SYNTAX_LIST, parse_list, print_list, &type_line };
const struct field_type type_keys = { SYNTAX_LIST, parse_list, print_list, &type_key };
const struct field_type type_topics = { SYNTAX_LIST, parse_topics, print_list, &type_topic };
const struct field_type type_pins = { SYNTAX_LIST, parse_pins, print_pins, NULL };
const struct field_type type_addresses = { SYNTAX_LIST, parse_addresses, print_addresses, NULL };
const struct field_type type_map = { SYNTAX_LIST, parse_map, print_map, NULL };

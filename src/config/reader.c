#include "config/reader.h"

#include <string.h>

#include "base/utf8.h"

/* Text that was copied from a web page has no-break spaces. */
size_t blank_length(const char *text)
{
	if (*text == ' ' || *text == '\t' || *text == '\f')
		return 1;
	return strncmp(text, "\xc2\xa0", 2) == 0 ? 2 : 0;
}

static char *skip_blanks(char *text)
{
	for (size_t length; (length = blank_length(text));)
		text += length;
	return text;
}

char *trim(char *text)
{
	char *start = skip_blanks(text), *end = start;

	for (char *at = start; *at; at = skip_blanks(at))
		end = ++at;
	*end = '\0';
	return start;
}

static bool begins_comment(const char *text)
{
	return *text == '#' || *text == ';';
}

static bool is_blank_or_comment(char *text)
{
	text = skip_blanks(text);
	return !*text || begins_comment(text);
}

static bool is_quoted(const char *text)
{
	size_t length = strlen(text);

	return length >= 2 && text[0] == '"' && text[length - 1] == '"';
}

char *unquote(char *text)
{
	text = trim(text);
	if (!is_quoted(text))
		return text;
	text[strlen(text) - 1] = '\0';
	return text + 1;
}

static void split_heading(char *heading, const char *separators, struct entry *entry)
{
	char *section = trim(heading), *end = section + strcspn(section, separators);

	entry->section = section;
	entry->label = *end ? unquote(end + 1) : NULL;
	*end = '\0';
}

static int read_heading(char *line, struct entry *entry, struct error *error)
{
	char *close = strchr(line, ']');

	while (close && !is_blank_or_comment(close + 1))
		close = strchr(close + 1, ']');
	if (!close)
		return refuse_at(entry->origin, error, "a section's heading must end with ']'");
	*close = '\0';
	split_heading(line + 1, " \t", entry);
	entry->key = entry->value = NULL;
	return 0;
}

/* The line is not quoted in these errors: it may be a mistyped password. */
static int read_assignment(char *line, struct entry *entry, struct error *error)
{
	char *equals = strchr(line, '=');

	if (!equals || equals == line)
		return refuse_at(entry->origin, error,
				 "expected 'key = value', a [section] or a # comment");
	*equals = '\0';
	entry->key = trim(line);
	entry->value = equals + 1;
	if (!entry->section)
		return refuse_at(entry->origin, error, "this key stands before any [section]");
	return 0;
}

int read_entries(struct settings_store *store, const char *path, char *text, struct error *error)
{
	struct entry entry = { .origin.file = path };

	for (char *line; (line = strsep(&text, "\n"));) {
		entry.origin.line++;
		const char *equals = strchr(line, '=');

		entry.column = equals ? utf8_count(line, equals - line) + 2 : 0;
		line = skip_blanks(line);
		if (is_blank_or_comment(line))
			continue;
		int rc = *line == '[' ? read_heading(line, &entry, error)
				      : read_assignment(line, &entry, error);

		if (rc < 0)
			return rc;
		entries_add(&store->entries, entry);
	}
	return 0;
}

int read_override(struct settings_store *store, const char *flag, const char *setting,
		  struct error *error)
{
	char *name = store_copy(store, setting, strlen(setting)), *equals = strchr(name, '=');
	char *dot = equals ? memrchr(name, '.', equals - name) : NULL;
	struct entry entry = { .verbatim = true, .origin.file = flag };

	if (!dot)
		return refuse_at(entry.origin, error,
				 "expected SECTION.KEY=VALUE, such as display.size=20x4");
	entry.origin.file =
		store_keep(store, xasprintf("%s %.*s", flag, (int)(equals - name), name));
	*dot = *equals = '\0';
	split_heading(name, " .", &entry);
	entry.key = trim(dot + 1);
	entry.value = equals + 1;
	entry.column = 1;
	entries_add(&store->entries, entry);
	return 0;
}

/* The quote that only a comment follows, or NULL. */
static char *closing_quote(char *text)
{
	char *quote = text;

	while ((quote = strchr(quote + 1, *text)) && !is_blank_or_comment(quote + 1))
		;
	return quote;
}

static void cut_comment(char *text, bool honour_quotes)
{
	bool quoted = false;

	for (; *text; text++) {
		size_t blank = blank_length(text);

		/* A lone quote, as in 5" for inches, opens nothing. */
		quoted ^= honour_quotes && *text == '"' && (quoted || strchr(text + 1, '"'));
		if (!quoted && blank && begins_comment(text + blank)) {
			*text = '\0';
			return;
		}
	}
}

bool begins_with_operand(const char *text)
{
	char *close = *text == '"' || *text == '\'' ? strchr(text + 1, *text) : NULL;

	return close && *skip_blanks(close + 1) && strchr("=!<>", *skip_blanks(close + 1));
}

char *read_value(struct settings_store *store, const struct entry *entry, enum value_syntax syntax)
{
	char *whole = store_copy(store, entry->value, strlen(entry->value));

	if (entry->verbatim)
		return whole;
	char *text = trim(whole);

	if (syntax == SYNTAX_COMMAND)
		return *text && strchr(text + 1, '"') == strrchr(text, '"') ? unquote(text) : text;
	if (syntax == SYNTAX_TO_END && is_quoted(text))
		return unquote(text);
	bool opens_quote = *text == '"' || (*text == '\'' && syntax != SYNTAX_TO_END);
	bool quotes_an_operand = syntax == SYNTAX_EXPRESSION && begins_with_operand(text);
	char *close = opens_quote && !quotes_an_operand ? closing_quote(text) : NULL;

	if (close && (syntax != SYNTAX_LIST || close == strchr(text + 1, *text))) {
		*close = '\0';
		return text + 1;
	}
	if (syntax == SYNTAX_TO_END)
		return text;
	if (*text == '"' && !strchr(text + 1, '"'))
		return NULL;
	cut_comment(syntax == SYNTAX_COLOR ? text : whole,
		    syntax == SYNTAX_LIST || syntax == SYNTAX_EXPRESSION);
	return trim(whole);
}

struct string_list read_list(struct settings_store *store, char *text, const char *separators)
{
	struct string_list list = {
		.items = store_allocate(store, (strlen(text) / 2 + 1) * sizeof(*list.items)),
	};

	for (char *rest = text; *rest;) {
		char *item = rest;

		for (bool quoted = false; *rest && (quoted || !strchr(separators, *rest)); rest++)
			quoted ^= *rest == '"';
		if (*rest)
			*rest++ = '\0';
		item = trim(item);
		if (*item)
			list.items[list.count++] = item;
	}
	return list;
}

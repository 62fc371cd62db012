/* Reads the values of an LCDd.conf as LCDd does. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/field.h"
#include "config/lcdd/lcdd.h"

/* Appends up to the closing quote, and returns where that is, or else the end. */
static const char *copy_quoted(const char *from, char **to)
{
	for (; *from && *from != '"'; from++) {
		bool escaped = *from == '\\' && from[1];

		from += escaped;
		*(*to)++ = escaped && strchr("abfnrtv", *from) ? ' ' : *from;
	}
	return from;
}

/*
 * Any part of a word may be quoted. LCDd refuses a second word, and a quote that is not closed.
 * Here such a value ends with its first word if it begins with a quote, or else at the comment.
 * `touches_comment` is set if no blank parts the word from a comment.
 */
static const char *read_word(struct settings_store *store, const char *raw, bool *touches_comment)
{
	const char *start = trim(store_copy(store, raw, strlen(raw))), *at = start;
	char *word = store_keep(store, xcalloc(strlen(start) + 1, 1)), *end = word;
	bool closed = true;

	for (; closed && *at && !blank_length(at) && !strchr("#;", *at); at += closed) {
		if (*at == '"')
			at = copy_quoted(at + 1, &end);
		else
			*end++ = *at;
		closed = *at;
	}
	*touches_comment = *word && *at && !blank_length(at);
	if (*start == '"' || (closed && !*trim(store_copy(store, at, strcspn(at, "#;")))))
		return word;
	return trim(store_copy(store, start, strcspn(start, "#;")));
}

struct lcdd_value lcdd_take(struct translation *translation, const char *section, const char *key,
			    const char *fallback)
{
	return lcdd_take_from(translation, section, key, fallback, &(size_t){ 0 });
}

struct lcdd_value lcdd_take_from(struct translation *translation, const char *section,
				 const char *key, const char *fallback, size_t *next)
{
	while (*next < translation->theirs.count) {
		size_t i = (*next)++;
		const struct entry *entry = &translation->theirs.items[i];
		bool touches_comment;

		if (translation->used[i] || !entry->key || strcasecmp(entry->key, key) != 0 ||
		    !entry_is_in(entry, section, NULL))
			continue;
		translation->used[i] = true;
		const char *text = read_word(translation->store, entry->value, &touches_comment);
		struct lcdd_value found = { translation, key, text, fallback, entry->origin, true };

		if (touches_comment)
			lcdd_warn(
				found,
				"taken, though LCDd 0.5.9 ignores a line with no blank before its comment");
		return found;
	}
	const struct entry *heading = entries_find(&translation->theirs, section, NULL, NULL);

	return (struct lcdd_value){ translation,
				    key,
				    fallback,
				    fallback,
				    (heading ? heading : translation->theirs.items)->origin,
				    false };
}

void lcdd_warn(struct lcdd_value value, const char *remark)
{
	if (!value.translation->failed)
		store_warn(value.translation->store, value.origin, "%s=%s%s: %s", value.key,
			   value.text, value.given ? "" : " (LCDd's default)", remark);
}

void lcdd_refuse(struct lcdd_value value, const char *reason)
{
	if (value.translation->failed)
		return;
	value.translation->failed = true;
	if (value.text)
		error_write(value.translation->error, "%s=%s%s: %s", value.key, value.text,
			    value.given ? "" : " (LCDd's default)", reason);
	else
		error_write(value.translation->error, "%s is missing: %s", value.key, reason);
	origin_blame(value.origin, value.translation->error);
}

const char *lcdd_fall_back(struct lcdd_value value, const char *reason)
{
	char remark[160];

	if (!value.fallback) {
		lcdd_refuse(value, reason);
		return "0";
	}
	snprintf(remark, sizeof(remark), "%s, so LCDd's default of %s holds", reason,
		 value.fallback);
	lcdd_warn(value, remark);
	return value.fallback;
}

enum lcdd_state lcdd_tristate(struct lcdd_value value, const char *third)
{
	char reason[64];
	bool yes;

	if (strcmp(value.text, "2") == 0 || strcasecmp(value.text, third) == 0)
		return LCDD_THIRD;
	snprintf(reason, sizeof(reason), "expected yes, no or %s", third);
	if (!parse_bool(value.text, &yes) && !parse_bool(lcdd_fall_back(value, reason), &yes))
		return LCDD_THIRD;
	return yes ? LCDD_YES : LCDD_NO;
}

bool lcdd_bool(struct lcdd_value value)
{
	bool yes;

	if (!parse_bool(value.text, &yes))
		parse_bool(lcdd_fall_back(value, "expected yes or no"), &yes);
	return yes;
}

long lcdd_integer(struct lcdd_value value)
{
	char *end = NULL;
	long number = value.text ? strtol(value.text, &end, 0) : 0;

	if (value.text && end != value.text && !*end && number >= INT32_MIN && number <= INT32_MAX)
		return number;
	return strtol(lcdd_fall_back(value, "expected a whole number"), NULL, 0);
}

long lcdd_bounded(struct lcdd_value value, long least, long most)
{
	long number = lcdd_integer(value), bounded = MIN(MAX(number, least), most);
	char remark[64];

	snprintf(remark, sizeof(remark), "out of range, so taken as %ld", bounded);
	if (bounded != number)
		lcdd_warn(value, remark);
	return bounded;
}

void lcdd_add_entry(struct lcdd_value from, const char *section, const char *key,
		    const char *format, ...)
{
	struct settings_store *store = from.translation->store;
	char text[1024];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	entries_add(&store->entries, (struct entry){ .section = section,
						     .key = store_copy(store, key, strlen(key)),
						     .value = store_copy(store, text, strlen(text)),
						     .verbatim = true,
						     .origin = from.origin });
}

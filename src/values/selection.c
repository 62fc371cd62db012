#include "values/selection.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "config/check.h"
#include "values/expression.h"
#include "values/payload.h"

static int check_path(void *data, struct span field, struct term *term, char **owned,
		      struct error *error)
{
	(void)data, (void)term, (void)owned;
	return span_trim(field).length ? 0 : error_set(error, -EINVAL, "a JSON path is missing");
}

int selection_check(const struct value_settings *value, const struct settings *settings,
		    struct error *error)
{
	struct expression where = { value->where, check_path, .data = NULL };

	if (value->separator && !value->field)
		return refuse_in(
			settings, "value", value->name, "separator", error,
			"[value %s]: separator needs field, the number of the piece to take",
			value->name);
	if (value->where && expression_holds(&where) < 0)
		return expression_blame(&where, settings, "value", value->name, "where", error);
	return 0;
}

bool selects_the_same(const struct value_settings *a, const struct value_settings *b)
{
	return same_string(a->where, b->where) && same_string(a->json, b->json) &&
	       a->field == b->field && same_string(a->separator, b->separator);
}

static int read_path(void *parsed, struct span field, struct term *term, char **owned,
		     struct error *error)
{
	struct span trimmed = span_trim(field);
	char *path = xstrndup(trimmed.bytes, trimmed.length);
	int kind = parsed_field(parsed, path, owned, error);

	free(path);
	if (kind > 0 && !means_missing(*owned))
		*term = term_of_text(*owned);
	return MIN(kind, 0);
}

bool selection_read_ahead(const struct value_settings *settings, struct parsed *parsed)
{
	return settings->where && parsed_text(parsed).length &&
	       expression_read_ahead(&(struct expression){ settings->where, read_path, parsed,
							   .ahead = &parsed->ahead });
}

static struct span separator_of(const struct value_settings *settings)
{
	const char *written = settings->separator;

	return span_of(same_string(written, "\\t")   ? "\t"
		       : same_string(written, "\\n") ? "\n"
						     : written);
}

/* Moves `rest` past the piece and its separator. After the last piece its bytes are NULL. */
static struct span take_piece(struct span *rest, const struct value_settings *settings)
{
	struct span piece = *rest, gap = { NULL, 0 };

	if (settings->separator) {
		gap = separator_of(settings);
		gap.bytes = memmem(rest->bytes, rest->length, gap.bytes, gap.length);
	}
	for (size_t i = 0; !settings->separator && !gap.bytes && i < rest->length; i++) {
		if ((uint8_t)rest->bytes[i] <= ' ')
			gap = (struct span){ rest->bytes + i, 1 };
	}
	*rest = (struct span){ NULL, 0 };
	if (!gap.bytes)
		return piece;
	*rest = (struct span){ gap.bytes + gap.length,
			       piece.bytes + piece.length - gap.bytes - gap.length };
	if (!settings->separator)
		*rest = span_trim(*rest);
	return (struct span){ piece.bytes, gap.bytes - piece.bytes };
}

/* Replaces `*text` with a piece of `whole`, which may be that text. */
static int select_piece(const struct value_settings *settings, struct span whole, char **text,
			struct error *error)
{
	struct span rest = span_trim(whole), piece = rest;
	int count = 0;
	/* To bound the work, a piece must begin in the first 4 KiB. It may end beyond them. */
	const char *start = rest.bytes;
	bool is_long = rest.length > LONGEST_READING;

	rest.length = MIN(rest.length, 2 * (size_t)LONGEST_READING);
	for (; count < settings->field && rest.bytes && rest.bytes - start <= LONGEST_READING;
	     count++)
		piece = span_trim(take_piece(&rest, settings));
	piece.length = MIN(piece.length, LONGEST_READING);
	char *clean = count == settings->field && piece.length ? span_to_clean_string(piece) : NULL;

	free(*text);
	*text = clean;
	if (count < settings->field)
		return error_set(error, FIELD_ABSENT, "there is no field %d; the text has %d%s",
				 settings->field, count, is_long ? " in its first 4 KiB" : "");
	return FIELD_TEXT;
}

int select_reading(const struct value_settings *settings, struct parsed *parsed, char **text,
		   struct error *error)
{
	struct span payload = parsed_text(parsed);
	int kind = FIELD_TEXT;

	*text = NULL;
	if (settings->where) {
		struct expression where = { settings->where, read_path, parsed,
					    .ahead = &parsed->ahead };
		int holds = payload.length ? expression_holds(&where) : 0;

		if (holds < 0)
			return error_set(error, -EINVAL, "%s", where.error.text);
		if (!holds)
			return error_set(error, FIELD_UNWANTED, "'where' does not hold%s%s",
					 *where.error.text ? ": " : "", where.error.text);
	}
	if (!payload.length)
		return kind;
	if (settings->json)
		kind = parsed_field(parsed, settings->json, text, error);
	else
		*text = xstrdup(parsed_whole(parsed));
	if (kind == FIELD_ABSENT)
		return error_set(error, FIELD_ABSENT, "there is no JSON field '%s'",
				 settings->json);
	if (kind < 0 || !settings->field || means_missing(*text))
		return kind;
	/* A reading has blanks for tabs and line ends, so plain text is cut up as it came. */
	bool is_plain = !settings->json && *payload.bytes != '"';

	return select_piece(settings, is_plain ? payload : span_of(*text), text, error);
}

#include "values/expression.h"

#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/reader.h"
#include "values/moment.h"
#include "values/payload.h"

enum { LONGEST_QUOTED = 32, MOST_PLACES = 15 };

/* Only a term that owns its text is kept. Any other is quick to read, and may not last. */
struct field_ahead {
	const char *field;
	struct term term;
	char *owned;
};

/* After a fault the rest is empty, so every rule comes to its end at once. */
struct parser {
	struct expression *expression;
	struct span rest;
	struct error *why;
	unsigned depth;
	bool failed;
	char *owned[LONGEST_EXPRESSION / 2 + 1];
	size_t owned_count;
};

static struct term parse_or(struct parser *parser);

static PRINTF_LIKE(3, 4) struct term
	fail(struct parser *parser, const char *at, const char *format, ...)
{
	struct expression *expression = parser->expression;
	va_list arguments;

	va_start(arguments, format);
	if (!parser->failed) {
		vsnprintf(expression->error.text, sizeof(expression->error.text), format,
			  arguments);
		expression->error_offset = at - expression->text;
	}
	va_end(arguments);
	parser->failed = true;
	parser->rest = span_of(parser->rest.bytes + parser->rest.length);
	return MISSING_TERM;
}

static void skip(struct parser *parser, size_t length)
{
	for (size_t blank; (blank = blank_length(parser->rest.bytes + length));)
		length += blank;
	parser->rest = (struct span){ parser->rest.bytes + length, parser->rest.length - length };
}

/* Returns the next character if it is one of `signs`, and otherwise 0. */
static char take(struct parser *parser, const char *signs)
{
	char sign = *parser->rest.bytes;

	if (!sign || !strchr(signs, sign))
		return 0;
	skip(parser, 1);
	return sign;
}

static struct span next_word(const struct parser *parser)
{
	struct span word = { parser->rest.bytes, 0 };

	while (isalnum((uint8_t)word.bytes[word.length]) || word.bytes[word.length] == '_')
		word.length++;
	return word;
}

static bool take_word(struct parser *parser, const char *word)
{
	bool found = span_is_any_case(next_word(parser), word);

	skip(parser, found ? strlen(word) : 0);
	return found;
}

/* Names what is there, with advice for the habits of other languages. */
static struct term fail_here(struct parser *parser, const char *wanted)
{
	static const char *const hints[][2] = {
		{ "=", "; compare with ==" },
		{ "&", "; write and" },
		{ "|", "; write or" },
		{ "!", "; write not" },
		{ ",", "; decimals follow a point" },
	};
	const char *at = parser->rest.bytes, *hint = "";

	if (!*at)
		return fail(parser, at, "%s is missing at the end", wanted);
	for (size_t i = 0; i < ARRAY_SIZE(hints); i++)
		hint = *at == *hints[i][0] ? hints[i][1] : hint;
	return fail(parser, at, "expected %s, not '%.*s'%s", wanted,
		    (int)MIN(strcspn(at, " \t"), LONGEST_QUOTED), at, hint);
}

void fields_ahead_release(struct fields_ahead *ahead)
{
	for (size_t i = 0; i < ahead->count; i++)
		free(ahead->items[i].owned);
	free(ahead->items);
	*ahead = (struct fields_ahead){ 0 };
}

bool expression_read_ahead(const struct expression *expression)
{
	struct fields_ahead *ahead = expression->ahead;
	size_t offset = MAX(ahead->offset, expression->bare_field_length);
	const char *start = strpbrk(expression->text + offset, "{\"'");
	const char *end = start ? strchr(start + 1, *start == '{' ? '}' : *start) : NULL;
	struct error unused;

	if (!end)
		return false;
	struct field_ahead read = { start + 1, MISSING_TERM, NULL };

	ahead->offset = end + 1 - expression->text;
	if (*start == '{')
		expression->read_field(expression->data,
				       (struct span){ read.field, end - read.field }, &read.term,
				       &read.owned, &unused);
	if (read.owned) {
		ahead->items = xgrow(ahead->items, ahead->count, sizeof(read));
		ahead->items[ahead->count++] = read;
	}
	return true;
}

static struct term read_field(struct parser *parser, struct span field, size_t length)
{
	const struct expression *expression = parser->expression;
	struct fields_ahead *ahead = expression->ahead;
	struct term term = MISSING_TERM;
	int quoted = MIN(field.length, 80);
	char *owned = NULL;
	struct error error;

	if (ahead && ahead->used < ahead->count && ahead->items[ahead->used].field == field.bytes)
		term = ahead->items[ahead->used++].term;
	else if (expression->read_field(expression->data, field, &term, &owned, &error) < 0)
		return fail(parser, parser->rest.bytes, "%s", error.text);
	parser->owned[parser->owned_count++] = owned;
	if (term_is_missing(term) && !*parser->why->text)
		error_write(parser->why, "{%.*s} is missing", quoted, field.bytes);
	skip(parser, length);
	return term;
}

/* A field, or text in quotes. */
static struct term parse_enclosed(struct parser *parser)
{
	const char *start = parser->rest.bytes,
		   *end = strchr(start + 1, *start == '{' ? '}' : *start);

	if (!end)
		return fail(parser, start, "this %c is never closed", *start);
	struct span inside = { start + 1, end - start - 1 };

	if (*start == '{')
		return read_field(parser, inside, inside.length + 2);
	char *text = parser->owned[parser->owned_count++] = span_to_clean_string(inside);

	skip(parser, inside.length + 2);
	return term_of_text(text);
}

/* A % is a unit, and no remainder, if no operand follows it. */
static bool is_unit(const char *text)
{
	if (*text != '%')
		return isalpha((uint8_t)*text) || strncmp(text, "°", strlen("°")) == 0;
	struct span rest = span_trim(span_of(text + 1));

	return !rest.length || strchr("),", *rest.bytes) || span_take(&rest, "and") ||
	       span_take(&rest, "or");
}

static struct term parse_number(struct parser *parser)
{
	const char *start = parser->rest.bytes;
	char *end;
	struct term term = term_of_number(strtod(start, &end));
	int quoted = (int)MIN(strcspn(start, " \t()"), LONGEST_QUOTED);
	double seconds;

	if (end == start || term_is_missing(term) || *end == '.' || *end == ':')
		return fail(parser, start, "'%.*s' is no number; text needs quotes", quoted, start);
	if (is_unit(end) && span_to_seconds((struct span){ start, quoted }, &seconds))
		return fail(parser, start,
			    "'%.*s' is no number; a length of time is its seconds, %.12g", quoted,
			    start, seconds);
	if (is_unit(end))
		return fail(parser, start, "'%.*s' is no number; leave out a unit, or quote a text",
			    quoted, start);
	skip(parser, end - start);
	return term;
}

static struct term round_to(struct parser *parser, struct term term)
{
	double places = take(parser, ",") ? term_number(parse_or(parser), parser->why) : 0;
	double scale = pow(10, fmax(-MOST_PLACES, fmin(rint(places), MOST_PLACES)));
	/* By way of its text, so that 1.005 times 100 is 100.5, and not just below that. */
	char *scaled = term_to_text(term_compute(term, '*', term_of_number(scale), parser->why));

	term = scaled && !isnan(places) ? term_of_number(round(strtod(scaled, NULL)) / scale)
					: MISSING_TERM;
	free(scaled);
	return term;
}

/* What stands in brackets, after the name of a function or, if that is empty, alone. */
static struct term parse_brackets(struct parser *parser, struct span name)
{
	bool is_min = span_is_any_case(name, "min");

	if (++parser->depth > DEEPEST_EXPRESSION)
		return fail(parser, name.bytes, "brackets are limited to %d levels",
			    DEEPEST_EXPRESSION);
	struct term term = parse_or(parser);

	if (span_is_any_case(name, "abs"))
		term = term_of_number(fabs(term_number(term, parser->why)));
	if (span_is_any_case(name, "round"))
		term = round_to(parser, term);
	while ((is_min || span_is_any_case(name, "max")) && take(parser, ","))
		term = term_compute(term, is_min ? '<' : '>', parse_or(parser), parser->why);
	parser->depth--;
	return take(parser, ")") ? term : fail_here(parser, "')'");
}

static struct term parse_word(struct parser *parser, struct span word)
{
	int quoted = MIN(word.length, LONGEST_QUOTED);

	if (take_word(parser, "true") || take_word(parser, "false"))
		return term_of_truth(span_is_any_case(word, "true"));
	bool is_function = take_word(parser, "min") || take_word(parser, "max") ||
			   take_word(parser, "abs") || take_word(parser, "round");

	skip(parser, is_function ? 0 : word.length);
	if (!take(parser, "("))
		return fail(parser, word.bytes, "write {%.*s} for a field, or \"%.*s\" for text",
			    quoted, word.bytes, quoted, word.bytes);
	if (!is_function)
		return fail(parser, word.bytes,
			    "unknown function '%.*s'; there are min, max, abs and round", quoted,
			    word.bytes);
	return parse_brackets(parser, word);
}

static struct term parse_operand(struct parser *parser)
{
	const struct expression *expression = parser->expression;
	const char *start = parser->rest.bytes;
	size_t bare = start == expression->text ? expression->bare_field_length : 0;

	if (bare)
		return read_field(parser, (struct span){ start, bare }, bare);
	if (*start == '{' || *start == '"' || *start == '\'')
		return parse_enclosed(parser);
	if (isdigit((uint8_t)*start) || *start == '.')
		return parse_number(parser);
	if (take(parser, "("))
		return parse_brackets(parser, (struct span){ start, 0 });
	if (next_word(parser).length)
		return parse_word(parser, next_word(parser));
	return fail_here(parser, "a number, \"text\" or a {field}");
}

static bool is_at_bare_field(const struct parser *parser)
{
	return parser->expression->bare_field_length &&
	       parser->rest.bytes == parser->expression->text;
}

static struct term parse_signed(struct parser *parser)
{
	double factor = NAN;

	for (char sign; !is_at_bare_field(parser) && (sign = take(parser, "+-"));)
		factor = (sign == '-' ? -1 : 1) * (isnan(factor) ? 1 : factor);
	struct term term = parse_operand(parser);

	return isnan(factor) ? term : term_of_number(factor * term_number(term, parser->why));
}

static struct term parse_product(struct parser *parser)
{
	struct term term = parse_signed(parser);

	for (char sign; (sign = take(parser, "*/%"));)
		term = term_compute(term, sign, parse_signed(parser), parser->why);
	return term;
}

static struct term parse_sum(struct parser *parser)
{
	struct term term = parse_product(parser);

	for (char sign; (sign = take(parser, "+-"));)
		term = term_compute(term, sign, parse_product(parser), parser->why);
	return term;
}

/* Beside a length of time, such as {seen:since}, "5 min" is 300. */
static struct term in_unit_of(struct term other, struct term term)
{
	bool beside_seconds = !other.text && span_is(other.quantity.unit, SECONDS_UNIT);
	double seconds = beside_seconds && term.text ? duration_read(term.text) : NAN;

	return isnan(seconds) ? term : term_of_number(seconds);
}

static struct term compare(struct term a, unsigned outcomes, struct term b, struct error *why)
{
	double left, right;

	/* By their bytes, "7:00" would come after "12:00". */
	if (a.text && b.text && clock_text_read(a.text, &left) && clock_text_read(b.text, &right))
		return term_compare(term_of_number(left), outcomes, term_of_number(right), why);
	return term_compare(in_unit_of(b, a), outcomes, in_unit_of(a, b), why);
}

static struct term parse_comparison(struct parser *parser)
{
	struct term term = parse_sum(parser);
	unsigned outcomes = take_comparison(&parser->rest);

	if (!outcomes)
		return term;
	skip(parser, 0);
	term = compare(term, outcomes, parse_sum(parser), parser->why);
	struct span rest = parser->rest;

	return take_comparison(&rest)
		       ? fail(parser, parser->rest.bytes, "join two comparisons with and")
		       : term;
}

static struct term of_truth(double truth)
{
	return isnan(truth) ? MISSING_TERM : term_of_truth(truth != 0);
}

static struct term parse_not(struct parser *parser)
{
	unsigned count = 0;

	while (!is_at_bare_field(parser) && take_word(parser, "not"))
		count++;
	struct term term = parse_comparison(parser);

	return count ? of_truth(count % 2 - term_truth(term, parser->why)) : term;
}

/* One side that is `decisive` settles it, so that a dead sensor does not silence the other's alarm.
 */
static struct term join(struct parser *parser, struct term a, struct term b, bool decisive)
{
	double left = term_truth(a, parser->why), right = term_truth(b, parser->why);

	if (left == decisive || right == decisive)
		return term_of_truth(decisive);
	return of_truth(left * right);
}

static struct term parse_and(struct parser *parser)
{
	struct term term = parse_not(parser);

	while (take_word(parser, "and"))
		term = join(parser, term, parse_not(parser), false);
	return term;
}

static struct term parse_or(struct parser *parser)
{
	struct term term = parse_and(parser);

	while (take_word(parser, "or"))
		term = join(parser, term, parse_and(parser), true);
	return term;
}

/* Gives the result as text if `text` is not NULL, and otherwise returns whether it holds. */
static int evaluate(struct expression *expression, char **text)
{
	struct parser parser = { expression, span_of(expression->text), &expression->error,
				 .depth = 0 };

	*expression->error.text = '\0';
	if (parser.rest.length > LONGEST_EXPRESSION)
		fail(&parser, expression->text + LONGEST_EXPRESSION,
		     "an expression is limited to %d bytes", LONGEST_EXPRESSION);
	skip(&parser, 0);
	struct term term = parse_or(&parser);

	if (parser.rest.length)
		fail_here(&parser, "an operator or the end");
	bool holds = !text && term_truth(term, parser.why) == 1;

	if (text)
		*text = parser.failed ? NULL : term_to_text(term);
	for (size_t i = 0; i < parser.owned_count; i++)
		free(parser.owned[i]);
	if (expression->ahead)
		fields_ahead_release(expression->ahead);
	return parser.failed ? -EINVAL : holds;
}

int expression_to_text(struct expression *expression, char **result)
{
	return evaluate(expression, result);
}

int expression_holds(struct expression *expression)
{
	return evaluate(expression, NULL);
}

int expression_blame(const struct expression *expression, const struct settings *settings,
		     const char *section, const char *label, const char *key, struct error *error)
{
	error_write(error, "%s: %s", key, expression->error.text);
	settings_blame_column(settings, section, label, key, expression->text,
			      expression->error_offset, error);
	return -EINVAL;
}

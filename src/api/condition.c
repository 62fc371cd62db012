#include "api/condition.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define OPERATOR_CHARACTERS "=!<>"

enum { LESS = 1, EQUAL = 2, GREATER = 4 };

static unsigned outcomes_of(struct span sign)
{
	static const struct keyword operators[] = {
		{ "==", EQUAL },	{ "!=", LESS | GREATER }, { "<", LESS },
		{ "<=", LESS | EQUAL }, { ">", GREATER },	  { ">=", GREATER | EQUAL },
	};

	for (size_t i = 0; i < ARRAY_SIZE(operators); i++) {
		if (span_is(sign, operators[i].name))
			return operators[i].value;
	}
	return 0;
}

static struct span unwrap(struct span span, char opening, char closing)
{
	if (span.length >= 2 && span.bytes[0] == opening && span.bytes[span.length - 1] == closing)
		return (struct span){ span.bytes + 1, span.length - 2 };
	return span;
}

/* "a > 1 and b < 2" would otherwise compare with the text "1 and b < 2", and never say so. */
static bool has_operator(struct span span)
{
	for (size_t i = 0; i < span.length; i++) {
		if (strchr("=<>", span.bytes[i]))
			return true;
	}
	return false;
}

int condition_parse(struct condition *condition, const char *text, const struct settings *settings,
		    struct error *error)
{
	struct span name = { text, strcspn(text, OPERATOR_CHARACTERS) };
	struct span sign = { text + name.length, strspn(text + name.length, OPERATOR_CHARACTERS) };
	struct span written = span_trim(span_of(sign.bytes + sign.length));
	struct span operand = unwrap(written, '"', '"');

	if (operand.length == written.length)
		operand = unwrap(written, '\'', '\'');
	name = unwrap(span_trim(name), '{', '}');
	*condition = (struct condition){ .outcomes = outcomes_of(sign) };
	if (!name.length || !condition->outcomes || !written.length ||
	    (operand.length == written.length && has_operator(operand)))
		return error_set(error, -EINVAL,
				 "'when' must be one comparison such as 'door == open', "
				 "with ==, !=, <, <=, > or >=");
	int index = settings_find_value(settings, name);

	if (index < 0)
		return refuse_value_name(settings, name, (const char *const[]){ NULL }, error);
	condition->value = index;
	condition->text = span_to_clean_string(operand);
	if (!span_to_number(operand, &condition->number))
		condition->number = NAN;
	return 0;
}

void condition_release(struct condition *condition)
{
	free(condition->text);
	*condition = (struct condition){ 0 };
}

bool condition_holds(const struct condition *condition, const struct sources *sources)
{
	struct reading reading = value_reading(sources->values[condition->value]);

	if (!reading.text)
		return false;
	int order = (reading.number > condition->number) - (reading.number < condition->number);

	if (isnan(reading.number) || isnan(condition->number))
		order = strcmp(reading.text, condition->text);
	if (order == 0)
		return condition->outcomes & EQUAL;
	return condition->outcomes & (order < 0 ? LESS : GREATER);
}

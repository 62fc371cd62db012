#include "values/condition.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "values/payload.h"

#define SIGNS "=!<>"

/* NAME SIGN RIGHT, where the name may have braces and the right side quotes. */
struct short_form {
	struct span written_name, name, right, operand;
	unsigned outcomes;
};

static struct span unwrap(struct span span, char opening, char closing)
{
	if (span.length >= 2 && span.bytes[0] == opening && span.bytes[span.length - 1] == closing)
		return (struct span){ span.bytes + 1, span.length - 2 };
	return span;
}

static struct short_form split(const char *text)
{
	struct span name = { text, strcspn(text, SIGNS) };
	struct span sign = { text + name.length, strspn(text + name.length, SIGNS) };
	struct short_form form = { span_trim(name), unwrap(span_trim(name), '{', '}'),
				   span_trim(span_of(sign.bytes + sign.length)), .outcomes = 0 };

	form.operand = unwrap(form.right, '"', '"');
	if (form.operand.length == form.right.length)
		form.operand = unwrap(form.right, '\'', '\'');
	form.outcomes = take_comparison(&sign);
	if (sign.length || !form.right.length ||
	    (form.operand.length == form.right.length && strpbrk(form.right.bytes, "=<>")))
		form.outcomes = 0;
	return form;
}

static bool orders(const struct condition *condition)
{
	return condition->outcomes != OUTCOME_EQUAL &&
	       condition->outcomes != (OUTCOME_LESS | OUTCOME_GREATER);
}

/* `as_expression` is what checking the text as an expression returned. */
static const char *doubt(const struct condition *condition, const struct short_form *form,
			 const struct settings *settings, int as_expression)
{
	const char *right = form->right.bytes;
	bool quoted = form->operand.length < form->right.length;

	if (quoted ? strchr(condition->operand, *right) && strpbrk(right, "=<>")
		   : strchr(right, '{') != NULL)
		return "as an expression it has a fault";
	if (!quoted && orders(condition) && isnan(condition->quantity.number) &&
	    settings_find_value(settings, form->right) >= 0)
		return "put braces around it for the value of that name";
	if (!quoted && (strstr(right, " or ") || (orders(condition) && strstr(right, " and "))))
		return "quote it if that is meant, or write out both comparisons, with braces";
	if (as_expression == 0 && !quoted && strpbrk(right, " (*") &&
	    isnan(condition->quantity.number))
		return "put brackets around the whole condition to compute it";
	return NULL;
}

static void warn(const struct condition *condition, const char *advice,
		 const struct expression *faulty, struct error *warning)
{
	*warning->text = '\0';
	if (orders(condition) && condition->quantity.ambiguous)
		error_write(warning, "'when' is never true: " AMBIGUOUS_NUMBER_REASON,
			    condition->operand);
	else if (advice)
		error_write(warning, "'when' compares with the text '%.64s'; %s%s%s",
			    condition->operand, advice, faulty ? ": " : "",
			    faulty ? faulty->error.text : "");
}

static void take_short_form(struct condition *condition, const struct short_form *form,
			    unsigned index, const struct settings *settings)
{
	*condition = (struct condition){ .outcomes = form->outcomes,
					 .value = index,
					 .operand = span_to_clean_string(form->operand) };
	struct span operand = span_of(condition->operand);

	value_set_add(&condition->inputs.values, index);
	condition->quantity = quantity_read(operand, DECIMAL_AUTO);
	if (condition->quantity.ambiguous)
		condition->quantity = quantity_read(operand, settings->values[index].decimal);
}

int condition_parse(struct condition *condition, const struct screen_settings *screen,
		    const struct settings *settings, struct log *log, struct error *error)
{
	const struct short_form form = split(screen->when);
	int index = form.outcomes ? settings_find_value(settings, form.name) : -1;
	bool is_bare = form.outcomes && form.name.length &&
		       form.name.length == form.written_name.length &&
		       (index >= 0 || strcspn(form.name.bytes, "{(\"' \t") >= form.name.length);
	struct expression expression = { .text = form.written_name.bytes };

	/* "5 < {x}" begins with a number, and not with a name that is misspelt. */
	if (is_bare && (index >= 0 || !span_to_number(form.name, &(double){ 0 })))
		expression.bare_field_length = form.name.length;
	*condition =
		(struct condition){ expression.text, expression.bare_field_length, .outcomes = 0 };
	int rc = placeholders_check(&expression, settings, &condition->inputs);

	if (rc == 0 && (index < 0 || strchr(form.right.bytes, '{')))
		return 0;
	if (index < 0)
		return expression_blame(&expression, settings, "screen", screen->name, "when",
					error);
	take_short_form(condition, &form, index, settings);
	warn(condition, doubt(condition, &form, settings, rc), rc < 0 ? &expression : NULL, error);
	if (log && *error->text) {
		settings_blame(settings, "screen", screen->name, "when", error);
		log_warning(log, "%s", error->text);
	}
	return 0;
}

void condition_release(struct condition *condition)
{
	free(condition->operand);
	*condition = (struct condition){ 0 };
}

static struct expression expression_of(const struct condition *condition,
				       const struct value_table *table, struct fields_ahead *ahead)
{
	struct expression expression = { .text = condition->text,
					 .bare_field_length = condition->bare_field_length,
					 .ahead = ahead };

	placeholders_bind(&expression, table);
	return expression;
}

bool condition_read_ahead(const struct condition *condition, const struct value_table *table,
			  struct fields_ahead *ahead)
{
	struct expression expression = expression_of(condition, table, ahead);

	return !condition->outcomes && expression_read_ahead(&expression);
}

bool condition_holds(const struct condition *condition, const struct value_table *table,
		     struct fields_ahead *ahead)
{
	struct expression expression = expression_of(condition, table, ahead);

	if (!condition->outcomes)
		return expression_holds(&expression) == 1;
	struct term left = value_term(table->items[condition->value]);
	struct term right = { condition->operand, .quantity = condition->quantity };

	return term_compare(left, condition->outcomes, right, &expression.error).quantity.number ==
	       1;
}

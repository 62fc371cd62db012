#include "values/expr_source.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "values/placeholder.h"

enum visit { UNSEEN, OPEN, DONE };

struct formula {
	struct formulas *formulas;
	struct value *value;
	struct inputs inputs;
	struct timer clock_timer; /* for an expression that reads the time */
	bool due;		  /* even without news */
};

struct formulas {
	const struct source_host *host;
	const struct value_table *table;
	struct formula *items; /* each after those that it reads */
	size_t count;
};

/* Puts the expressions in an order in which they can be computed. */
struct sorter {
	const struct settings *settings;
	struct error *error;
	uint8_t visits[MAX_VALUES];
	const struct value_table *table; /* NULL for a mere check */
	struct formula *order;		 /* with room for all */
	size_t count;
};

/* Returns 0, -EINVAL, or -ELOOP while the error lacks the start of its circle. */
static int visit(struct sorter *sorter, unsigned index)
{
	const struct settings *settings = sorter->settings;
	const struct value_settings *value = &settings->values[index];
	struct expression expression = { .text = value->expr };
	struct inputs inputs = { 0 };
	int rc = 0;

	if (!value->expr || sorter->visits[index] == DONE)
		return 0;
	if (sorter->visits[index] == OPEN) {
		sorter->visits[index] = DONE;
		return error_set(sorter->error, -ELOOP, "%s", value->name);
	}
	if (placeholders_check(&expression, settings, &inputs) < 0)
		return expression_blame(&expression, settings, "value", value->name, "expr",
					sorter->error);
	sorter->visits[index] = OPEN;
	for (size_t i = 0; rc == 0 && i < settings->value_count; i++)
		rc = value_set_has(&inputs.values, i) ? visit(sorter, i) : 0;
	if (rc == -ELOOP)
		error_prefix(sorter->error, "%s, ", value->name);
	if (rc == -ELOOP && sorter->visits[index] == DONE) {
		error_prefix(sorter->error, "expr: these values read each other in a circle: ");
		settings_blame(settings, "value", value->name, "expr", sorter->error);
		return -EINVAL;
	}
	sorter->visits[index] = DONE;
	if (sorter->table)
		sorter->order[sorter->count++] =
			(struct formula){ .value = sorter->table->items[index], .inputs = inputs };
	return rc;
}

static int sort(struct sorter *sorter)
{
	int rc = 0;

	for (size_t i = 0; rc == 0 && i < sorter->settings->value_count; i++)
		rc = visit(sorter, i);
	return rc;
}

static int check(const struct settings *settings, struct error *error)
{
	return sort(&(struct sorter){ .settings = settings, .error = error });
}

static void compute(struct formula *formula, struct expression *expression)
{
	char *text;

	formula->due = false;
	expression_to_text(expression, &text);
	if (text)
		value_take_text(formula->value, span_of(text));
	else
		value_lose(formula->value, expression->error.text);
	free(text);
	machine_arm_refresh(formula->formulas->table->machine, &formula->clock_timer,
			    formula->inputs.dependences);
}

static void fall_due(void *data, uint64_t now_us)
{
	struct formula *formula = data;
	const struct source_host *host = formula->formulas->host;

	(void)now_us;
	formula->due = true;
	host->wake(host->data);
}

static void *create(const struct source_host *host)
{
	struct formulas *formulas = xcalloc(1, sizeof(*formulas));

	formulas->host = host;
	return formulas;
}

static void forget(struct formulas *formulas)
{
	for (size_t i = 0; i < formulas->count; i++)
		timer_cancel(&formulas->items[i].clock_timer);
	free(formulas->items);
}

static void destroy(void *source)
{
	forget(source);
	free(source);
}

static void configure(void *source, const struct value_table *table)
{
	struct formulas *formulas = source;
	size_t count = 0;

	for (size_t i = 0; i < table->settings->value_count; i++)
		count += table->settings->values[i].expr != NULL;
	struct sorter sorter = { .settings = table->settings,
				 .error = &(struct error){ "" },
				 .order = xcalloc(count, sizeof(struct formula)),
				 .table = table };

	forget(formulas);
	sort(&sorter);
	*formulas = (struct formulas){ formulas->host, table, sorter.order, sorter.count };
	for (size_t i = 0; i < formulas->count; i++) {
		struct formula *formula = &formulas->items[i];

		formula->formulas = formulas;
		timer_init(&formula->clock_timer, formulas->host->runtime->clock, fall_due,
			   formula);
		fall_due(formula, 0);
	}
}

static bool follow(void *source, const struct value_set *news, unsigned dependences,
		   struct progress *progress)
{
	struct formulas *formulas = source;

	for (; progress->position < formulas->count; progress->position++) {
		struct formula *formula = &formulas->items[progress->position];

		if (!formula->due && !progress->ahead.offset &&
		    !(formula->inputs.dependences & dependences) &&
		    !value_sets_meet(&formula->inputs.values, news))
			continue;
		struct expression expression = { .text = value_settings(formula->value)->expr,
						 .ahead = &progress->ahead };

		placeholders_bind(&expression, formulas->table);
		if (!expression_read_ahead(&expression)) {
			compute(formula, &expression);
			progress->position++;
		}
		return true;
	}
	return false;
}

static void add_inputs(void *source, struct value_set *set)
{
	const struct formulas *formulas = source;

	for (size_t i = formulas->count; i--;) {
		const struct formula *formula = &formulas->items[i];

		if (value_set_has(set, value_settings(formula->value) -
					       formulas->table->settings->values))
			value_set_join(set, &formula->inputs.values);
	}
}

const struct source_ops expr_source = {
	.key = "expr",
	.offset = offsetof(struct value_settings, expr),
	.check = check,
	.create = create,
	.configure = configure,
	.follow = follow,
	.add_inputs = add_inputs,
	.destroy = destroy,
};

/*
 * The input's first line is an expression, which serves as an expr, a where and a when wherever a
 * config takes it. The other lines are payloads for the values "a" and "b", in turn.
 */
#include <stdlib.h>

#include "support/simulation.h"
#include "values/condition.h"
#include "values/values.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void ignore_change(void *data, const struct value_set *changed)
{
	(void)data, (void)changed;
}

static bool do_nothing(void *data)
{
	(void)data;
	return false;
}

static void play(const struct settings *settings, const struct condition *condition,
		 struct span input)
{
	struct simulation *simulation = simulation_create();
	struct values *values = values_create(
		&simulation->runtime,
		(struct values_reader){ ignore_change, do_nothing, do_nothing, NULL });

	values_configure(values, settings);
	for (unsigned turn = 0; input.length; turn++) {
		value_take_text(values_at(values, turn % 2), span_take_line(&input));
		simulation_advance_us(simulation, SECOND_US);
		struct fields_ahead ahead = { 0 };

		while (condition_read_ahead(condition, values_table(values), &ahead))
			;
		if (condition_holds(condition, values_table(values), &ahead) !=
		    condition_holds(condition, values_table(values), NULL))
			abort();
	}
	values_destroy(values);
	simulation_destroy(simulation);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char *const uses[] = { "when = {x}\n[value x]\nexpr", "when",
					    "when = {b}\n[value b]\nwhere" };
	struct span input = { (const char *)data, size }, line = span_take_line(&input);
	struct condition condition;
	struct error error;

	for (size_t i = 0; i < ARRAY_SIZE(uses); i++) {
		char *config = xasprintf("[value a]\ntopic = t\n[value b]\ntopic = t\n"
					 "[screen s]\nline1 = x\n%s = %.*s",
					 uses[i], (int)line.length, line.bytes);
		struct settings *settings = settings_parse("fuzz.conf", config, &error);

		if (settings && settings->screens[0].when &&
		    values_check_settings(settings, NULL, &error) == 0 &&
		    condition_parse(&condition, settings->screens, settings, NULL, &error) == 0) {
			play(settings, &condition, input);
			condition_release(&condition);
		}
		settings_destroy(settings);
		free(config);
	}
	return 0;
}

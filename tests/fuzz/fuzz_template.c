/*
 * The input's lines are a template, a JSON path, and then payloads, which go to the
 * bare value "a" and the JSON value "b". After each, the template is drawn.
 */
#include <math.h>

#include "layouts.h"
#include "screens/line_template.h"
#include "support/simulation.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static char *take_string(struct span *input)
{
	struct span line = span_take_line(input);

	return xstrndup(line.bytes, line.length);
}

static void ignore_change(void *data, const struct value_set *changed)
{
	(void)data, (void)changed;
}

static bool do_nothing(void *data)
{
	(void)data;
	return false;
}

static void deliver(const struct values *values, size_t count, struct span payload)
{
	const struct message message = { .payload = payload.bytes, .length = payload.length };
	struct parsed parsed = { .message = &message };
	struct error error;

	for (size_t i = 0; i < count; i++)
		value_take(values_at(values, i), &parsed, &error);
	parsed_release(&parsed);
}

static void draw(struct line_template *line, const struct values *values, size_t size)
{
	const struct layout_options options = options_for(size);
	struct layout layout = { .options = &options };

	while (template_add_step(line, values, ALIGN_CENTER, &layout, &(size_t){ 0 }))
		;
	layout_finish(&layout);
	check_layout(&layout);
	layout_release(&layout);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct span input = { (const char *)data, size };
	char *text = take_string(&input), *path = take_string(&input);
	struct map_entry map[] = { { "ON", "open" }, { "1", "2.5" } };
	struct value_settings value_settings[] = {
		{ .name = "a",
		  .topic = "t",
		  .map = { map, ARRAY_SIZE(map) },
		  .scale = 1,
		  .min = NAN,
		  .max = NAN },
		{ .name = "b",
		  .topic = "t",
		  .json = path,
		  .scale = 1.8,
		  .offset = 32,
		  .min = -5,
		  .max = NAN },
	};
	const struct value_settings *sorted[] = { &value_settings[0], &value_settings[1] };
	const struct settings settings = { .values = value_settings,
					   .values_by_name = sorted,
					   .value_count = ARRAY_SIZE(value_settings) };
	struct simulation *simulation = simulation_create();
	struct values *values = values_create(
		&simulation->runtime,
		(struct values_reader){ ignore_change, do_nothing, do_nothing, NULL });
	struct error error;
	struct line_template *line = template_parse(text, &settings, &error);

	values_configure(values, &settings);
	do {
		deliver(values, settings.value_count, span_take_line(&input));
		if (line)
			draw(line, values, size);
	} while (input.length);
	template_destroy(line);
	values_destroy(values);
	simulation_destroy(simulation);
	free(text);
	free(path);
	return 0;
}

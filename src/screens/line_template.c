#include "screens/line_template.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/quota.h"
#include "values/placeholder.h"

enum { MAX_FIELDS = 64, DEFAULT_BAR_MAX = 100, WORK_OF_A_FIELD = 64 };

enum part_kind { PART_LITERAL, PART_PLACEHOLDER, PART_BAR, PART_SPARK, PART_GAP };

struct part {
	enum part_kind kind;
	char *literal;	  /* until it is first laid out */
	struct text text; /* of a literal from then on; of a field while its line is being added */
	struct placeholder placeholder; /* a bar or a sparkline uses only the value and the width */
};

struct line_template {
	struct part *parts;
	size_t count;
	size_t source_bytes;
	unsigned dependences;
	bool big;

	/* While it is being added to a layout. */
	size_t parts_made;
	struct piece *pieces;
	struct line_draft draft;
};

static struct part *add_part(struct line_template *line, enum part_kind kind)
{
	line->parts = xreallocarray(line->parts, line->count + 1, sizeof(*line->parts));
	line->parts[line->count] = (struct part){ .kind = kind };
	return &line->parts[line->count++];
}

static bool reads_a_value(const struct part *part)
{
	return part->kind != PART_LITERAL && part->kind != PART_GAP &&
	       part->placeholder.kind == PLACEHOLDER_VALUE;
}

static int parse_chart_width(struct part *part, struct span spec, struct error *error)
{
	double width = 0;

	if (spec.length && (!span_to_number(spec, &width) || width < 1 || width > WIDEST_FORMAT ||
			    width != floor(width)))
		return error_set(error, -EINVAL,
				 "only a width from 1 to %d may follow bar or spark, as in bar8",
				 WIDEST_FORMAT);
	part->placeholder.format.width = width;
	return 0;
}

static int parse_marker(struct line_template *line, bool big, struct span spec, struct error *error)
{
	if (spec.length)
		return error_set(error, -EINVAL, "it takes no format");
	if (big && line->count)
		return error_set(error, -EINVAL, "it must come first in its line");
	if (big)
		line->big = true;
	else
		add_part(line, PART_GAP);
	return 0;
}

/* `field` is what stands between the braces. A value hides a built-in of the same name. */
static int parse_field(struct line_template *line, struct span field,
		       const struct settings *settings, struct error *error)
{
	struct span name = placeholder_take_name(&field);
	int index = settings_find_value(settings, name);
	bool big = span_is_any_case(name, "big");

	if (index < 0 && (big || span_is_any_case(name, "gap")))
		return parse_marker(line, big, field, error);
	struct part *part = add_part(line, PART_PLACEHOLDER);

	if (index >= 0)
		part->kind = span_take(&field, "bar")	  ? PART_BAR
			     : span_take(&field, "spark") ? PART_SPARK
							  : part->kind;
	if (part->kind != PART_PLACEHOLDER) {
		part->placeholder.value = index;
		return parse_chart_width(part, field, error);
	}
	int rc = placeholder_parse(&part->placeholder, name, field, settings, error);

	line->dependences |= part->placeholder.dependences;
	return rc;
}

/* Returns where the literal text ends: at a field, or at the end of the line. */
static const char *parse_literal(struct line_template *line, const char *text)
{
	struct buffer literal = { 0 };

	while (*text && (*text != '{' || text[1] == '{')) {
		size_t length = 1 + strcspn(text + 1, "{}");
		bool doubled = (*text == '{' || *text == '}') && text[1] == *text;

		buffer_append(&literal, text, length);
		text += length + doubled;
	}
	if (literal.length)
		add_part(line, PART_LITERAL)->literal = buffer_take(&literal);
	return text;
}

static int parse_parts(struct line_template *line, const char *text,
		       const struct settings *settings, struct error *error)
{
	for (unsigned fields = 0; *(text = parse_literal(line, text)); fields++) {
		struct span field = { text + 1, strcspn(text + 1, "{}") };

		if (field.bytes[field.length] != '}')
			return error_set(error, -EINVAL,
					 "a '{' is never closed; write {{ for a brace");
		if (fields == MAX_FIELDS)
			return error_set(error, -EINVAL, "a line is limited to %d {fields}",
					 MAX_FIELDS);
		if (parse_field(line, field, settings, error) < 0) {
			error_prefix(error, "{%.*s}: ", (int)MIN(field.length, 80), field.bytes);
			return -EINVAL;
		}
		text = field.bytes + field.length + 1;
	}
	return 0;
}

struct line_template *template_parse(const char *text, const struct settings *settings,
				     struct error *error)
{
	struct line_template *line = xcalloc(1, sizeof(*line));

	line->source_bytes = strlen(text);
	if (!settings)
		add_part(line, PART_LITERAL)->literal = xstrdup(text);
	if (!settings || parse_parts(line, text, settings, error) == 0)
		return line;
	template_destroy(line);
	return NULL;
}

void template_destroy(struct line_template *line)
{
	if (!line)
		return;
	template_abandon(line);
	for (size_t i = 0; i < line->count; i++) {
		free(line->parts[i].literal);
		text_release(&line->parts[i].text);
	}
	free(line->parts);
	free(line);
}

bool template_is_big(const struct line_template *line)
{
	return line->big;
}

void template_list_values(const struct line_template *line, struct value_set *values,
			  struct value_set *sparklines)
{
	for (size_t i = 0; i < line->count; i++) {
		if (reads_a_value(&line->parts[i]))
			value_set_add(values, line->parts[i].placeholder.value);
		if (line->parts[i].kind == PART_SPARK)
			value_set_add(sparklines, line->parts[i].placeholder.value);
	}
}

unsigned template_dependences(const struct line_template *line)
{
	return line->dependences;
}

size_t template_memory_bytes(const struct line_template *line)
{
	size_t bytes = heap_bytes(sizeof(*line)) + heap_bytes(line->count * sizeof(*line->parts));

	for (size_t i = 0; i < line->count; i++)
		bytes += string_heap_bytes(line->parts[i].literal) +
			 heap_bytes(line->parts[i].text.length * sizeof(uint32_t));
	return bytes;
}

static size_t text_bytes_of(const struct part *part, const struct values *values)
{
	if (part->kind != PART_PLACEHOLDER || !reads_a_value(part))
		return 0;
	const char *text = value_reading(values_at(values, part->placeholder.value)).text;

	return text ? strlen(text) : 0;
}

size_t template_text_bytes(const struct line_template *line, const struct values *values,
			   size_t limit)
{
	size_t bytes = 0;

	for (size_t i = 0; i < line->count && bytes <= limit; i++)
		bytes += text_bytes_of(&line->parts[i], values);
	return bytes;
}

size_t template_own_work(const struct line_template *line)
{
	size_t bytes = line->source_bytes;

	for (size_t i = 0; i < line->count; i++) {
		const struct part *part = &line->parts[i];

		if (part->kind != PART_LITERAL)
			bytes += WORK_OF_A_FIELD + part->placeholder.format.width +
				 part->placeholder.format.precision;
	}
	return bytes;
}

/* Returns false while the value is not a number. */
static bool make_chart(const struct part *part, struct value *value, struct piece *piece)
{
	const struct value_settings *settings = value_settings(value);

	if (isnan(value_need_number(value)))
		return false;
	*piece = (struct piece){
		.kind = PIECE_SPARK,
		.width = part->placeholder.format.width,
		.min = settings->min,
		.max = settings->max,
	};
	piece->samples = value_history(value, &piece->sample_count);
	if (part->kind == PART_BAR) {
		piece->kind = PIECE_BAR;
		piece->samples += piece->sample_count - 1;
		piece->sample_count = 1;
		piece->min = isnan(settings->min) ? 0 : settings->min;
		piece->max = isnan(settings->max) ? DEFAULT_BAR_MAX : settings->max;
	}
	return true;
}

/* Returns how many pieces it made: one, or two. */
static size_t make_pieces(struct part *part, const struct values *values, bool pixel_display,
			  struct piece *pieces)
{
	bool chart = part->kind == PART_BAR || part->kind == PART_SPARK;
	struct buffer text = { 0 };

	if (part->kind == PART_GAP) {
		pieces[0].kind = PIECE_GAP;
		return 1;
	}
	if (chart && make_chart(part, values_at(values, part->placeholder.value), pieces))
		return 1;
	if (part->kind == PART_PLACEHOLDER)
		placeholder_append(&part->placeholder, values_table(values), pixel_display, &text);
	else if (chart)
		format_append(&part->placeholder.format, (struct reading){ NULL, NAN }, &text);
	if (part->kind != PART_LITERAL)
		part->text = text_from_bytes(buffer_string(&text), text.length);
	else if (part->literal)
		part->text = text_from_string(part->literal);
	free(part->literal);
	part->literal = NULL;
	buffer_release(&text);
	pieces[0].text = part->text;
	if (!chart || part->placeholder.format.width)
		return 1;
	/* A missing chart still fills its room, so that the rest of the line stays in place. */
	pieces[1].kind = PIECE_GAP;
	return 2;
}

bool template_add_step(struct line_template *line, const struct values *values,
		       enum alignment align, struct layout *layout, size_t *text_bytes)
{
	struct line *made = &line->draft.line;

	if (!line->pieces) {
		line->pieces = xcalloc(2 * line->count, sizeof(*line->pieces));
		*made = (struct line){ line->pieces, 0, align, line->big };
	}
	if (line->parts_made < line->count) {
		struct part *part = &line->parts[line->parts_made++];

		*text_bytes += text_bytes_of(part, values);
		made->count += make_pieces(part, values, layout->options->pixel_display,
					   &line->pieces[made->count]);
		return true;
	}
	if (layout_add_line_step(layout, &line->draft))
		return true;
	template_abandon(line);
	return false;
}

void template_abandon(struct line_template *line)
{
	for (size_t i = 0; i < line->count; i++) {
		if (line->parts[i].kind != PART_LITERAL)
			text_release(&line->parts[i].text);
	}
	line_draft_release(&line->draft);
	free(line->pieces);
	line->pieces = NULL;
	line->parts_made = 0;
}

#include "api/document.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"

#define SHORTEST_DURATION_S 0.1
#define SHORTEST_TTL_S 0.001
#define LONGEST_TIME_S 1e9

enum { MAX_GLYPHS = 256, ALL_DOTS = 0x1f };

#define LINE_FIELDS "text", "big", "bar", "spark", "min", "max", "align"

static const char *const line_fields[] = { LINE_FIELDS };
static const char *const document_fields[] = {
	LINE_FIELDS, "lines", "glyphs", "priority", "duration", "ttl",
	"backlight", "id",    "hold",	"scroll",   "color",	"background",
};

/* A null counts as absent, since templates produce it for what they lack. */
static json_t *field(const json_t *object, const char *name)
{
	json_t *value = json_object_get(object, name);

	return json_is_null(value) ? NULL : value;
}

static struct span span_of_json(const json_t *string)
{
	return (struct span){ json_string_value(string), json_string_length(string) };
}

/* NULL for what is not a string, or holds a NUL. */
static const char *word_of(const json_t *value)
{
	const char *word = json_string_value(value);

	return word && strlen(word) == json_string_length(value) ? word : NULL;
}

static int check_fields(json_t *object, const char *const *known, size_t count, struct error *error)
{
	const char *name;
	json_t *value;

	json_object_foreach(object, name, value) {
		size_t i = 0;

		while (i < count && strcmp(name, known[i]) != 0)
			i++;
		if (i < count)
			continue;
		const char *nearest = suggest_nearest(name, known, count);

		if (nearest)
			return error_set(error, -EINVAL, "%.64s is not a field; did you mean %s?",
					 name, nearest);
		return error_set(error, -EINVAL, "%.64s is not a field", name);
	}
	return 0;
}

/* The read_ functions leave their result alone if the field is absent. */

static int read_keyword(const json_t *object, const char *name, const struct keyword *table,
			int *result, struct error *error)
{
	const json_t *value = field(object, name);
	const struct keyword *found = word_of(value) ? keyword_find(table, word_of(value)) : NULL;
	char choices[128];

	if (found)
		*result = found->value;
	if (found || !value)
		return 0;
	keyword_list(table, choices, sizeof(choices));
	return error_set(error, -EINVAL, "%s must be %s", name, choices);
}

static int read_number(const json_t *object, const char *name, double *result, struct error *error)
{
	const json_t *value = field(object, name);

	if (value && !json_is_number(value))
		return error_set(error, -EINVAL, "%s must be a number", name);
	if (value)
		*result = json_number_value(value);
	return 0;
}

static int read_seconds(const json_t *object, const char *name, double shortest_s,
			uint64_t *result_us, struct error *error)
{
	const json_t *value = field(object, name);
	double seconds = json_number_value(value);

	if (!value)
		return 0;
	if (seconds < shortest_s || seconds > LONGEST_TIME_S)
		return error_set(error, -EINVAL, "%s must be a number of seconds, from %g to %.0f",
				 name, shortest_s, LONGEST_TIME_S);
	*result_us = llround(seconds * SECOND_US);
	return 0;
}

static int read_flag(const json_t *object, const char *name, bool *result, struct error *error)
{
	const json_t *value = field(object, name);

	if (value && !json_is_boolean(value))
		return error_set(error, -EINVAL, "%s must be true or false", name);
	if (value)
		*result = json_is_true(value);
	return 0;
}

static int read_color(const json_t *object, const char *name, uint32_t *result, struct error *error)
{
	const json_t *value = field(object, name);

	if (value && !(word_of(value) && color_parse(word_of(value), result)))
		return error_set(error, -EINVAL, "%s must be #rgb, #rrggbb or a name such as red",
				 name);
	return 0;
}

static int read_id(const json_t *object, char id[LONGEST_ID + 1], struct error *error)
{
	const json_t *value = field(object, "id");

	if (json_is_integer(value))
		snprintf(id, LONGEST_ID + 1, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
	else if (word_of(value) && json_string_length(value) <= LONGEST_ID)
		snprintf(id, LONGEST_ID + 1, "%s", word_of(value));
	else if (value)
		return error_set(error, -EINVAL,
				 "id must be a string of at most %d bytes, or an integer",
				 LONGEST_ID);
	return 0;
}

static bool is_integer_to(const json_t *value, int max)
{
	double number = json_number_value(value);

	return json_is_number(value) && number >= 0 && number <= max && number == floor(number);
}

static bool read_glyph_look(const json_t *look, struct page_glyph *glyph)
{
	glyph->rom_code = is_integer_to(look, UINT8_MAX) ? (int)json_number_value(look) : -1;
	if (glyph->rom_code >= 0)
		return true;
	for (size_t row = 0; row < GLYPH_ROWS; row++) {
		if (!is_integer_to(json_array_get(look, row), ALL_DOTS))
			return false;
		glyph->dots[row] = json_number_value(json_array_get(look, row));
	}
	return json_array_size(look) == GLYPH_ROWS;
}

static int read_glyph(const char *key, const json_t *look, struct page_glyph *glyph,
		      struct error *error)
{
	struct text text = text_from_string(key);

	glyph->character = text.length == 1 ? text.characters[0] : 0;
	text_release(&text);
	if (!glyph->character)
		return error_set(error, -EINVAL, "glyphs: the key '%.64s' must be one character",
				 key);
	if (!read_glyph_look(look, glyph))
		return error_set(error, -EINVAL,
				 "glyphs: '%.64s' must be a list of 8 rows of dots, each 0 to 31, "
				 "or a ROM code from 0 to 255",
				 key);
	return 0;
}

static int read_glyphs(const json_t *object, struct page *page, struct error *error)
{
	json_t *glyphs = field(object, "glyphs"), *look;
	const char *key;

	if (!glyphs)
		return 0;
	if (!json_is_object(glyphs) || json_object_size(glyphs) > MAX_GLYPHS)
		return error_set(error, -EINVAL,
				 "glyphs must be an object with at most %d characters as its keys",
				 MAX_GLYPHS);
	page->glyphs = xcalloc(json_object_size(glyphs), sizeof(*page->glyphs));
	json_object_foreach(glyphs, key, look) {
		if (read_glyph(key, look, &page->glyphs[page->glyph_count++], error) < 0)
			return -EINVAL;
	}
	return 0;
}

/* Adds all lines of `text` but the last, which it returns. A final line end starts no line. */
static struct span add_leading_lines(struct page *page, struct span text, enum alignment align)
{
	struct span line = span_take_line(&text);

	for (; text.length; line = span_take_line(&text))
		page_add_text(page, line.bytes, line.length, align);
	return line;
}

static void add_text_lines(struct page *page, struct span text, enum alignment align)
{
	struct span last = add_leading_lines(page, text, align);

	page_add_text(page, last.bytes, last.length, align);
}

/* The caller frees `*samples`, after a failure too. */
static int read_samples(const json_t *list, double **samples, struct error *error)
{
	const json_t *sample;
	size_t i;

	if (!json_is_array(list))
		return error_set(error, -EINVAL, "spark must be a list of numbers");
	*samples = xcalloc(json_array_size(list), sizeof(double));
	json_array_foreach(list, i, sample) {
		if (!json_is_number(sample) && !json_is_null(sample))
			return error_set(error, -EINVAL, "spark[%zu] must be a number or null", i);
		(*samples)[i] = json_is_null(sample) ? NAN : json_number_value(sample);
	}
	return 0;
}

/* Reads the bar or the sparkline of a line. The caller frees `*samples`, after a failure too. */
static int read_chart(const json_t *object, struct piece *chart, double **samples,
		      struct error *error)
{
	const json_t *spark = field(object, "spark");
	int rc;

	if (spark && field(object, "bar"))
		return error_set(error, -EINVAL, "bar and spark cannot share a line");
	if (spark) {
		*chart = (struct piece){
			.kind = PIECE_SPARK, .min = NAN, .max = NAN, .tight = true
		};
		chart->sample_count = json_array_size(spark);
		rc = read_samples(spark, samples, error);
	} else {
		*chart = (struct piece){ .kind = PIECE_BAR, .min = 0, .max = 1, .sample_count = 1 };
		*samples = xcalloc(1, sizeof(double));
		rc = read_number(object, "bar", *samples, error);
	}
	chart->samples = *samples;
	if (rc < 0 || read_number(object, "min", &chart->min, error) < 0 ||
	    read_number(object, "max", &chart->max, error) < 0)
		return -EINVAL;
	if (chart->min >= chart->max)
		return error_set(error, -EINVAL, "min must be less than max");
	return 0;
}

static bool has_chart(const json_t *object)
{
	return field(object, "bar") || field(object, "spark");
}

static bool has_content(const json_t *object)
{
	return field(object, "text") || field(object, "big") || has_chart(object);
}

/* `object` has content. Its text may make several lines, and a chart follows the last. */
static int add_object_line(struct page *page, const json_t *object, int align, struct error *error)
{
	const json_t *big = field(object, "big"), *text = big ? big : field(object, "text");
	struct piece pieces[2] = { { .kind = PIECE_TEXT } };
	double *samples = NULL;

	if (read_keyword(object, "align", alignment_keywords, &align, error) < 0)
		return -EINVAL;
	if (text && !json_is_string(text))
		return error_set(error, -EINVAL, "%s must be a string", big ? "big" : "text");
	if (big && (field(object, "text") || has_chart(object)))
		return error_set(error, -EINVAL, "big cannot share a line with text, bar or spark");
	int rc = has_chart(object) ? read_chart(object, &pieces[1], &samples, error) : 0;

	if (rc == 0) {
		struct span last = text ? span_of_json(text) : span_of("");

		last = big ? span_trim(last) : add_leading_lines(page, last, align);
		pieces[0].text = text_from_bytes(last.bytes, last.length);
		page_add_line(page, &(struct line){ pieces, 1 + has_chart(object), align, big });
		text_release(&pieces[0].text);
	}
	free(samples);
	return rc;
}

static int add_listed_line(struct page *page, json_t *line, size_t index, int align,
			   struct error *error)
{
	if (json_is_string(line)) {
		add_text_lines(page, span_of_json(line), align);
		return 0;
	}
	int rc = check_fields(line, line_fields, ARRAY_SIZE(line_fields), error);

	if (rc == 0 && !has_content(line))
		return error_set(error, -EINVAL,
				 "lines[%zu] must be a string, or an object with text, big, bar "
				 "or spark",
				 index);
	if (rc == 0)
		rc = add_object_line(page, line, align, error);
	if (rc < 0)
		error_prefix(error, "lines[%zu].", index);
	return rc;
}

static int read_lines(const json_t *object, struct page *page, struct error *error)
{
	json_t *lines = field(object, "lines"), *line;
	int align = ALIGN_LEFT;
	size_t i;

	if (!lines && !has_content(object))
		return error_set(error, -EINVAL, "a document needs lines, text, big, bar or spark");
	if (!lines)
		return add_object_line(page, object, align, error);
	if (has_content(object))
		return error_set(error, -EINVAL,
				 "lines cannot go with text, big, bar or spark; put those in it");
	if (!json_is_array(lines))
		return error_set(error, -EINVAL, "lines must be a list");
	if (read_keyword(object, "align", alignment_keywords, &align, error) < 0)
		return -EINVAL;
	json_array_foreach(lines, i, line) {
		if (add_listed_line(page, line, i, align, error) < 0)
			return -EINVAL;
	}
	return 0;
}

static int read_document(json_t *object, struct document *document, struct error *error)
{
	int priority = document->priority, backlight = document->backlight;
	struct page *page = &document->page;
	bool scroll = true;

	if (check_fields(object, document_fields, ARRAY_SIZE(document_fields), error) < 0 ||
	    read_keyword(object, "priority", priority_keywords, &priority, error) < 0 ||
	    read_keyword(object, "backlight", backlight_keywords, &backlight, error) < 0 ||
	    read_seconds(object, "duration", SHORTEST_DURATION_S, &page->duration_us, error) < 0 ||
	    read_seconds(object, "ttl", SHORTEST_TTL_S, &document->ttl_us, error) < 0 ||
	    read_flag(object, "hold", &document->hold, error) < 0 ||
	    read_flag(object, "scroll", &scroll, error) < 0 ||
	    read_color(object, "color", &page->color, error) < 0 ||
	    read_color(object, "background", &page->background, error) < 0 ||
	    read_id(object, document->id, error) < 0 || read_glyphs(object, page, error) < 0)
		return -EINVAL;
	document->priority = priority;
	document->backlight = backlight;
	page->cut = !scroll;
	return read_lines(object, page, error);
}

int document_parse(struct document *document, struct span payload, const struct page_format *format,
		   enum backlight_mode backlight, struct error *error)
{
	int rc = 0;

	*document = (struct document){
		.page.format = format,
		.priority = PRIORITY_INFO,
		.backlight = backlight,
		.ttl_us = NEVER,
	};
	if (payload.length && payload.bytes[0] == '{') {
		json_t *object = payload_parse_json(payload, error);

		rc = object ? read_document(object, document, error) : -EINVAL;
		json_decref(object);
	} else {
		add_text_lines(&document->page, payload, ALIGN_LEFT);
	}
	if (rc < 0)
		page_release(&document->page);
	else
		page_finish(&document->page);
	return rc;
}

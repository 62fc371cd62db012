/* One line of a [screen]: text with {NAME:FORMAT} in it. */
#pragma once

#include "content/layout.h"
#include "values/values.h"

struct line_template;

/* NULL after an error. `text` is borrowed. Without `settings`, braces are text like any other. */
struct line_template *template_parse(const char *text, const struct settings *settings,
				     struct error *error);
/* Accepts NULL. */
void template_destroy(struct line_template *line);

bool template_is_big(const struct line_template *line);
/* Adds the values that it reads, and to `sparklines` those of which it draws the history. */
void template_list_values(const struct line_template *line, struct value_set *values,
			  struct value_set *sparklines);
/* A mask of enum dependence. */
unsigned template_dependences(const struct line_template *line);
size_t template_memory_bytes(const struct line_template *line);
/* How much of the values' text it would read now. It stops counting past `limit`. */
size_t template_text_bytes(const struct line_template *line, const struct values *values,
			   size_t limit);
/* The rest of the work of laying it out, as the bytes of text that take as long. */
size_t template_own_work(const struct line_template *line);
/*
 * A step in adding the line, with each value as it reads at that step. What the values hold is
 * never read as a template. Adds the text that it reads to `*text_bytes`, and returns whether to go
 * on.
 */
bool template_add_step(struct line_template *line, const struct values *values,
		       enum alignment align, struct layout *layout, size_t *text_bytes);
/* Drops what the steps have made so far, so that the next is the first. */
void template_abandon(struct line_template *line);

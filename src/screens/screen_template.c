#include "screens/screen_template.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "screens/config_charge.h"
#include "screens/line_template.h"

/* Each field repeats its value, so without this one message could make millions of cells. */
#define TEXT_LIMIT_BYTES ((size_t)512 << 10)
#define TEXT_LIMIT_REASON "the values in one screen are limited to 512 KiB together"

/* Up to this many bytes of text are laid out at once, which is a reading and a screenful more. */
enum { SHORT_WORK = 6 << 10 };

struct screen_template {
	const struct screen_settings *own;
	const struct settings *settings;
	struct template_host host;
	struct condition condition;
	struct config_charge charge;
	struct value_set shown_values; /* those that its lines read */
	struct value_set sparklines;   /* those of which they draw the history */

	/* None while it rests. A row that was left out is NULL. */
	struct line_template **lines;
	size_t line_count;

	/* While it is being laid out. Long ones queue, so that only one holds a draft. */
	struct list node;
	struct layout draft;
	size_t lines_added, text_bytes;
	bool below_big, finished;
};

static int refuse(const struct screen_settings *own, const struct settings *settings,
		  const char *key, struct error *error)
{
	settings_blame(settings, own->name ? "screen" : "idle", own->name, key, error);
	return -EINVAL;
}

int screen_template_check(const struct screen_settings *own, const struct settings *settings,
			  struct log *log, struct error *error)
{
	struct condition condition = { 0 };
	char key[32];

	for (size_t i = 0; i < own->lines.count; i++) {
		if (!own->lines.rows[i])
			continue;
		struct line_template *line = template_parse(own->lines.rows[i], settings, error);

		if (!line) {
			snprintf(key, sizeof(key), "line%zu", i + 1);
			return refuse(own, settings, key, error);
		}
		template_destroy(line);
	}
	if (own->when && condition_parse(&condition, own, settings, log, error) < 0)
		return -EINVAL;
	condition_release(&condition);
	return 0;
}

static void list_values(struct screen_template *screen)
{
	const struct line_settings *lines = &screen->own->lines;
	struct error unused;

	for (size_t i = 0; i < lines->count; i++) {
		struct line_template *line =
			lines->rows[i] ? template_parse(lines->rows[i], screen->settings, &unused)
				       : NULL;

		if (line)
			template_list_values(line, &screen->shown_values, &screen->sparklines);
		template_destroy(line);
	}
}

struct screen_template *screen_template_create(const struct screen_settings *own,
					       const struct settings *settings,
					       struct template_host host)
{
	struct screen_template *screen = xcalloc(1, sizeof(*screen));
	struct error unused;

	*screen = (struct screen_template){ own, settings, host,
					    .draft.options = &host.context->options };
	list_init(&screen->node);
	if (own->when)
		condition_parse(&screen->condition, own, settings, NULL, &unused);
	list_values(screen);
	return screen;
}

static void end_draft(struct screen_template *screen)
{
	if (screen->lines_added < screen->line_count && screen->lines[screen->lines_added])
		template_abandon(screen->lines[screen->lines_added]);
	layout_release(&screen->draft);
	screen->lines_added = screen->text_bytes = 0;
	screen->below_big = screen->finished = false;
	list_remove(&screen->node);
	if (screen->host.context->drafted == screen)
		screen->host.context->drafted = NULL;
}

void screen_template_rest(struct screen_template *screen)
{
	end_draft(screen);
	for (size_t i = 0; i < screen->line_count; i++)
		template_destroy(screen->lines[i]);
	free(screen->lines);
	screen->lines = NULL;
	screen->line_count = 0;
	screen_context_refund(screen->host.context, &screen->charge.bytes);
}

void screen_template_destroy(struct screen_template *screen)
{
	if (!screen)
		return;
	screen_template_rest(screen);
	condition_release(&screen->condition);
	free(screen);
}

size_t screen_template_memory_bytes(const struct screen_settings *own)
{
	return heap_bytes(sizeof(struct screen_template)) + string_heap_bytes(own->when);
}

bool screen_template_reads(const struct screen_template *screen, const struct value_set *values)
{
	return screen->lines && value_sets_meet(&screen->shown_values, values);
}

void screen_template_list_shown(const struct screen_template *screen, struct value_set *values)
{
	value_set_join(values, &screen->shown_values);
}

void screen_template_list_standing(const struct screen_template *screen, struct value_set *values)
{
	value_set_join(values, &screen->condition.inputs.values);
	if (screen->own->priority != PRIORITY_HIDDEN)
		value_set_join(values, &screen->sparklines);
}

unsigned screen_template_dependences(const struct screen_template *screen)
{
	unsigned dependences = 0;

	for (size_t i = 0; i < screen->line_count; i++)
		dependences |= screen->lines[i] ? template_dependences(screen->lines[i]) : 0;
	return dependences;
}

const struct condition *screen_template_condition(const struct screen_template *screen)
{
	return screen->own->when ? &screen->condition : NULL;
}

const struct screen_settings *screen_template_settings(const struct screen_template *screen)
{
	return screen->own;
}

static void parse_lines(struct screen_template *screen)
{
	const struct line_settings *lines = &screen->own->lines;
	struct error unused;

	screen->line_count = lines->count;
	screen->lines = xcalloc(lines->count, sizeof(struct line_template *));
	for (size_t i = 0; i < lines->count; i++) {
		/* It can fail: a time that fitted when it was checked may be too long in the
		 * locale. */
		if (lines->rows[i])
			screen->lines[i] =
				template_parse(lines->rows[i], screen->settings, &unused);
	}
}

static size_t lines_memory_bytes(const struct screen_template *screen)
{
	size_t bytes = heap_bytes(screen->line_count * sizeof(struct line_template *));

	for (size_t i = 0; i < screen->line_count; i++)
		bytes += screen->lines[i] ? template_memory_bytes(screen->lines[i]) : 0;
	return bytes;
}

/* In bytes of text. `*text_bytes` gets the values' share, which is counted only up to its limit. */
static size_t estimate_work(const struct screen_template *screen, size_t *text_bytes)
{
	size_t own_bytes = 0;

	*text_bytes = 0;
	for (size_t i = 0; i < screen->line_count && *text_bytes <= TEXT_LIMIT_BYTES; i++) {
		if (!screen->lines[i])
			continue;
		*text_bytes += template_text_bytes(screen->lines[i], screen->host.values,
						   TEXT_LIMIT_BYTES);
		own_bytes += template_own_work(screen->lines[i]);
	}
	return own_bytes + *text_bytes;
}

static void add_to_draft(struct screen_template *screen)
{
	struct line_template *line = screen->lines[screen->lines_added];
	enum alignment align = screen->own->align;

	if (line && template_add_step(line, screen->host.values, align, &screen->draft,
				      &screen->text_bytes))
		return;
	/* Rows that were left out below a big line are its room. */
	if (line)
		screen->below_big = template_is_big(line);
	else if (!screen->below_big)
		layout_add_text(&screen->draft, "", 0, align);
	screen->lines_added++;
}

/* Returns whether to go on. */
static bool work_on_draft(struct screen_template *screen)
{
	if (screen->text_bytes > TEXT_LIMIT_BYTES)
		return false;
	if (screen->lines_added < screen->line_count) {
		add_to_draft(screen);
		return true;
	}
	if (!screen->finished)
		layout_finish(&screen->draft);
	screen->finished = true;
	return layout_digest_step(&screen->draft);
}

static void hand_over(struct screen_template *screen)
{
	const struct screen_settings *own = screen->own;
	const char *name = own->name ? own->name : "idle";
	bool reads_too_much = screen->text_bytes > TEXT_LIMIT_BYTES;
	struct layout layout = screen->draft;

	screen->draft = (struct layout){ .options = layout.options };
	end_draft(screen);
	screen->charge.other_bytes = lines_memory_bytes(screen);
	layout.duration_us = own->duration_us;
	layout.color = own->color;
	layout.background = own->background;
	if (reads_too_much)
		config_charge_refuse(&screen->charge, screen->host.context, name, &layout,
				     TEXT_LIMIT_REASON);
	else
		config_charge_admit(&screen->charge, screen->host.context, name, &layout);
	screen->host.composed(screen->host.data, &layout);
}

/* One for each round, so that the values are never kept waiting by a queue that does not end. */
bool screen_templates_step(struct screen_context *context, struct rounds *rounds)
{
	struct list *queue = &context->queued_templates;

	if (!context->is_drafting && !list_is_empty(queue))
		context->drafted = CONTAINER_OF(queue->next, struct screen_template, node);
	context->is_drafting = context->drafted && work_on_draft(context->drafted);
	if (context->is_drafting)
		return true;
	if (context->drafted)
		hand_over(context->drafted);
	if (!list_is_empty(queue))
		rounds_wake(rounds);
	return false;
}

bool screen_template_compose(struct screen_template *screen)
{
	struct list *queue = &screen->host.context->queued_templates;
	struct rounds *rounds = values_rounds(screen->host.values);
	size_t text_bytes;

	if (!screen->lines) {
		parse_lines(screen);
		values_need(screen->host.values,
			    (struct needs){ .now = screen->shown_values, .partial = true });
	}
	bool is_long = estimate_work(screen, &text_bytes) > SHORT_WORK;
	bool could_mix = rounds_are_midway(rounds) && value_set_count(&screen->shown_values) > 1;

	if ((is_long || could_mix) && text_bytes <= TEXT_LIMIT_BYTES) {
		if (list_is_empty(&screen->node))
			list_append(queue, &screen->node);
		rounds_wake(rounds);
		return false;
	}
	end_draft(screen);
	screen->text_bytes = text_bytes > TEXT_LIMIT_BYTES ? text_bytes : 0;
	while (work_on_draft(screen))
		;
	hand_over(screen);
	return true;
}

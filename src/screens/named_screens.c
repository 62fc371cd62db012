#include "screens/named_screens.h"

#include <errno.h>
#include <stdlib.h>

#include "base/index.h"
#include "screens/screen_template.h"

#define CONFIG_SENDER "config"

/* A name in the rotation. It lasts while it has a [screen], a command's content, or both. */
struct entry {
	struct list node;
	struct named_screens *screens;
	struct index_entry id;
	struct text_screen *text_screen;
	struct screen_template *from_config;
	bool commanded;
	size_t config_bytes, command_bytes; /* charged; each includes the entry itself */
	struct timer clock_timer;	    /* for the time in its lines, while it is on show */
	struct timer condition_timer;	    /* for the time in its `when` */

	enum priority priority; /* of the [screen], as its `when` was last judged */
	bool due;		/* in the next round of the values, even without news */
	struct list in_round;
};

struct named_screens {
	struct screen_context *context;
	struct values *values;
	struct list entries;
	struct index names;
	size_t commanded_count;

	/* The entries that a round of the values has yet to bring up to date, by what comes next.
	 */
	struct list to_judge, to_rank, to_draw;
	struct fields_ahead ahead; /* of the first that is to be judged */
};

static struct entry *entry_of(struct list *node)
{
	return CONTAINER_OF(node, struct entry, node);
}

static struct entry *find(const struct named_screens *screens, const char *name)
{
	struct index_entry *id = index_find(&screens->names, name);

	return id ? CONTAINER_OF(id, struct entry, id) : NULL;
}

static size_t entry_memory_bytes(const char *name)
{
	return heap_bytes(sizeof(struct entry)) + string_heap_bytes(name) + INDEX_NODE_BYTES +
	       text_screen_memory_bytes(name);
}

static void on_composed(void *data, struct layout *layout)
{
	struct entry *entry = data;

	text_screen_present(entry->text_screen, layout, entry->priority,
			    screen_template_settings(entry->from_config)->backlight);
}

/* Only a screen on show is laid out; the others catch up when their turn comes. */
static bool draw_template(struct entry *entry)
{
	bool drawn = screen_template_compose(entry->from_config);

	machine_arm_refresh(values_machine(entry->screens->values), &entry->clock_timer,
			    screen_template_dependences(entry->from_config));
	return drawn;
}

static void rest_template(struct entry *entry)
{
	timer_cancel(&entry->clock_timer);
	if (entry->from_config)
		screen_template_rest(entry->from_config);
}

static bool shows_template(const struct entry *entry)
{
	return !entry->commanded && screen_is_visible(text_screen_screen(entry->text_screen));
}

static void rank(struct entry *entry)
{
	const struct screen_settings *own = screen_template_settings(entry->from_config);

	if (!entry->commanded)
		text_screen_defer(entry->text_screen, entry->priority, own->backlight,
				  own->duration_us);
}

/* For a template that replaces other content, which the quota no longer counts. */
static void take_over(struct entry *entry)
{
	rank(entry);
	if (shows_template(entry) && !draw_template(entry))
		text_screen_drop_layout(entry->text_screen);
}

/* Returns false while it has only read ahead. */
static bool judge(struct entry *entry, struct fields_ahead *ahead)
{
	const struct condition *condition = screen_template_condition(entry->from_config);
	struct values *values = entry->screens->values;

	if (!condition)
		return true;
	if (condition_read_ahead(condition, values_table(values), ahead))
		return false;
	entry->priority = condition_holds(condition, values_table(values), ahead)
				  ? screen_template_settings(entry->from_config)->priority
				  : PRIORITY_HIDDEN;
	machine_arm_refresh(values_machine(values), &entry->condition_timer,
			    condition->inputs.dependences);
	return true;
}

static void fall_due(void *data, uint64_t now_us)
{
	struct entry *entry = data;

	(void)now_us;
	entry->due = true;
	rounds_wake(values_rounds(entry->screens->values));
}

static void destroy_entry(struct entry *entry)
{
	screen_context_refund(entry->screens->context, &entry->config_bytes);
	screen_context_refund(entry->screens->context, &entry->command_bytes);
	timer_cancel(&entry->clock_timer);
	timer_cancel(&entry->condition_timer);
	text_screen_destroy(entry->text_screen);
	screen_template_destroy(entry->from_config);
	list_remove(&entry->node);
	list_remove(&entry->in_round);
	index_remove(&entry->screens->names, &entry->id);
	free(entry->id.name);
	free(entry);
}

static void end_command(struct entry *entry)
{
	entry->commanded = false;
	entry->screens->commanded_count--;
	if (!entry->from_config) {
		destroy_entry(entry);
		return;
	}
	screen_context_refund(entry->screens->context, &entry->command_bytes);
	screen_set_expiry(text_screen_screen(entry->text_screen), NEVER);
	screen_rename(text_screen_screen(entry->text_screen), entry->id.name, CONFIG_SENDER);
	take_over(entry);
}

static void on_screen_event(void *data, enum screen_event event)
{
	struct entry *entry = data;

	if (event == SCREEN_EXPIRED) {
		end_command(entry);
	} else if (event == SCREEN_SHOWN && !entry->commanded) {
		draw_template(entry);
	} else if (!entry->commanded) {
		text_screen_drop_layout(entry->text_screen);
		rest_template(entry);
	}
}

static struct entry *add_entry(struct named_screens *screens, const char *name, const char *sender)
{
	struct entry *entry = xcalloc(1, sizeof(*entry));

	entry->screens = screens;
	entry->priority = PRIORITY_HIDDEN;
	entry->id.name = xstrdup(name);
	entry->text_screen =
		text_screen_create(screens->context, name, sender, on_screen_event, entry);
	timer_init(&entry->clock_timer, screens->context->clock, fall_due, entry);
	timer_init(&entry->condition_timer, screens->context->clock, fall_due, entry);
	list_init(&entry->in_round);
	list_append(&screens->entries, &entry->node);
	index_add(&screens->names, &entry->id);
	return entry;
}

struct named_screens *named_screens_create(struct screen_context *context, struct values *values)
{
	struct named_screens *screens = xcalloc(1, sizeof(*screens));

	screens->context = context;
	screens->values = values;
	list_init(&screens->entries);
	list_init(&screens->to_judge);
	list_init(&screens->to_rank);
	list_init(&screens->to_draw);
	return screens;
}

void named_screens_destroy(struct named_screens *screens)
{
	list_for_each_safe(node, &screens->entries)
		destroy_entry(entry_of(node));
	fields_ahead_release(&screens->ahead);
	free(screens);
}

/* A config has few screens, which hold little until they show, so none is refused here. */
static void add_from_config(struct named_screens *screens, const struct screen_settings *own,
			    const struct settings *settings)
{
	struct entry *entry = find(screens, own->name);

	if (!entry)
		entry = add_entry(screens, own->name, CONFIG_SENDER);
	entry->from_config = screen_template_create(
		own, settings,
		(struct template_host){ screens->context, screens->values, on_composed, entry });
	/* Until its `when` is judged, it stays hidden or shown as it was. */
	if (!own->when || entry->priority != PRIORITY_HIDDEN)
		entry->priority = own->priority;
	fall_due(entry, 0);
	entry->config_bytes = entry_memory_bytes(own->name) + screen_template_memory_bytes(own);
	quota_force(screens->context->quota, 0, entry->config_bytes);
}

void named_screens_configure(struct named_screens *screens, const struct settings *settings)
{
	list_for_each(node, &screens->entries) {
		struct entry *entry = entry_of(node);

		screen_template_destroy(entry->from_config);
		entry->from_config = NULL;
		list_remove(&entry->in_round);
		screen_context_refund(screens->context, &entry->config_bytes);
	}
	fields_ahead_release(&screens->ahead);
	for (size_t i = 0; i < settings->screen_count; i++)
		add_from_config(screens, &settings->screens[i], settings);
	list_for_each_safe(node, &screens->entries) {
		struct entry *entry = entry_of(node);

		if (entry->from_config)
			take_over(entry);
		else if (entry->commanded)
			entry->priority = PRIORITY_HIDDEN;
		else
			destroy_entry(entry);
	}
}

static bool reads(const struct entry *entry, const struct value_set *values)
{
	const struct condition *condition = screen_template_condition(entry->from_config);

	return screen_template_reads(entry->from_config, values) ||
	       (condition && value_sets_meet(&condition->inputs.values, values));
}

void named_screens_note_changes(struct named_screens *screens, const struct value_set *changed)
{
	list_for_each(node, &screens->entries) {
		struct entry *entry = entry_of(node);

		if (entry->from_config && (entry->due || !changed || reads(entry, changed)))
			list_append(&screens->to_judge, &entry->in_round);
		entry->due = false;
	}
}

static struct entry *first_of(const struct list *queue)
{
	return list_is_empty(queue) ? NULL : CONTAINER_OF(queue->next, struct entry, in_round);
}

static void move_to(struct list *queue, struct entry *entry)
{
	list_remove(&entry->in_round);
	list_append(queue, &entry->in_round);
}

bool named_screens_follow_changes(struct named_screens *screens)
{
	struct entry *entry = first_of(&screens->to_judge);

	if (entry) {
		if (judge(entry, &screens->ahead))
			move_to(&screens->to_rank, entry);
		return true;
	}
	/* All at once, so that nothing shows between one screen's going and another's coming. */
	while ((entry = first_of(&screens->to_rank))) {
		rank(entry);
		move_to(&screens->to_draw, entry);
	}
	while ((entry = first_of(&screens->to_draw))) {
		list_remove(&entry->in_round);
		if (shows_template(entry)) {
			draw_template(entry);
			return true;
		}
	}
	return false;
}

int named_screens_set(struct named_screens *screens, const char *name, struct document *document,
		      const char *sender, uint64_t deadline_us, struct error *error)
{
	struct entry *entry = find(screens, name);
	bool is_new = !entry || !entry->commanded;
	size_t charged_bytes = entry ? entry->command_bytes : 0;

	if (is_new && screens->commanded_count == MAX_COMMAND_SCREENS)
		return error_set(error, -ENOSPC, "commands are limited to %d screens; remove one",
				 MAX_COMMAND_SCREENS);
	if (screen_context_charge(screens->context, &charged_bytes,
				  entry_memory_bytes(name) + layout_memory_bytes(&document->layout),
				  error))
		return -ENOSPC;
	if (!entry)
		entry = add_entry(screens, name, sender);
	screens->commanded_count += is_new;
	entry->commanded = true;
	entry->command_bytes = charged_bytes;
	rest_template(entry);
	text_screen_present(entry->text_screen, &document->layout, document->priority,
			    document->backlight);
	screen_rename(text_screen_screen(entry->text_screen), name, sender);
	screen_set_expiry(text_screen_screen(entry->text_screen), deadline_us);
	return 0;
}

void named_screens_remove(struct named_screens *screens, const char *name)
{
	struct entry *entry = find(screens, name);

	if (entry && entry->commanded)
		end_command(entry);
}

struct screen *named_screens_find(const struct named_screens *screens, const char *name)
{
	const struct entry *entry = find(screens, name);

	return entry ? text_screen_screen(entry->text_screen) : NULL;
}

void named_screens_list_shown(const struct named_screens *screens, const struct screen *screen,
			      struct value_set *values)
{
	const struct entry *entry = find(screens, screen_name(screen));

	if (entry && !entry->commanded && text_screen_screen(entry->text_screen) == screen)
		screen_template_list_shown(entry->from_config, values);
}

void named_screens_list_standing(const struct named_screens *screens, struct value_set *values)
{
	list_for_each(node, &screens->entries) {
		if (entry_of(node)->from_config)
			screen_template_list_standing(entry_of(node)->from_config, values);
	}
}

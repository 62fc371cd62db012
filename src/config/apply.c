/* Entries -> the members of struct settings, by the schema. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "config/schema.h"
#include "config/steps.h"

enum { MOST_CHOICES = 48, LONGEST_NAME = 64 };
/* The result of an entry that is legal and sets nothing. */
enum { NO_EFFECT = 1 };

static int set_defaults(const struct section *section, void *owner, struct settings_store *store,
			struct error *error)
{
	for (const struct field *field = section->fields; field->key; field++) {
		struct assignment to = { field, (char *)owner + field->offset, store, NULL };
		const char *text = field->fallback;

		if (text &&
		    field->type->parse(&to, store_copy(store, text, strlen(text)), error) < 0)
			return -EINVAL;
	}
	return 0;
}

static int refuse_section(const struct entry *entry, struct error *error)
{
	const char *names[MOST_CHOICES];
	size_t count = 0;

	for (const struct section *section = config_sections; section->name; section++)
		names[count++] = section->name;
	const char *nearest = suggest_nearest(entry->section, names, count);

	if (nearest)
		return refuse_at(entry->origin, error, "unknown section [%s]; did you mean [%s]?",
				 entry->section, nearest);
	return refuse_at(entry->origin, error, "unknown section [%s]; lcdmuxd.conf(5) lists them",
			 entry->section);
}

static bool has_lines(const struct section *section)
{
	return section->kind == SECTION_LINES || section->kind == SECTION_SCREEN;
}

static bool takes_name(const struct section *section)
{
	return section->kind == SECTION_VALUE || section->kind == SECTION_SCREEN ||
	       section->kind == SECTION_ACTION;
}

static int refuse_key(const struct section *section, const struct entry *entry, struct error *error)
{
	const char *keys[MOST_CHOICES];
	size_t count = 0;

	if (has_lines(section))
		keys[count++] = "line1";
	for (const struct field *field = section->fields; field->key; field++)
		keys[count++] = field->key;
	const char *nearest = suggest_nearest(entry->key, keys, count);

	if (nearest)
		return refuse_at(entry->origin, error,
				 "unknown key '%s' in [%s]; did you mean '%s'?", entry->key,
				 section->name, nearest);
	for (const struct section *other = config_sections; other->name; other++) {
		if (section_field(other, entry->key))
			return refuse_at(entry->origin, error,
					 "unknown key '%s' in [%s]; does it belong in [%s]?",
					 entry->key, section->name, other->name);
	}
	return refuse_at(entry->origin, error,
			 "unknown key '%s' in [%s]; lcdmuxd.conf(5) lists them", entry->key,
			 section->name);
}

static const char *value_name_problem(const char *name)
{
	if (strlen(name) > LONGEST_NAME)
		return "a value's name is limited to 64 bytes";
	if (!*name || strpbrk(name, " \t{}:=!<>\"#;"))
		return "a value's name is one word without { } : = ! < > # ; or quotes";
	return NULL;
}

static void *open_value(struct settings *settings, const struct section *section,
			const struct entry *entry, struct error *error)
{
	const char *problem = value_name_problem(entry->label);

	if (problem || settings->value_count == MAX_CONFIG_VALUES) {
		error_write(error, "[value %s]: %s", entry->label,
			    problem ? problem : "a config is limited to 1024 values");
		return NULL;
	}
	char *name = store_copy(settings->store, entry->label, strlen(entry->label));

	for (char *at = name; *at; at++)
		*at = tolower((unsigned char)*at);
	struct value_settings *value = &settings->values[settings->value_count++];

	*value = (struct value_settings){ .name = name, .min = NAN, .max = NAN };
	return set_defaults(section, value, settings->store, error) < 0 ? NULL : value;
}

static void *open_screen(struct settings *settings, const struct section *section,
			 const struct entry *entry, struct error *error)
{
	const char *problem = screen_name_problem(entry->label);

	if (problem || settings->screen_count == MAX_CONFIG_SCREENS) {
		error_write(error, "[screen %s]: %s", entry->label,
			    problem ? problem : "a config is limited to 256 screens");
		return NULL;
	}
	struct screen_settings *screen = &settings->screens[settings->screen_count++];

	*screen = (struct screen_settings){ .name = entry->label };
	return set_defaults(section, screen, settings->store, error) < 0 ? NULL : screen;
}

static void *open_action(struct settings *settings, const struct section *section,
			 const struct entry *entry, struct error *error)
{
	if (!*entry->label || strlen(entry->label) > LONGEST_NAME) {
		error_write(error, "an action's name must be 1 to %d bytes long", LONGEST_NAME);
		return NULL;
	}
	if (settings->action_count == MAX_CONFIG_ACTIONS) {
		error_write(error, "[action %s]: a config is limited to %d actions", entry->label,
			    MAX_CONFIG_ACTIONS);
		return NULL;
	}
	struct action_settings *action = &settings->actions[settings->action_count++];

	*action = (struct action_settings){ .name = entry->label };
	return set_defaults(section, action, settings->store, error) < 0 ? NULL : action;
}

/* The struct that the entry's section fills, or NULL. Call it once for each section. */
static void *open_section(struct settings *settings, const struct section *section,
			  const struct entry *entry, struct error *error)
{
	bool labelled = takes_name(section);

	if (labelled != (entry->label != NULL)) {
		error_write(error,
			    labelled ? "[%s] needs a name after that word" : "[%s] takes no name",
			    section->name);
		return NULL;
	}
	if (section->kind == SECTION_VALUE)
		return open_value(settings, section, entry, error);
	if (section->kind == SECTION_SCREEN)
		return open_screen(settings, section, entry, error);
	if (section->kind == SECTION_ACTION)
		return open_action(settings, section, entry, error);
	return (char *)settings + section->offset;
}

static int set_field(const struct field *field, void *owner, const struct entry *entry,
		     struct settings_store *store, struct error *error)
{
	struct assignment to = { field, (char *)owner + field->offset, store,
				 entry->origin.line ? entry->origin.file : store->path };
	char *text = read_value(store, entry, field->type->syntax);

	if (!text)
		return refuse_at(entry->origin, error, "%s: the quote is not closed", field->key);
	if (!*text && (field->type != &type_text || field->flags & FIELD_SECRET))
		return 0;
	if (field->type->parse(&to, text, error) == 0)
		return 0;
	error_prefix(error, "%s: ", field->key);
	origin_blame(entry->origin, error);
	return -EINVAL;
}

/* N of "lineN", or 0. */
static unsigned long row_of(const char *key)
{
	if (strncasecmp(key, "line", 4) != 0 || key[4] < '1' || key[4] > '9')
		return 0;
	char *end;
	unsigned long row = strtoul(key + 4, &end, 10);

	return *end ? 0 : row;
}

static int set_row(struct line_settings *lines, const struct entry *entry,
		   struct settings_store *store, struct error *error)
{
	const struct field field = { .key = entry->key, .type = &type_text };
	unsigned long row = row_of(entry->key);

	if (row > MAX_TEMPLATE_LINES)
		return refuse_at(entry->origin, error, "%s is past the last row of any display",
				 entry->key);
	lines->count = MAX(lines->count, row);
	return set_field(&field, &lines->rows[row - 1], entry, store, error);
}

static int set_key(struct keypad_settings *keypad, const struct entry *entry,
		   struct settings_store *store, struct error *error)
{
	const struct field field = { .key = entry->key,
				     .type = &type_line,
				     .flags = FIELD_CAN_BE_OFF };
	struct key_line key = { .name = key_usual_name(entry->key) };
	size_t mark = store->block_count;

	if (strlen(key.name) > LONGEST_KEY_NAME)
		return refuse_at(entry->origin, error, "a key's name is limited to %d bytes",
				 LONGEST_KEY_NAME);
	if (!*key.name || strpbrk(key.name, " \t,\""))
		return refuse_at(entry->origin, error, "a key's name is one word, not '%s'",
				 key.name);
	if (keypad->count == MAX_KEYS)
		return refuse_at(entry->origin, error, "more than %d keys", MAX_KEYS);
	if (set_field(&field, &key.line, entry, store, error) < 0)
		return -EINVAL;
	if (!key.line) {
		store_rewind(store, mark);
		return NO_EFFECT;
	}
	keypad->keys[keypad->count++] = key;
	return 0;
}

/* `owners` has, by section_number, the structs of the sections that are open. */
static int apply_entry(struct settings *settings, const struct entry *entry, void **owners,
		       struct error *error)
{
	const struct section *section = section_find(entry->section);

	if (!section)
		return refuse_section(entry, error);
	if (!owners[entry->section_number])
		owners[entry->section_number] = open_section(settings, section, entry, error);
	void *owner = owners[entry->section_number];

	if (!owner) {
		origin_blame(entry->origin, error);
		return -EINVAL;
	}
	if (!entry->key)
		return NO_EFFECT;
	if (section->kind == SECTION_KEYS)
		return set_key(owner, entry, settings->store, error);
	if (has_lines(section) && row_of(entry->key))
		return set_row(section->kind == SECTION_LINES
				       ? owner
				       : &((struct screen_settings *)owner)->lines,
			       entry, settings->store, error);
	const struct field *field = section_field(section, entry->key);

	return field ? set_field(field, owner, entry, settings->store, error)
		     : refuse_key(section, entry, error);
}

static bool has_secret(const struct section *section)
{
	const struct field *field = section->fields;

	while (field->key && !(field->flags & FIELD_SECRET))
		field++;
	return field->key;
}

/*
 * "password: abc==" has its first '=' in the secret, and so has a line that holds only the secret.
 * What stands before it must not be quoted as an unknown key.
 */
static bool is_stray_text(const struct entry *entry)
{
	const struct section *section = section_find(entry->section);

	if (!entry->key || entry->verbatim || !section || section_field(section, entry->key) ||
	    row_of(entry->key))
		return false;
	if (section->kind == SECTION_KEYS)
		return strstr(entry->key, ": ");
	return strpbrk(entry->key, ":\"'") || *entry->value == '=' ||
	       (has_secret(section) && (strpbrk(entry->key, " \t") || !*entry->value));
}

/* Each is as if the config had [value NAME] with `system = NAME`, unless that name is taken. */
static int add_built_in_values(struct settings *settings, struct error *error)
{
	static const char *const names[BUILT_IN_VALUES] = { "cpu",  "memory",	   "disk",
							    "load", "temperature", "uptime" };
	const struct section *section = config_sections;

	while (section->kind != SECTION_VALUE)
		section++;
	for (size_t i = 0; i < BUILT_IN_VALUES; i++) {
		if (entries_find(&settings->store->entries, "value", names[i], NULL))
			continue;
		struct value_settings *value = &settings->values[settings->value_count++];

		*value = (struct value_settings){ .name = names[i],
						  .system = names[i],
						  .min = NAN,
						  .max = NAN,
						  .built_in = true };
		if (set_defaults(section, value, settings->store, error) < 0)
			return -EINVAL;
	}
	return 0;
}

static int refuse_repetition(const struct entry *first, const struct entry *later,
			     struct error *error)
{
	if (first->origin.file != later->origin.file)
		return refuse_at(later->origin, error, "the key '%s' is repeated: %s:%u has it too",
				 later->key, first->origin.file, first->origin.line);
	return refuse_at(later->origin, error, "the key '%s' is repeated: line %u has it too",
			 later->key, first->origin.line);
}

static int compare_names(const void *a, const void *b)
{
	const struct value_settings *const *first = a, *const *second = b;

	return strcmp((*first)->name, (*second)->name);
}

static void sort_values(struct settings *settings)
{
	const struct value_settings **sorted = xcalloc(settings->value_count, sizeof(*sorted));

	for (size_t i = 0; i < settings->value_count; i++)
		sorted[i] = &settings->values[i];
	qsort(sorted, settings->value_count, sizeof(*sorted), compare_names);
	settings->values_by_name = store_keep(settings->store, sorted);
}

/*
 * To save memory, only the first entry of each section and those that set something stay. A reload
 * holds three configs: that of the start, the one in use and the new one.
 */
static int apply_and_thin_out(struct settings *settings, void **owners, struct error *error)
{
	struct entries *entries = &settings->store->entries;
	size_t kept = 0;

	for (size_t i = 0; i < entries->count; i++) {
		const struct entry *entry = &entries->items[i];
		const struct entry *later = entry->repetition ? entry + entry->repetition : NULL;
		bool is_first = !owners[entry->section_number];

		if (is_stray_text(entry))
			return refuse_at(
				entry->origin, error,
				"expected 'key = value', with a key of [%s] and '=', not ':'",
				entry->section);
		/* A flag overrides anything, and our own sections override LCDd's. */
		if (later && !later->verbatim && !entry->verbatim)
			return refuse_repetition(entry, later, error);
		int result = later ? NO_EFFECT : apply_entry(settings, entry, owners, error);

		if (result < 0)
			return -EINVAL;
		if (is_first || result != NO_EFFECT)
			entries->items[kept++] = *entry;
	}
	entries_truncate(entries, kept);
	entries_link(entries);
	return 0;
}

int apply_entries(struct settings *settings, struct error *error)
{
	size_t sections = entries_link(&settings->store->entries);
	void **owners = store_keep(settings->store, xcalloc(sections, sizeof(*owners)));

	settings->values =
		xcalloc(MIN(sections + BUILT_IN_VALUES, MAX_VALUES), sizeof(*settings->values));
	settings->screens = xcalloc(MIN(sections, MAX_CONFIG_SCREENS), sizeof(*settings->screens));
	settings->actions = xcalloc(MIN(sections, MAX_CONFIG_ACTIONS), sizeof(*settings->actions));
	for (const struct section *section = config_sections; section->name; section++) {
		if (!takes_name(section) &&
		    set_defaults(section, (char *)settings + section->offset, settings->store,
				 error) < 0)
			return -EINVAL;
	}
	if (apply_and_thin_out(settings, owners, error) < 0 ||
	    add_built_in_values(settings, error) < 0)
		return -EINVAL;
	sort_values(settings);
	return 0;
}

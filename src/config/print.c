/* Settings -> text, by the schema. */
#include <string.h>

#include "config/check.h"
#include "config/load.h"
#include "config/schema.h"

static void print_value(const struct field *field, const void *owner, struct buffer *text)
{
	field->type->print(field, (const char *)owner + field->offset, text);
}

static void print_field(const struct field *field, const void *owner, struct buffer *text)
{
	struct buffer value = { 0 };

	print_value(field, owner, &value);
	if (value.length && field->flags & FIELD_SECRET)
		buffer_printf(text, "# %s is set, and not shown\n", field->key);
	else if (value.length)
		buffer_printf(text, "%s = %s\n", field->key, value.bytes);
	buffer_release(&value);
}

static void print_rows(const struct line_settings *lines, struct buffer *text)
{
	const struct field field = { .type = &type_text };

	for (size_t row = 0; row < lines->count; row++) {
		if (!lines->rows[row])
			continue;
		buffer_printf(text, "line%zu = ", row + 1);
		print_value(&field, &lines->rows[row], text);
		buffer_append_string(text, "\n");
	}
}

static void print_keys(const struct keypad_settings *keypad, struct buffer *text)
{
	for (const struct key_line *key = keypad->keys; key < keypad->keys + keypad->count; key++)
		print_field(&(struct field){ .key = key->name, .type = &type_line }, &key->line,
			    text);
}

static bool is_unused(const struct settings *settings, const char *section, const char *key)
{
	for (const struct key_name *name = settings->display.unused_keys; name && name->key;
	     name++) {
		if (same_string(name->section, section) && same_string(name->key, key))
			return true;
	}
	return false;
}

static void print_section(const struct settings *settings, const struct section *section,
			  const char *label, const void *owner, struct buffer *text)
{
	const char *quote =
		label && (strpbrk(label, " \"]") || strstr(label, "\xc2\xa0")) ? "\"" : "";

	buffer_printf(text, "%s[%s%s%s%s%s]\n", text->length ? "\n" : "", section->name,
		      label ? " " : "", quote, label ? label : "", quote);
	if (section->kind == SECTION_KEYS)
		print_keys(owner, text);
	if (section->kind == SECTION_LINES)
		print_rows(owner, text);
	if (section->kind == SECTION_SCREEN)
		print_rows(&((const struct screen_settings *)owner)->lines, text);
	for (const struct field *field = section->fields; field->key; field++) {
		if (is_unused(settings, section->name, field->key))
			continue;
		/* The included settings are printed too, and must not be read twice. */
		if (strcmp(field->key, "include") == 0)
			continue;
		/* Naming the menu key takes it from the clients, so its default stays unnamed. */
		if (strcmp(field->key, "menu_key") == 0 && !is_given(settings, "menu", "menu_key"))
			buffer_append_string(text, "# ");
		/* The plate's keys are read unless the file says otherwise. */
		if (owner == &settings->i2c && strcmp(field->key, "keys") == 0 &&
		    settings->i2c.is_plate && !settings->i2c.keys.count)
			buffer_append_string(text, "keys = none\n");
		print_field(field, owner, text);
	}
}

static bool is_in_use(const struct settings *settings, const struct section *section)
{
	const struct {
		const char *section;
		bool used;
	} optional[] = {
		{ "keys", settings->keypad.count },
		{ "keypad", settings->keypad.count || settings->i2c.keys.count ||
				    settings->evdev.devices.count },
		{ "evdev", settings->evdev.devices.count },
		{ "mqtt", settings->mqtt.broker.host },
		{ "web", settings->web.listen.count },
		{ "hello", settings->hello.count },
		{ "idle", settings->idle.count },
		{ "goodbye", settings->goodbye.count },
		{ "oled", settings->oled.pixels.rows },
	};

	if (is_given(settings, section->name, NULL))
		return true;
	if (section->kind == SECTION_DRIVER)
		return same_string(section->name, settings->display.section);
	for (size_t i = 0; i < ARRAY_SIZE(optional); i++) {
		if (strcmp(section->name, optional[i].section) == 0)
			return optional[i].used;
	}
	return true;
}

void settings_print(const struct settings *settings, struct buffer *text)
{
	for (const struct section *section = config_sections; section->name; section++) {
		if (section->kind == SECTION_VALUE) {
			for (size_t i = 0;
			     i < settings->value_count && !settings->values[i].built_in; i++)
				print_section(settings, section, settings->values[i].name,
					      &settings->values[i], text);
		} else if (section->kind == SECTION_SCREEN) {
			for (size_t i = 0; i < settings->screen_count; i++)
				print_section(settings, section, settings->screens[i].name,
					      &settings->screens[i], text);
		} else if (section->kind == SECTION_ACTION) {
			for (size_t i = 0; i < settings->action_count; i++)
				print_section(settings, section, settings->actions[i].name,
					      &settings->actions[i], text);
		} else if (is_in_use(settings, section)) {
			print_section(settings, section, NULL,
				      (const char *)settings + section->offset, text);
		}
	}
}

/* Releases both. */
static bool same_texts(struct buffer texts[2])
{
	bool same = strcmp(buffer_string(&texts[0]), buffer_string(&texts[1])) == 0;

	buffer_release(&texts[0]);
	buffer_release(&texts[1]);
	return same;
}

static bool same_lists(const struct string_list *a, const struct string_list *b)
{
	bool same = a->count == b->count;

	for (size_t i = 0; same && i < a->count; i++)
		same = same_string(a->items[i], b->items[i]);
	return same;
}

static bool same_values(const struct field *field, const void *a, const void *b)
{
	struct buffer texts[2] = { 0 };

	/* To print a long list takes longer than to parse it. */
	if (field->type->item)
		return same_lists(a, b);
	field->type->print(field, a, &texts[0]);
	field->type->print(field, b, &texts[1]);
	return same_texts(texts);
}

void settings_list_restart_keys(const struct settings *running, const struct settings *wanted,
				struct buffer *text)
{
	struct buffer texts[2] = { 0 };

	for (const struct section *section = config_sections; section->name; section++) {
		for (const struct field *field = section->fields; field->key; field++) {
			size_t offset = section->offset + field->offset;

			if (section->needs_restart ? field->flags & FIELD_RELOADS
						   : !(field->flags & FIELD_RESTART))
				continue;
			if (!same_values(field, (const char *)running + offset,
					 (const char *)wanted + offset))
				buffer_printf(text, "%s[%s] %s", text->length ? ", " : "",
					      section->name, field->key);
		}
	}
	print_keys(&running->keypad, &texts[0]);
	print_keys(&wanted->keypad, &texts[1]);
	if (!same_texts(texts))
		buffer_printf(text, "%s[keys]", text->length ? ", " : "");
}

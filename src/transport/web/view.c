#include "transport/web/view.h"

#include <stdlib.h>
#include <string.h>

#include "base/span.h"
#include "base/utf8.h"
#include "commands/report.h"
#include "commands/snapshot.h"

static json_t *row_text(const struct picture_cell *cells, unsigned columns)
{
	struct buffer text = { 0 };

	for (unsigned i = 0; i < columns; i++) {
		uint32_t character = cells[i].character;

		buffer_append_utf8(&text, is_control_character(character) ? ' ' : character);
	}
	return json_take_string(&text);
}

static json_t *row_dots(const struct picture_cell *cells, unsigned columns)
{
	struct buffer text = { 0 };

	for (unsigned i = 0; i < columns; i++) {
		for (unsigned y = 0; y < CELL_HEIGHT; y++) {
			char digits[] = { "01"[cells[i].dots[y] >> 4 & 1],
					  "0123456789abcdef"[cells[i].dots[y] & 0xf] };

			buffer_append(&text, digits, sizeof(digits));
		}
	}
	return json_take_string(&text);
}

static json_t *view_of_color(uint32_t color)
{
	return json_sprintf("#%06x", (unsigned)color);
}

static json_t *view_of_cursor(const struct cursor *cursor)
{
	if (cursor->style == CURSOR_OFF)
		return json_null();
	return json_pack("{s:i, s:i, s:b, s:b}", "column", (int)cursor->column, "row",
			 (int)cursor->row, "underline", cursor->style != CURSOR_BLOCK, "block",
			 cursor->style != CURSOR_UNDERLINE);
}

json_t *view_of_glass(const struct picture *picture)
{
	if (picture->width)
		return json_pack("{s:i, s:i, s:i}", "width", (int)picture->width, "height",
				 (int)picture->height, "light", (int)picture->light_percent);

	struct palette palette = picture_palette(picture);
	json_t *lines = json_array(), *dots = json_array();

	for (unsigned row = 0; row < picture->rows; row++) {
		const struct picture_cell *cells = &picture->cells[row * picture->columns];

		json_array_append_new(lines, row_text(cells, picture->columns));
		json_array_append_new(dots, row_dots(cells, picture->columns));
	}
	return json_pack("{s:i, s:i, s:i, s:o, s:o, s:o, s:{s:o, s:o, s:o}}", "columns",
			 (int)picture->columns, "rows", (int)picture->rows, "light",
			 (int)picture->light_percent, "lines", lines, "dots", dots, "cursor",
			 view_of_cursor(&picture->cursor), "colors", "glass",
			 view_of_color(palette.glass), "off", view_of_color(palette.dot_off), "on",
			 view_of_color(palette.dot_on));
}

/* A config can name 300,000 keys, which as jansson's values would take 30 MiB. */
struct key_writer {
	struct buffer *text;
	const char **written; /* a hash table that is never full */
	size_t slots;
};

static void write_key(struct buffer *text, const char *name)
{
	buffer_append_string(text, "\"");
	for (const char *end; *name; name = end + (*end != '\0')) {
		for (end = name; (uint8_t)*end >= ' ' && *end != '"' && *end != '\\';)
			end++;
		char escape[] = {
			'\\', 'u', '0', '0', '0' + (*end >> 4), "0123456789abcdef"[*end & 0xf]
		};

		buffer_append(text, name, end - name);
		if (*end)
			buffer_append(text, escape, sizeof(escape));
	}
	buffer_append_string(text, "\",");
}

static void add_keys(struct key_writer *writer, const char *const *names, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		struct span name = span_of(names[i] ? names[i] : "");
		size_t slot = span_hash(name) % writer->slots;

		if (!names[i] || utf8_valid_length(name.bytes, name.length) < name.length)
			continue;
		while (writer->written[slot] && strcmp(writer->written[slot], names[i]) != 0)
			slot = (slot + 1) % writer->slots;
		if (!writer->written[slot])
			write_key(writer->text, writer->written[slot] = names[i]);
	}
}

/* Each name once, with a comma after it. */
static void write_keys(const struct settings *settings, struct buffer *text)
{
	const struct menu_settings *menu = &settings->menu;
	const struct string_list *pause = &settings->rotation.pause_keys,
				 *plate = &settings->i2c.keys;
	const char *const usual[] = {
		"Left",		"Up",	      "Down",	      "Right",
		"Enter",	"Escape",     menu->menu_key, menu->enter_key,
		menu->left_key, menu->up_key, menu->down_key, menu->right_key,
	};
	size_t slots = (ARRAY_SIZE(usual) + pause->count + plate->count + MAX_KEYS) * 3 / 2;
	struct key_writer writer = { text, xcalloc(slots, sizeof(*writer.written)), slots };

	add_keys(&writer, usual, ARRAY_SIZE(usual));
	add_keys(&writer, pause->items, pause->count);
	add_keys(&writer, plate->items, plate->count);
	for (size_t i = 0; i < settings->keypad.count; i++)
		add_keys(&writer, &settings->keypad.keys[i].name, 1);
	free(writer.written);
}

static json_t *view_of_broker(const struct mqtt_settings *mqtt)
{
	if (!mqtt->broker.host)
		return json_null();
	return json_pack("{s:s, s:i, s:b, s:s?, s:b, s:s?, s:s?, s:s?}", "host", mqtt->broker.host,
			 "port", (int)mqtt->broker.port, "tls", mqtt->broker.tls, "username",
			 mqtt->username, "has_password", mqtt->password != NULL, "ca_file",
			 mqtt->ca_file, "cert_file", mqtt->cert_file, "key_file", mqtt->key_file);
}

char *view_of_setup(const struct settings *settings, const struct status *status)
{
	char *rest = json_take_text(
		json_pack("{s:s, s:s?, s:b, s:b, s:s, s:o?}", "name", settings->mqtt.name, "module",
			  settings->display.module, "has_backlight", status->has_backlight,
			  "dimmable", status->dimmable, "topic", settings->mqtt.topic, "broker",
			  view_of_broker(&settings->mqtt)));
	struct buffer text = { 0 };

	/* It is "null" if a setting is not UTF-8. */
	if (*rest != '{')
		return rest;
	buffer_append_string(&text, "{\"keys\":[");
	write_keys(settings, &text);
	text.bytes[text.length - 1] = ']';
	*rest = ',';
	buffer_append_string(&text, rest);
	free(rest);
	return buffer_take(&text);
}

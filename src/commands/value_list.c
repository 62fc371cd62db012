#include "commands/value_list.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "base/buffer.h"
#include "base/utf8.h"

/* With these, the list of a thousand values stays within a few megabytes. */
enum { LONGEST_RESULT = 256, LONGEST_TEXT = 512 };
enum { LONGEST_ESCAPE = sizeof("\\\\xff") - 1 };

struct entry {
	const struct value_settings *settings;
	struct value_origin origin;
	struct value_story story;
	const char *result;
	enum broker_state broker;
	uint64_t now_us;
};

static bool is_unseen(uint32_t character)
{
	if (character < 0x80)
		return character < ' ' || character == 0x7f;
	utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)character);

	return category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_CF ||
	       category == UTF8PROC_CATEGORY_ZL || category == UTF8PROC_CATEGORY_ZP;
}

/* Writes JSON's form of an escape, so with its backslashes doubled, and returns the end. */
static char *put_escape(char *out, uint8_t byte)
{
	static const char digits[] = "0123456789abcdef";
	static const char letters[UINT8_MAX + 1] = { ['\n'] = 'n', ['\r'] = 'r', ['\t'] = 't' };

	*out++ = '\\';
	*out++ = '\\';
	if (byte == '\\')
		return mempcpy(out, "\\\\", 2);
	if (letters[byte])
		return mempcpy(out, &letters[byte], 1);
	return mempcpy(out, (char[]){ 'x', digits[byte >> 4], digits[byte & 15] }, 3);
}

/*
 * A JSON string, with escapes for what cannot be seen or is not UTF-8. `exact` doubles each
 * backslash too. Jansson would take ten times as long, which tells with a thousand values.
 */
static void add_visible(struct buffer *json, struct span start, size_t whole_length, bool exact)
{
	bool is_cut = start.length < whole_length;
	char chunk[512], *out = chunk;

	*out++ = '"';
	for (size_t at = 0, length; at < start.length; at += length) {
		uint32_t character = (uint8_t)start.bytes[at];

		length = character < 0x80
				 ? 1
				 : utf8_decode(start.bytes + at, start.length - at, &character);
		/* Half a character at the cut is no fault of the input. */
		if (!length && is_cut && start.length - at < UTF8_MAX_BYTES)
			break;
		if (!length || is_unseen(character) || (exact && character == '\\')) {
			out = put_escape(out, start.bytes[at]);
			length = 1;
		} else {
			if (character == '"' || character == '\\')
				*out++ = '\\';
			for (size_t i = 0; i < length; i++)
				*out++ = start.bytes[at + i];
		}
		if (out > chunk + sizeof(chunk) - LONGEST_ESCAPE) {
			buffer_append(json, chunk, out - chunk);
			out = chunk;
		}
	}
	buffer_append(json, chunk, out - chunk);
	buffer_append_string(json, is_cut ? "…\"" : "\"");
}

/* `key` is the JSON that comes before the text, here and below. */
static void add_text(struct buffer *json, const char *key, const char *text, size_t limit)
{
	size_t length = text ? strnlen(text, limit + 1) : 0;

	buffer_append_string(json, key);
	if (text)
		add_visible(json, (struct span){ text, MIN(length, limit) }, length, false);
	else
		buffer_append_string(json, "null");
}

static void add_number(struct buffer *json, const char *key, uint64_t number, bool is_known)
{
	char digits[24] = "null";

	if (is_known)
		snprintf(digits, sizeof(digits), "%llu", (unsigned long long)number);
	buffer_append_string(json, key);
	buffer_append_string(json, digits);
}

static void add_age(struct buffer *json, const struct entry *entry, uint64_t then_us)
{
	add_number(json, ",\"age\":", (entry->now_us - then_us) / SECOND_US, then_us != NEVER);
}

/* Takes out the command line, and the command's own words, which follow a colon. */
static void withhold_command(const char *command, struct error *error)
{
	char *quoted = xasprintf("'%.200s'", command), *found = strstr(error->text, quoted);
	const struct error whole = *error;
	int before = (int)strcspn(whole.text, ":");

	if (found) {
		before = (int)(found - error->text);
		error_write(error, "%.*sthe command%s", before, whole.text,
			    whole.text + before + strlen(quoted));
	} else if (whole.text[before] &&
		   span_take(&(struct span){ whole.text, before }, "the command")) {
		error_write(error, "%.*s; 'lcdmuxctl values' has its message", before, whole.text);
	}
	free(quoted);
}

/* On a topic that many share, the last error is that of a message for another, and hides this. */
static bool has_gone_stale(const struct entry *entry)
{
	return entry->settings->topic && entry->settings->stale_us &&
	       entry->story.reading_us != NEVER &&
	       entry->now_us - entry->story.reading_us >= entry->settings->stale_us;
}

static const char *state_of(const struct entry *entry)
{
	if (entry->origin.paused)
		return "paused";
	if (entry->result)
		return "ok";
	if (has_gone_stale(entry))
		return "stale";
	return entry->story.error ? "missing" : "waiting";
}

static const char *cause_of(const struct entry *entry)
{
	if (entry->origin.paused)
		return "it is not being read, because nothing on show needs it";
	if (entry->result)
		return NULL;
	if (has_gone_stale(entry))
		return "the reading has gone stale";
	if (entry->story.error)
		return entry->story.error;
	return entry->settings->topic ? "no message has come yet" : "the first read is under way";
}

static const char *broker_remark(const struct entry *entry)
{
	if (!entry->settings->topic)
		return NULL;
	if (entry->broker == BROKER_OFF)
		return "[mqtt] names no broker";
	if (entry->broker == BROKER_CONNECTING)
		return "the broker is not connected";
	if (entry->story.input_us == NEVER)
		return "the broker is connected, so check the topic, or publish it retained";
	return NULL;
}

static void add_note(struct buffer *json, const struct entry *entry)
{
	const char *cause = cause_of(entry), *remark = broker_remark(entry);
	const char *note = cause ? cause : remark;
	struct error both;

	if (cause && remark) {
		error_write(&both, "%.400s; %s", cause, remark);
		note = both.text;
	}
	add_text(json, ",\"note\":", note, LONGEST_TEXT);
}

static void add_source(struct buffer *json, const struct entry *entry)
{
	const struct value_settings *settings = entry->settings;

	add_text(json, ",\"source\":{\"kind\":", entry->origin.key, LONGEST_TEXT);
	add_text(json, ",\"text\":", entry->origin.text, LONGEST_TEXT);
	add_text(json, ",\"where\":", settings->where, LONGEST_TEXT);
	add_text(json, ",\"json\":", settings->json, LONGEST_TEXT);
	add_number(json, ",\"field\":", settings->field, settings->field != 0);
	buffer_append_string(json, "}");
}

static void add_input(struct buffer *json, const struct entry *entry)
{
	const struct value_story *story = &entry->story;

	if (story->input_us == NEVER) {
		buffer_append_string(json, ",\"input\":null");
		return;
	}
	buffer_append_string(json, ",\"input\":{\"text\":");
	add_visible(json, story->input, story->input_length, true);
	add_number(json, ",\"bytes\":", story->input_length, true);
	add_age(json, entry, story->input_us);
	buffer_append_string(json, "}");
}

static void add_error(struct buffer *json, const struct entry *entry)
{
	const struct value_story *story = &entry->story;

	if (!story->error) {
		buffer_append_string(json, ",\"error\":null");
		return;
	}
	bool is_past = entry->result && story->error_us < story->reading_us;

	add_text(json, ",\"error\":{\"text\":", story->error, LONGEST_TEXT);
	add_age(json, entry, story->error_us);
	buffer_append_string(json, is_past ? ",\"past\":true}" : ",\"past\":false}");
}

static void add_entry(struct buffer *json, struct entry entry, enum command_lines command_lines)
{
	struct error error;

	if (entry.settings->command && command_lines == COMMAND_LINES_WITHHELD) {
		entry.origin.text = NULL;
		if (entry.story.error) {
			error_write(&error, "%s", entry.story.error);
			withhold_command(entry.settings->command, &error);
			entry.story.error = error.text;
		}
	}
	add_text(json, "{\"name\":", entry.settings->name, LONGEST_TEXT);
	add_text(json, ",\"state\":", state_of(&entry), LONGEST_TEXT);
	add_text(json, ",\"result\":", entry.result, LONGEST_RESULT);
	add_age(json, &entry, entry.story.reading_us);
	add_note(json, &entry);
	add_source(json, &entry);
	add_input(json, &entry);
	add_error(json, &entry);
	buffer_append_string(json, "}");
}

char *value_list_to_json(const struct values *values, enum broker_state broker,
			 enum command_lines command_lines, uint64_t now_us)
{
	struct buffer text = { 0 };
	const char *comma = "";

	buffer_append_string(&text, "{\"values\":[");
	for (size_t i = 0; i < values_table(values)->settings->value_count; i++) {
		const struct value *value = values_at(values, i);
		const struct entry entry = { value_settings(value),
					     values_origin(values, i),
					     value_story(value),
					     value_reading(value).text,
					     broker,
					     now_us };

		if (!entry.origin.used)
			continue;
		buffer_append_string(&text, comma);
		add_entry(&text, entry, command_lines);
		comma = ",";
	}
	buffer_append_string(&text, "]}");
	return buffer_take(&text);
}

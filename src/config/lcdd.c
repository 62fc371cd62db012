/* Reads an LCDd.conf, and translates its [server] and [menu]. */
#include "config/lcdd.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/schema.h"
#include "config/stages.h"

bool lcdd_recognise(const struct entries *entries)
{
	return entries_find(entries, "server", NULL, NULL) ||
	       entries_find(entries, "hd44780", NULL, NULL);
}

/* A quoted value has backslash escapes; any other ends at a comment. */
static const char *unescape(struct settings_store *store, const char *raw)
{
	raw += strspn(raw, " \t");
	if (*raw != '"')
		return unquote(store_copy(store, raw, strcspn(raw, "#;")));
	char *text = store_copy(store, raw, strlen(raw)), *to = text;

	for (raw++; *raw && *raw != '"'; raw++) {
		bool escaped = *raw == '\\' && raw[1];

		raw += escaped;
		*to++ = escaped && strchr("nrt", *raw) ? ' ' : *raw;
	}
	*to = '\0';
	return text;
}

struct lcdd_value lcdd_take(struct translation *translation, const char *section, const char *key,
			    const char *fallback)
{
	const struct entry *heading = entries_find(&translation->theirs, section, NULL, NULL);

	for (size_t i = 0; i < translation->theirs.count; i++) {
		const struct entry *entry = &translation->theirs.items[i];

		if (translation->used[i] || !entry->key || strcasecmp(entry->key, key) != 0 ||
		    !entry_is_in(entry, section, NULL))
			continue;
		translation->used[i] = true;
		return (struct lcdd_value){ key, unescape(translation->store, entry->value),
					    entry->origin, true };
	}
	return (struct lcdd_value){ key, fallback,
				    (heading ? heading : translation->theirs.items)->origin,
				    false };
}

void lcdd_refuse(struct translation *translation, struct lcdd_value value, const char *reason)
{
	if (translation->failed)
		return;
	translation->failed = true;
	if (value.text)
		error_write(translation->error, "%s=%s%s: %s", value.key, value.text,
			    value.given ? "" : " (LCDd's default)", reason);
	else
		error_write(translation->error, "%s is missing: %s", value.key, reason);
	origin_blame(value.origin, translation->error);
}

bool lcdd_bool(struct translation *translation, struct lcdd_value value)
{
	bool truth;

	if (!parse_bool(value.text, &truth))
		lcdd_refuse(translation, value, "expected yes or no");
	return truth;
}

long lcdd_integer(struct translation *translation, struct lcdd_value value)
{
	char *end = NULL;
	long number = value.text ? strtol(value.text, &end, 0) : 0;

	if (!value.text || end == value.text || *end || number < 0 || number > INT32_MAX) {
		lcdd_refuse(translation, value, "expected a whole number");
		return 0;
	}
	return number;
}

void lcdd_give(struct translation *translation, struct lcdd_value from, const char *section,
	       const char *key, const char *format, ...)
{
	struct settings_store *store = translation->store;
	char text[1024];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	entries_add(&store->entries, (struct entry){ .section = section,
						     .key = store_copy(store, key, strlen(key)),
						     .value = store_copy(store, text, strlen(text)),
						     .verbatim = true,
						     .origin = from.origin });
}

/* Keys whose values we read as LCDd does. */
static void translate_plain_keys(struct translation *translation)
{
	static const struct {
		const char *section, *key, *fallback, *our_section, *our_key;
	} keys[] = {
		{ "server", "User", "nobody", "daemon", "user" },
		{ "server", "ReportToSyslog", "no", "daemon", "syslog" },
		{ "server", "AutoRotate", "on", "rotation", "automatic" },
		{ "server", "ToggleRotateKey", "Enter", "rotation", "pause_keys" },
		{ "server", "PrevScreenKey", "Left", "rotation", "previous_keys" },
		{ "server", "NextScreenKey", "Right", "rotation", "next_keys" },
		{ "server", "Backlight", "open", "lcdproc", "backlight" },
		{ "server", "Heartbeat", "open", "lcdproc", "heartbeat" },
		{ "menu", "MenuKey", "none", "menu", "menu_key" },
		{ "menu", "EnterKey", "none", "menu", "enter_key" },
		{ "menu", "UpKey", "none", "menu", "up_key" },
		{ "menu", "DownKey", "none", "menu", "down_key" },
		{ "menu", "LeftKey", "none", "menu", "left_key" },
		{ "menu", "RightKey", "none", "menu", "right_key" },
		{ "menu", "PermissiveGoto", "no", "menu", "permissive_goto" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		struct lcdd_value value =
			lcdd_take(translation, keys[i].section, keys[i].key, keys[i].fallback);

		lcdd_give(translation, value, keys[i].our_section, keys[i].our_key, "%s",
			  value.text);
	}
}

const char *lcdd_log_level(long report_level)
{
	static const char *const levels[] = {
		"error", "error", "warning", "info", "info", "debug"
	};

	return levels[MIN(MAX(report_level, 0), 5)];
}

static void translate_numbers(struct translation *translation)
{
	struct lcdd_value bind = lcdd_take(translation, "server", "Bind", "127.0.0.1");
	struct lcdd_value port = lcdd_take(translation, "server", "Port", "13666");
	struct lcdd_value wait = lcdd_take(translation, "server", "WaitTime", "4");
	struct lcdd_value level = lcdd_take(translation, "server", "ReportLevel", "2");
	struct lcdd_value speed = lcdd_take(translation, "server", "TitleSpeed", "10");
	struct lcdd_value tick = lcdd_take(translation, "server", "FrameInterval", "125000");
	long title_speed = lcdd_integer(translation, speed);
	char *end;
	double seconds = strtod(wait.text, &end);

	/* Clients that look up "localhost" may try ::1 alone. */
	lcdd_give(translation, bind.given ? bind : port, "lcdproc", "listen",
		  strchr(bind.text, ':') ? "[%s]:%ld" : "%s:%ld",
		  strcmp(bind.text, "127.0.0.1") == 0 ? "localhost" : bind.text,
		  lcdd_integer(translation, port));
	if (end == wait.text || *end)
		lcdd_refuse(translation, wait, "expected a number of seconds");
	lcdd_give(translation, wait, "rotation", "duration", "%.3f", MAX(seconds, 2));
	lcdd_give(translation, level, "daemon", "log_level", "%s",
		  lcdd_log_level(lcdd_integer(translation, level)));
	lcdd_give(translation, speed, "lcdproc", "title_speed", "%ld", MIN(title_speed, 10));
	lcdd_give(translation, tick, "lcdproc", "tick", "%ldus", lcdd_integer(translation, tick));
}

/* LCDd drops the rows that do not fit; here they are left for the warning. */
static void translate_rows(struct translation *translation, const char *key, const char *section)
{
	const struct entry *size =
		entries_find(&translation->store->entries, "display", NULL, "size");
	const char *times = size ? strpbrk(size->value, "xX") : NULL;
	long rows = times ? strtol(times + 1, NULL, 10) : 0;

	for (int row = 1; row <= MIN(rows, 4); row++) {
		struct lcdd_value value = lcdd_take(translation, "server", key, NULL);
		char our_key[16];

		snprintf(our_key, sizeof(our_key), "line%d", row);
		if (value.given)
			lcdd_give(translation, value, section, our_key, "%s", value.text);
	}
}

static void translate_behaviour(struct translation *translation)
{
	struct lcdd_value screen = lcdd_take(translation, "server", "ServerScreen", "no");
	struct lcdd_value foreground = lcdd_take(translation, "server", "Foreground", "yes");

	if (strcasecmp(screen.text, "blank") == 0)
		lcdd_give(translation, screen, "idle", "line1", "%s", "");
	else if (lcdd_bool(translation, screen))
		store_warn(
			translation->store, screen.origin,
			"ServerScreen=%s has no effect: the idle screen shows only when no other does",
			screen.text);
	if (!lcdd_bool(translation, foreground))
		store_warn(translation->store, foreground.origin,
			   "Foreground=%s has no effect: lcdmuxd stays in the foreground",
			   foreground.text);
}

static void check_drivers(struct translation *translation, const char *flag, bool matters)
{
	struct lcdd_value driver = lcdd_take(translation, "server", "Driver", "curses");

	if (flag)
		driver = (struct lcdd_value){ "Driver", flag, { "-d", 0 }, true };
	do {
		if (matters && strcasecmp(driver.text, "hd44780") != 0)
			lcdd_refuse(
				translation, driver,
				"of LCDd's drivers lcdmuxd has only hd44780 (-o display.driver=virtual runs without a display)");
		matters = matters && !flag;
		driver = lcdd_take(translation, "server", "Driver", NULL);
	} while (driver.given);
}

static void warn_of_unused_keys(struct translation *translation, bool with_display)
{
	for (size_t i = 0; i < translation->theirs.count; i++) {
		const struct entry *entry = &translation->theirs.items[i];

		if (entry->key && !translation->used[i] &&
		    (entry_is_in(entry, "server", NULL) || entry_is_in(entry, "menu", NULL) ||
		     (with_display && entry_is_in(entry, "hd44780", NULL))))
			store_warn(translation->store, entry->origin, "%s has no effect in lcdmuxd",
				   entry->key);
	}
}

/* Our own sections may be added to an LCDd.conf. LCDd has drivers named like none of these. */
static void keep_our_sections(struct translation *translation)
{
	for (size_t i = 0; i < translation->theirs.count; i++) {
		const struct entry *entry = &translation->theirs.items[i];

		if (section_find(entry->section) && !entry_is_in(entry, "menu", NULL))
			entries_add(&translation->store->entries, *entry);
	}
}

int lcdd_translate(struct settings_store *store, const char *driver, bool keeps_display,
		   struct error *error)
{
	struct translation translation = {
		.store = store,
		.theirs = store->entries,
		.used = xcalloc(store->entries.count, sizeof(bool)),
		.error = error,
	};

	store->entries = (struct entries){ 0 };
	check_drivers(&translation, driver, keeps_display);
	lcdd_translate_hd44780(&translation, keeps_display);
	translate_plain_keys(&translation);
	translate_numbers(&translation);
	translate_rows(&translation, "Hello", "hello");
	translate_rows(&translation, "GoodBye", "goodbye");
	if (!translation.failed) {
		translate_behaviour(&translation);
		warn_of_unused_keys(&translation, keeps_display);
	}
	keep_our_sections(&translation);
	free(translation.theirs.items);
	free(translation.used);
	return translation.failed ? -EINVAL : 0;
}

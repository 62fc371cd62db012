/* Reads an LCDd.conf, and translates its [server] and [menu]. */
#include "config/lcdd/lcdd.h"

#include <arpa/inet.h>
#include <math.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/load.h"
#include "config/schema.h"
#include "config/steps.h"

enum { LEAST_WAIT_S = 2, LONGEST_WAIT_S = 366 * 86400 };
enum { MOST_DRIVERS = 16 }; /* each costs a pass over the file; further ones get a warning */
enum { USUAL_PORT = 13666 };
enum { SPARE_PORT = 13667 }; /* for LCDd, so that its clients find lcdmuxd on the usual one */
enum { SHORTEST_TICK_US = 10000, LONGEST_TICK_US = 10000000 };

bool lcdd_recognise(const struct entries *entries)
{
	return entries_find(entries, "server", NULL, NULL) ||
	       entries_find(entries, "hd44780", NULL, NULL);
}

/* The keys that are ours under another name. */
static void translate_plain_keys(struct translation *translation)
{
	static const struct plain_key {
		const char *section, *key, *fallback, *our_section, *our_key;
	} keys[] = {
		{ "server", "ToggleRotateKey", "Enter", "rotation", "pause_keys" },
		{ "server", "PrevScreenKey", "Left", "rotation", "previous_keys" },
		{ "server", "NextScreenKey", "Right", "rotation", "next_keys" },
		{ "menu", "MenuKey", "none", "menu", "menu_key" },
		{ "menu", "EnterKey", "none", "menu", "enter_key" },
		{ "menu", "UpKey", "none", "menu", "up_key" },
		{ "menu", "DownKey", "none", "menu", "down_key" },
		{ "menu", "LeftKey", "none", "menu", "left_key" },
		{ "menu", "RightKey", "none", "menu", "right_key" },
		{ "server", "ReportToSyslog", "no", "daemon", "syslog" },
		{ "server", "AutoRotate", "on", "rotation", "automatic" },
		{ "menu", "PermissiveGoto", "no", "menu", "permissive_goto" },
	};

	for (const struct plain_key *key = keys; key < keys + ARRAY_SIZE(keys); key++) {
		struct lcdd_value value =
			lcdd_take(translation, key->section, key->key, key->fallback);
		const struct field *ours =
			section_field(section_find(key->our_section), key->our_key);

		if (ours->type == &type_bool)
			value.text = lcdd_bool(value) ? "yes" : "no";
		lcdd_add_entry(value, key->our_section, key->our_key, "%s",
			       *value.text ? value.text : "none");
	}
}

static void translate_overrides(struct translation *translation)
{
	static const char *const words[] = { "off", "on", "open" };
	struct lcdd_value heart = lcdd_take(translation, "server", "Heartbeat", "open");
	struct lcdd_value light = lcdd_take(translation, "server", "Backlight", "open");
	enum lcdd_state lit = lcdd_tristate(light, "open");

	lcdd_add_entry(heart, "lcdproc", "heartbeat", "%s", words[lcdd_tristate(heart, "open")]);
	lcdd_add_entry(light, "lcdproc", "backlight", "%s", words[lit]);
	/* LCDd's own screen is dark too. */
	if (lit == LCDD_NO)
		lcdd_add_entry(light, "backlight", "brightness", "0");
}

/* For a user that does not exist, LCDd stays root. */
static void translate_user(struct translation *translation)
{
	struct lcdd_value user = lcdd_take(translation, "server", "User", "nobody");

	if (user.given && !getpwnam(user.text))
		user.text = lcdd_fall_back(user, "no such user");
	lcdd_add_entry(user, "daemon", "user", "%s", user.text);
}

/* For what is no address, LCDd opens its port to every network. */
static void translate_address(struct translation *translation)
{
	struct lcdd_value bind = lcdd_take(translation, "server", "Bind", "127.0.0.1");
	struct lcdd_value port = lcdd_take(translation, "server", "Port", "13666");
	char host[INET6_ADDRSTRLEN] = "localhost";
	struct address_list trial = { 0 };
	struct in_addr address;
	struct error ignored;

	if (inet_aton(bind.text, &address))
		bind.text = inet_ntop(AF_INET, &address, host, sizeof(host));
	else if (!*bind.text ||
		 (!strchr(bind.text, ',') && address_list_add(&trial, bind.text, 1, &ignored) < 0))
		bind.text = lcdd_fall_back(bind, "expected an address");
	/* Clients that look up "localhost" may try ::1 alone. */
	lcdd_add_entry(bind.given ? bind : port, "lcdproc", "listen",
		       strchr(bind.text, ':') ? "[%s]:%ld" : "%s:%ld",
		       strcmp(bind.text, "127.0.0.1") == 0 ? "localhost" : bind.text,
		       lcdd_integer(port));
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
	struct lcdd_value wait = lcdd_take(translation, "server", "WaitTime", "4");
	struct lcdd_value level = lcdd_take(translation, "server", "ReportLevel", "2");
	struct lcdd_value speed = lcdd_take(translation, "server", "TitleSpeed", "10");
	struct lcdd_value tick = lcdd_take(translation, "server", "FrameInterval", "125000");
	char *end;
	double seconds = strtod(wait.text, &end);

	if (*end || seconds == 0 || !isfinite(seconds))
		seconds = strtod(lcdd_fall_back(wait, "expected 2 or more seconds"), NULL);
	lcdd_add_entry(wait, "rotation", "duration", "%.3f",
		       MIN(MAX(seconds, LEAST_WAIT_S), LONGEST_WAIT_S));
	lcdd_add_entry(level, "daemon", "log_level", "%s", lcdd_log_level(lcdd_integer(level)));
	lcdd_add_entry(speed, "lcdproc", "title_speed", "%ld", lcdd_bounded(speed, 0, 10));
	lcdd_add_entry(tick, "lcdproc", "tick", "%ldus",
		       lcdd_bounded(tick, SHORTEST_TICK_US, LONGEST_TICK_US));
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
			lcdd_add_entry(value, section, our_key, "%s", value.text);
	}
}

static void translate_behaviour(struct translation *translation)
{
	struct lcdd_value screen = lcdd_take(translation, "server", "ServerScreen", "no");
	struct lcdd_value foreground = lcdd_take(translation, "server", "Foreground", "yes");
	enum lcdd_state shown = lcdd_tristate(screen, "blank");

	if (shown == LCDD_THIRD)
		lcdd_add_entry(screen, "idle", "line1", "%s", "");
	else if (shown == LCDD_YES)
		store_warn(
			translation->store, screen.origin,
			"ServerScreen=%s has no effect: the idle screen shows only when no other does",
			screen.text);
	if (!lcdd_bool(foreground))
		store_warn(translation->store, foreground.origin,
			   "Foreground=%s has no effect: lcdmuxd stays in the foreground",
			   foreground.text);
}

/* A driver has the name of its section, where File may name its module. */
static bool is_hd44780(struct translation *translation, const char *driver)
{
	const char *file = lcdd_take(translation, driver, "File", "").text;

	return strcasecmp(driver, "hd44780") == 0 || strstr(file, "hd44780");
}

static bool is_linux_input(const struct translation *translation, const char *driver)
{
	const struct entry *file = entries_find(&translation->theirs, driver, NULL, "File");

	return strcasecmp(driver, "linux_input") == 0 ||
	       (file && strstr(file->value, "linux_input"));
}

static bool only_reads_keys(const char *driver)
{
	static const struct keyword drivers[] = {
		{ "irman", 0 }, { "joy", 0 }, { "linux_input", 0 }, { "lirc", 0 }, { NULL, 0 },
	};

	return keyword_find(drivers, driver);
}

/*
 * LCDd runs if any one of its drivers has a display, whose name is returned. `flag` replaces the
 * file's drivers.
 */
static const char *choose_driver(struct translation *translation, const char *flag, bool matters)
{
	struct lcdd_value drivers[MOST_DRIVERS];
	size_t count = 0, chosen = 0, blamed = 0;

	while (count < MOST_DRIVERS &&
	       (drivers[count] = lcdd_take(translation, "server", "Driver", "curses")).given)
		count++;
	if (flag)
		*drivers =
			(struct lcdd_value){ translation, "Driver", flag, NULL, { "-d", 0 }, true };
	count = flag ? 1 : MAX(count, 1);
	while (chosen < count && !is_hd44780(translation, drivers[chosen].text))
		chosen++;
	while (blamed + 1 < count && only_reads_keys(drivers[blamed].text))
		blamed++;
	if (chosen < count)
		translation->driver = drivers[chosen].text;
	else if (matters)
		lcdd_refuse(
			drivers[blamed],
			"of LCDd's drivers lcdmuxd has only hd44780 (-o display.driver=virtual runs without a display)");
	for (size_t i = 0; matters && i < count; i++) {
		if (!translation->input_driver && is_linux_input(translation, drivers[i].text))
			translation->input_driver = drivers[i].text;
		else if (i != chosen)
			lcdd_warn(
				drivers[i],
				only_reads_keys(drivers[i].text)
					? "left out, so its keys do nothing; lcdmuxd reads keys from [keys] and [evdev]"
					: "left out, since lcdmuxd drives one hd44780 display");
	}
	return drivers[chosen < count ? chosen : blamed].text;
}

/* The Size of some drivers is in pixels, and their defaults differ. The driver's log tells then. */
static struct dimensions guess_size(struct translation *translation, const char *driver)
{
	char *times;

	memset(translation->used, 0, translation->theirs.count * sizeof(bool));
	unsigned long columns =
		strtoul(lcdd_take(translation, driver, "Size", "").text, &times, 10);
	unsigned long rows = *times ? strtoul(times + 1, NULL, 10) : 0;

	if (columns < 8 || columns > 40 || rows < 1 || rows > 4)
		return (struct dimensions){ 20, 4 };
	return (struct dimensions){ columns, rows };
}

/* Writes the lines that put lcdmuxd in front of LCDd, for hardware that only LCDd drives. */
static void advise_lcdd_driver(struct translation *translation, const char *driver)
{
	struct log *log = translation->store->log;
	const char *menu_key = lcdd_take(translation, "menu", "MenuKey", NULL).text;
	struct lcdd_value heart = lcdd_take(translation, "server", "Heartbeat", "open");
	struct lcdd_value bind = lcdd_take(translation, "server", "Bind", "127.0.0.1");
	struct lcdd_value light = lcdd_take(translation, "server", "Backlight", "open");
	long port = strtol(lcdd_take(translation, "server", "Port", "13666").text, NULL, 10);
	struct dimensions size = guess_size(translation, driver);
	struct in_addr loopback = { htonl(INADDR_LOOPBACK) }, address;

	if (!log)
		return;
	if (!inet_aton(bind.text, &address))
		address = loopback;
	if (port < 1 || port > UINT16_MAX || port == SPARE_PORT)
		port = USUAL_PORT;
	log_error(log, "LCDd can go on driving this display, with lcdmuxd as its client.");
	log_error(log, "Set this in %s, in place of any other values, and restart LCDd:",
		  translation->store->path);
	log_error(log, "    [server]");
	log_error(log, "    Port=%d", SPARE_PORT);
	if (lcdd_tristate(heart, "open") == LCDD_YES)
		log_error(log, "    Heartbeat=open");
	if (lcdd_tristate(light, "open") != LCDD_THIRD)
		log_error(log, "    Backlight=open");
	if (menu_key)
		log_error(log, "Remove MenuKey there, or %s opens LCDd's menu and not ours.",
			  menu_key);
	log_error(log, "Then run lcdmuxd with a file of its own, such as /etc/lcdmuxd.conf:");
	log_error(log, "    [display]");
	log_error(log, "    driver = lcdd");
	log_error(log, "    size = %ux%u", size.columns, size.rows);
	log_error(log, "    [lcdd]");
	log_error(log, "    server = %s:%d", inet_ntoa(address.s_addr ? address : loopback),
		  SPARE_PORT);
	if (port == USUAL_PORT && address.s_addr == loopback.s_addr)
		return;
	/* Where LCDd's clients have found it so far. */
	log_error(log, "    [lcdproc]");
	log_error(log, "    listen = %s:%ld", inet_ntoa(address), port);
}

/* A refusal of hardware says what lcdmuxd has or lacks. One of a bad value says what is expected.
 */
static void translate_display(struct translation *translation, const char *flag, bool matters)
{
	const char *driver = choose_driver(translation, flag, matters);

	lcdd_translate_hd44780(translation, matters);
	if (!translation->failed || !strstr(translation->error->text, " lcdmuxd "))
		return;
	struct error reason = *translation->error;

	advise_lcdd_driver(translation, driver);
	error_write(translation->error, "%s; driver = lcdd shows through LCDd instead",
		    reason.text);
}

static void warn_of_unused_keys(struct translation *translation, bool with_display)
{
	for (size_t i = 0; i < translation->theirs.count; i++) {
		const struct entry *entry = &translation->theirs.items[i];

		if (entry->key && !translation->used[i] &&
		    (entry_is_in(entry, "server", NULL) || entry_is_in(entry, "menu", NULL) ||
		     (with_display && entry_is_in(entry, translation->driver, NULL))))
			store_warn(translation->store, entry->origin, "%s has no effect in lcdmuxd",
				   entry->key);
	}
}

/* Our own sections may be added to an LCDd.conf. They may be most of it, so they are not copied. */
static void keep_our_sections(struct translation *translation)
{
	struct entries *ours = &translation->store->entries, *theirs = &translation->theirs;
	size_t kept = 0;

	for (size_t i = 0; i < theirs->count; i++) {
		const struct entry *entry = &theirs->items[i];

		if (section_find(entry->section) && !entry_is_in(entry, "menu", NULL) &&
		    !entry_is_in(entry, translation->driver, NULL))
			theirs->items[kept++] = *entry;
	}
	/* The translated entries go in front, since the later of two wins. */
	entries_truncate(theirs, kept);
	for (size_t i = 0; i < ours->count; i++)
		entries_add(theirs, ours->items[i]);
	memmove(theirs->items + ours->count, theirs->items, kept * sizeof(struct entry));
	memcpy(theirs->items, ours->items, ours->count * sizeof(struct entry));
	entries_truncate(ours, 0);
	*ours = *theirs;
}

int lcdd_translate(struct settings_store *store, const char *driver, bool keeps_display,
		   struct error *error)
{
	struct translation translation = {
		.store = store,
		.theirs = store->entries,
		.used = xcalloc(store->entries.count, sizeof(bool)),
		.driver = "hd44780",
		.error = error,
	};

	store->entries = (struct entries){ 0 };
	translate_display(&translation, driver, keeps_display);
	if (translation.input_driver)
		lcdd_translate_linux_input(&translation, translation.input_driver);
	translate_plain_keys(&translation);
	translate_overrides(&translation);
	translate_user(&translation);
	translate_address(&translation);
	translate_numbers(&translation);
	translate_rows(&translation, "Hello", "hello");
	translate_rows(&translation, "GoodBye", "goodbye");
	if (!translation.failed) {
		translate_behaviour(&translation);
		warn_of_unused_keys(&translation, keeps_display);
	}
	keep_our_sections(&translation);
	free(translation.used);
	return translation.failed ? -EINVAL : 0;
}

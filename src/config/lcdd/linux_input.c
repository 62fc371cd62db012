/* Translates the section of LCDd's linux_input driver into [evdev]. */
#include <linux/input.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "config/lcdd/lcdd.h"
#include "config/settings.h"

#define DEFAULT_KEYS                                                                 \
	"KEY_ESC:Escape, KEY_UP:Up, KEY_DOWN:Down, KEY_LEFT:Left, KEY_RIGHT:Right, " \
	"KEY_ENTER:Enter, KEY_KPENTER:Enter"

/* With the entry for the other keys, this fills a map. */
enum { MOST_KEYS = 255 };

/* LCDd has no wildcards, and no lists. */
static struct origin translate_device(struct translation *translation, const char *section)
{
	struct lcdd_value device = lcdd_take(translation, section, "Device", "/dev/input/event0");
	struct buffer pattern = { 0 };

	for (const char *at = device.text; *at; at++) {
		if (strchr("*?[\\", *at))
			buffer_append_string(&pattern, "\\");
		buffer_append(&pattern, *at == '"' ? "?" : at, 1);
	}
	lcdd_add_entry(device, "evdev", "devices", pattern.length ? "\"%s\"," : "none%s",
		       buffer_string(&pattern));
	/* LCDd leaves the keys to the console too, and its default device may be the keyboard. */
	lcdd_add_entry(device, "evdev", "grab", "no");
	buffer_release(&pattern);
	return device.origin;
}

/*
 * Each is CODE,NAME. The first for a code holds. As in LCDd, no other key counts: the device may be
 * a keyboard, and what is typed on it must not appear on MQTT or the web page.
 */
static void translate_keys(struct translation *translation, const char *section,
			   struct origin origin)
{
	bool mapped[KEY_CNT] = { false };
	struct buffer map = { 0 };

	for (size_t count = 0, next = 0; count < MOST_KEYS; count++) {
		struct lcdd_value key = lcdd_take_from(translation, section, "key", NULL, &next);

		if (!key.given)
			break;
		long code = strtol(key.text, NULL, 0);
		const char *comma = strchr(key.text, ',');
		const char *name = comma ? comma + 1 + strspn(comma + 1, " \t") : "";

		if (code < 1 || code > KEY_MAX || !is_key_name(name) || strchr(name, '"')) {
			lcdd_warn(key,
				  "left out; expected a key's code and a name, such as 1,Escape");
		} else if (!mapped[code]) {
			buffer_printf(&map, "%s%ld:\"%s\"", map.length ? ", " : "", code, name);
			mapped[code] = true;
			origin = key.origin;
		}
	}
	buffer_printf(&map, "%s, *:none", map.length ? "" : DEFAULT_KEYS);
	entries_add(&translation->store->entries,
		    (struct entry){ .section = "evdev",
				    .key = "map",
				    .value = store_keep(translation->store, buffer_take(&map)),
				    .verbatim = true,
				    .origin = origin });
}

void lcdd_translate_linux_input(struct translation *translation, const char *section)
{
	translate_keys(translation, section, translate_device(translation, section));
}

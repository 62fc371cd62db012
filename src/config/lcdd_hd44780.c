/* Translates the [hd44780] section of an LCDd.conf. */
#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "config/field.h"
#include "config/lcdd.h"

enum { PCA9554_FLAG = 0x80, FIRST_DYNAMIC_GPIO = 512 };

/* What the connection has to be wired for. */
struct needs {
	bool second_enable, backlight;
};

static struct lcdd_value take(struct translation *translation, const char *key,
			      const char *fallback)
{
	return lcdd_take(translation, "hd44780", key, fallback);
}

static void translate_charmap(struct translation *translation)
{
	static const struct {
		const char *name, *rom, *encoding; /* no ROM: one that we have no table of */
	} maps[] = {
		{ "hd44780_default", "a00", NULL },
		{ "hd44780_euro", "a02", NULL },
		{ "sed1278f_0b", "0b", NULL },
		{ "none", "a00", "raw" },
		{ "hd44780_koi8_r", NULL, "koi8-r" },
		{ "hd44780_cp1251", NULL, "cp1251" },
		{ "hd44780_8859_5", NULL, "iso-8859-5" },
		{ "ea_ks0073", NULL, NULL },
		{ "upd16314", NULL, NULL },
		{ "weh001602a_1", NULL, NULL },
	};
	struct lcdd_value map = take(translation, "CharMap", "hd44780_default");

	for (size_t i = 0; i < ARRAY_SIZE(maps); i++) {
		if (strcasecmp(map.text, maps[i].name) != 0)
			continue;
		if (maps[i].encoding)
			lcdd_give(translation, map, "lcdproc", "encoding", "%s", maps[i].encoding);
		if (maps[i].rom)
			lcdd_give(translation, map, "display", "rom", "%s", maps[i].rom);
		else
			store_warn(
				translation->store, map.origin,
				"CharMap=%s: lcdmuxd has no table of that ROM and takes it for A00, so signs such as ° may be wrong",
				map.text);
		return;
	}
	lcdd_refuse(translation, map, "no such character map");
}

static void translate_controller(struct translation *translation)
{
	struct lcdd_value model = take(translation, "Model", "default");
	struct lcdd_value extended = take(translation, "ExtendedMode", "no");
	struct lcdd_value delay = take(translation, "DelayMult", "1");
	struct lcdd_value refresh = take(translation, "RefreshDisplay", "0");
	long scale = lcdd_integer(translation, delay), period = lcdd_integer(translation, refresh);

	if (strcasecmp(model.text, "winstar_oled") == 0 || strcasecmp(model.text, "weh") == 0)
		lcdd_give(translation, model, "display", "controller", "ws0010");
	else if (strcasecmp(model.text, "default") != 0 && strcasecmp(model.text, "standard") != 0)
		lcdd_refuse(translation, model,
			    "lcdmuxd drives only the models default and winstar_oled");
	if (lcdd_bool(translation, extended))
		lcdd_refuse(translation, extended,
			    "lcdmuxd lacks the four-line mode of the KS0073");
	lcdd_give(translation, delay, "display", "wait_scale", "%ld", MAX(scale, 1));
	if (period)
		lcdd_give(translation, refresh, "display", "repair", "%ld", period);
}

static bool translate_size(struct translation *translation)
{
	struct lcdd_value size = take(translation, "Size", "20x4");
	struct lcdd_value span = take(translation, "vspan", "");
	char *times;
	long columns = strtol(size.text, &times, 10);
	bool two_controllers = columns > 20 && *times && strtol(times + 1, NULL, 10) == 4;

	lcdd_give(translation, size, "display", "size", "%s", size.text);
	if (strchr(span.text, ',') && !two_controllers)
		lcdd_refuse(translation, span, "lcdmuxd drives two controllers only as one 40x4");
	return two_controllers;
}

/* A mask has one bit; an optional signal may have none. */
static int take_bit(struct translation *translation, struct lcdd_value value, bool optional)
{
	long mask = lcdd_integer(translation, value);

	if (mask > 0x80 || (mask & (mask - 1)) || (!mask && !optional))
		lcdd_refuse(translation, value, "expected a mask of one bit, 0x01 to 0x80");
	return mask ? __builtin_ctzl(mask) : NO_PIN;
}

static void translate_bit(struct translation *translation, const char *key, const char *fallback,
			  const char *our_key, bool optional)
{
	struct lcdd_value value = take(translation, key, fallback);
	int bit = take_bit(translation, value, optional);

	if (bit == NO_PIN)
		lcdd_give(translation, value, "i2c", our_key, "none");
	else
		lcdd_give(translation, value, "i2c", our_key, "%d", bit);
}

static void translate_i2c(struct translation *translation, struct needs needs)
{
	struct lcdd_value device = take(translation, "Device", "/dev/i2c-0");
	struct lcdd_value port = take(translation, "Port", NULL);
	struct lcdd_value data[] = {
		take(translation, "i2c_line_D4", "0x01"),
		take(translation, "i2c_line_D5", "0x02"),
		take(translation, "i2c_line_D6", "0x04"),
		take(translation, "i2c_line_D7", "0x08"),
	};
	long address = lcdd_integer(translation, port);

	lcdd_give(translation, device, "i2c", "device", "%s", device.text);
	lcdd_give(translation, port, "i2c", "address", "0x%lx", address & ~PCA9554_FLAG);
	lcdd_give(translation, port, "i2c", "expander",
		  address & PCA9554_FLAG ? "pca9554" : "pcf8574");
	translate_bit(translation, "i2c_line_RS", "0x10", "rs", false);
	translate_bit(translation, "i2c_line_RW", "0x20", "rw", true);
	translate_bit(translation, "i2c_line_EN", "0x40", "e", false);
	lcdd_give(translation, data[3], "i2c", "data", "%d %d %d %d",
		  take_bit(translation, data[0], false), take_bit(translation, data[1], false),
		  take_bit(translation, data[2], false), take_bit(translation, data[3], false));
	if (!needs.backlight) {
		lcdd_give(translation, device, "i2c", "backlight", "none");
		return;
	}
	struct lcdd_value invert = take(translation, "BacklightInvert", "no");

	translate_bit(translation, "i2c_line_BL", "0x80", "backlight", true);
	lcdd_give(translation, invert, "i2c", "backlight_active_low",
		  lcdd_bool(translation, invert) ? "no" : "yes");
}

static const char *read_attribute(struct settings_store *store, const char *folder,
				  const char *name)
{
	struct buffer text = { 0 };

	buffer_read_file(&text, store_keep(store, xasprintf("%s/%s", folder, name)), 4096);
	char *line = store_keep(store, buffer_take(&text));

	line[strcspn(line, "\n")] = '\0';
	return line;
}

/* The chip that has a sysfs GPIO number, and the number of that chip's first line. */
static long translate_sysfs_chip(struct translation *translation, struct lcdd_value pin)
{
	struct settings_store *store = translation->store;
	long number = lcdd_integer(translation, pin), found = -1;
	glob_t chips = { 0 };

	glob("/sys/class/gpio/gpiochip*", 0, NULL, &chips);
	for (size_t i = 0; i < chips.gl_pathc && found < 0; i++) {
		long base = strtol(read_attribute(store, chips.gl_pathv[i], "base"), NULL, 10);
		long count = strtol(read_attribute(store, chips.gl_pathv[i], "ngpio"), NULL, 10);

		if (number < base || number >= base + count)
			continue;
		lcdd_give(translation, pin, "gpio", "chip", "%s",
			  read_attribute(store, chips.gl_pathv[i], "label"));
		found = base;
	}
	globfree(&chips);
	if (found >= 0)
		return found;
	found = number >= FIRST_DYNAMIC_GPIO ? FIRST_DYNAMIC_GPIO : 0;
	if (!translation->failed)
		store_warn(
			store, pin.origin,
			"no chip in /sys/class/gpio has GPIO %ld: taking it for line %ld of the Raspberry Pi header",
			number, number - found);
	return found;
}

enum gpio_connection { RASPBERRY_PI, SYSFS, GPIOD };

static void translate_gpio(struct translation *translation, enum gpio_connection connection,
			   struct needs needs)
{
	enum { RS, EN, D4, D5, D6, D7, EN2, BL, RW, PINS };
	static const struct {
		const char *key, *on_the_pi, *our_key;
	} pins[PINS] = {
		{ "pin_RS", "7", "rs" },   { "pin_EN", "8", "e" },
		{ "pin_D4", "25", NULL },  { "pin_D5", "24", NULL },
		{ "pin_D6", "23", NULL },  { "pin_D7", "18", NULL },
		{ "pin_EN2", "22", "e2" }, { "pin_BL", "17", "backlight" },
		{ "pin_RW", NULL, "rw" },
	};
	long base = 0, lines[PINS] = { 0 };

	for (int i = 0; i < PINS; i++) {
		if ((i == EN2 && !needs.second_enable) || (i == BL && !needs.backlight))
			continue;
		struct lcdd_value pin = take(translation, pins[i].key,
					     connection == RASPBERRY_PI ? pins[i].on_the_pi : NULL);

		if (!pin.text && i >= BL)
			continue;
		if (i == RS && connection == SYSFS)
			base = translate_sysfs_chip(translation, pin);
		lines[i] = lcdd_integer(translation, pin) - base;
		if (lines[i] < 0)
			lcdd_refuse(translation, pin, "all the pins must be on one GPIO chip");
		if (pins[i].our_key)
			lcdd_give(translation, pin, "gpio", pins[i].our_key, "%ld", lines[i]);
		else if (i == D7)
			lcdd_give(translation, pin, "gpio", "data", "%ld %ld %ld %ld", lines[D4],
				  lines[D5], lines[D6], lines[D7]);
	}
	if (connection != GPIOD)
		return;
	struct lcdd_value chip = take(translation, "gpiochip", NULL);
	long number;

	if (!chip.text)
		lcdd_refuse(translation, chip, "the gpiod connection needs it");
	else
		lcdd_give(translation, chip, "gpio", "chip", "%s%s",
			  parse_integer(chip.text, &number) ? "gpiochip" : "", chip.text);
}

static bool switches_backlight(struct translation *translation)
{
	struct lcdd_value value = take(translation, "Backlight", "no");

	if (strncasecmp(value.text, "internal", 8) == 0) {
		store_warn(translation->store, value.origin,
			   "Backlight=%s has no effect in lcdmuxd", value.text);
		return false;
	}
	if (strcasecmp(value.text, "none") == 0)
		return false;
	return strcasecmp(value.text, "external") == 0 || lcdd_bool(translation, value);
}

void lcdd_translate_hd44780(struct translation *translation, bool with_connection)
{
	static const struct keyword gpio_connections[] = {
		{ "raspberrypi", RASPBERRY_PI },
		{ "gpio", SYSFS },
		{ "ugpio", SYSFS },
		{ "gpiod", GPIOD },
		{ NULL, 0 },
	};
	struct lcdd_value connection = take(translation, "ConnectionType", "4bit");
	const struct keyword *gpio = keyword_find(gpio_connections, connection.text);
	bool i2c = strcasecmp(connection.text, "i2c") == 0;

	if (with_connection && !gpio && !i2c)
		lcdd_refuse(translation, connection,
			    "lcdmuxd has only the connections raspberrypi, gpio, gpiod and i2c");
	struct needs needs = { .second_enable = translate_size(translation) };

	if (translation->failed)
		return;
	translate_charmap(translation);
	translate_controller(translation);
	if (!gpio && !i2c)
		return;
	needs.backlight = switches_backlight(translation);
	lcdd_give(translation, connection, "display", "driver", i2c ? "i2c" : "gpio");
	if (gpio)
		translate_gpio(translation, gpio->value, needs);
	else
		translate_i2c(translation, needs);
}

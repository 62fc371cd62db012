#include "display/hd44780/hd44780.h"

#include <stdlib.h>
#include <unistd.h>

#include "display/console.h"
#include "display/hd44780/queue.h"
#include "display/hd44780/rgb.h"
#include "display/hd44780/virtual_bus.h"

#define STOP_PATIENCE_US (950 * MS_US)

struct hd44780 {
	struct driver driver;
	const struct driver_host *host;
	struct module module;
	struct planner *planner;
	struct bus *bus;
	struct queue *queue;
	struct console *console; /* only for the virtual display */
	struct picture settled;	 /* what the console shows */
	char *screen;		 /* the name of the one on show */
	bool has_scene;
	unsigned light_percent;
	uint32_t color; /* of the screen on show, or 0 */
	struct key *keys[BUS_KEYS];
	int keys_down; /* as in struct bus */
	struct timer stop_timer;
};

static struct hd44780 *hd44780_of(const struct driver *driver)
{
	return CONTAINER_OF(driver, struct hd44780, driver);
}

static unsigned light_on_glass(const struct hd44780 *lcd)
{
	if (lcd->host->light || lcd->driver.dims_light)
		return lcd->light_percent;
	return lcd->light_percent || !lcd->driver.switches_light ? 100 : 0;
}

static uint32_t light_color(const struct hd44780 *lcd)
{
	uint32_t fixed = lcd->host->settings->i2c.backlight_color;

	return fixed ? fixed : lcd->color;
}

static void update_rgb(struct hd44780 *lcd)
{
	if (lcd->bus->light_kind == LIGHT_SWITCHED_RGB)
		queue_set_rgb(lcd->queue, rgb_switched(light_color(lcd)));
	else if (lcd->bus->light_kind == LIGHT_DIMMED_RGB)
		queue_set_rgb(lcd->queue, rgb_dimmed(light_color(lcd), lcd->light_percent));
}

/* A fixed colour may be that of a module with one LED, whose look only the config knows. */
static uint32_t glass_color(const struct hd44780 *lcd)
{
	const struct settings *settings = lcd->host->settings;

	if (lcd->bus->light_kind == LIGHT_PLAIN || !lcd->color || settings->i2c.backlight_color)
		return settings->display.background & ~COLOR_SET;
	return lcd->bus->light_kind == LIGHT_SWITCHED_RGB ? rgb_switched(lcd->color)
							  : rgb_brightest(lcd->color);
}

static void take_picture(const struct driver *driver, struct picture *picture)
{
	const struct hd44780 *lcd = hd44780_of(driver);
	const struct display_settings *settings = &lcd->host->settings->display;

	*picture = (struct picture){ .light_percent = light_on_glass(lcd),
				     .color = settings->color & ~COLOR_SET,
				     .background = glass_color(lcd) };
	planner_picture(lcd->planner, picture);
	for (unsigned i = 0; lcd->console && i < module_cell_count(&lcd->module); i++) {
		struct place place = module_place(&lcd->module, i);

		picture->cells[i] = virtual_bus_cell(lcd->bus, place,
						     planner_slots(lcd->planner, place.controller));
	}
	glyphs_tell_marks_from_degrees(picture);
}

static void on_settled(void *data)
{
	struct hd44780 *lcd = data;

	if (!lcd->has_scene)
		return;
	if (lcd->console) {
		take_picture(&lcd->driver, &lcd->settled);
		console_show(lcd->console, &lcd->settled);
	}
	lcd->host->events.settled(lcd->host->events.data);
}

/* A key that is found down, at the start or after an outage, must be released first. */
static void on_keys_read(void *data, int keys)
{
	struct hd44780 *lcd = data;

	for (unsigned i = 0; i < BUS_KEYS && lcd->keys[i]; i++) {
		bool down = keys != BUS_KEYS_UNKNOWN && keys & 1 << i;

		if (keys == BUS_KEYS_UNKNOWN || lcd->keys_down == BUS_KEYS_UNKNOWN)
			key_reset(lcd->keys[i], down);
		else if ((keys ^ lcd->keys_down) & 1 << i)
			key_edge(lcd->keys[i], down);
	}
	lcd->keys_down = keys;
}

static void on_online(void *data, bool online)
{
	struct hd44780 *lcd = data;

	on_keys_read(lcd, BUS_KEYS_UNKNOWN);
	lcd->driver.online = online;
	lcd->host->events.changed(lcd->host->events.data);
}

static void show(struct driver *driver, const struct scene *scene)
{
	struct hd44780 *lcd = hd44780_of(driver);
	const struct tile *tile = &scene->tiles[0];
	bool other_screen = !same_string(lcd->screen, tile->name);

	if (other_screen) {
		free(lcd->screen);
		lcd->screen = xstrdup(tile->name);
	}
	lcd->has_scene = true;
	lcd->color = tile->frame->color;
	update_rgb(lcd);
	queue_show(lcd->queue, tile->frame, other_screen);
}

static void set_light(struct driver *driver, unsigned percent, bool resting)
{
	struct hd44780 *lcd = hd44780_of(driver);

	(void)resting;
	lcd->light_percent = percent;
	if (lcd->host->light)
		sysfs_light_set(lcd->host->light, percent);
	queue_set_light(lcd->queue, percent > 0);
	update_rgb(lcd);
	if (lcd->settled.rows && lcd->settled.light_percent != light_on_glass(lcd)) {
		lcd->settled.light_percent = light_on_glass(lcd);
		console_show(lcd->console, &lcd->settled);
	}
}

/* The host may destroy the driver in answer, so this has a timer to itself. */
static void on_stopped(void *data, uint64_t now_us)
{
	struct hd44780 *lcd = data;

	(void)now_us;
	lcd->host->events.stopped(lcd->host->events.data);
}

static void on_drained(void *data)
{
	struct hd44780 *lcd = data;

	if (timer_is_armed(&lcd->stop_timer))
		timer_arm(&lcd->stop_timer, 0);
}

static void stop(struct driver *driver)
{
	struct hd44780 *lcd = hd44780_of(driver);

	timer_arm(&lcd->stop_timer, clock_now_us(lcd->host->runtime->clock) + STOP_PATIENCE_US);
	queue_drain(lcd->queue, on_drained);
}

/* Each instruction ends with E low, so nothing is left to do about that. */
static void destroy(struct driver *driver)
{
	struct hd44780 *lcd = hd44780_of(driver);

	timer_cancel(&lcd->stop_timer);
	for (size_t i = 0; i < BUS_KEYS; i++)
		key_destroy(lcd->keys[i]);
	queue_destroy(lcd->queue);
	lcd->bus->ops->destroy(lcd->bus);
	planner_destroy(lcd->planner);
	console_destroy(lcd->console);
	free(lcd->screen);
	free(lcd);
}

static struct hd44780 *allocate(const struct driver_host *host)
{
	struct hd44780 *lcd = xcalloc(1, sizeof(*lcd));

	lcd->host = host;
	lcd->module = module_from_settings(host->settings);
	return lcd;
}

/* Opens the bus, and joins a planner and a queue to it. Frees `lcd` if that fails. */
static struct driver *start(struct hd44780 *lcd, struct error *error)
{
	static const struct driver_ops ops = { show, set_light, take_picture, stop, destroy, NULL };
	const struct driver_host *host = lcd->host;
	const struct display_settings *settings = &host->settings->display;

	lcd->driver = (struct driver){ .ops = &ops,
				       .online = true,
				       .switches_light = lcd->bus->has_light && !settings->unlit,
				       .dims_light = lcd->bus->light_kind == LIGHT_DIMMED_RGB };
	timer_init(&lcd->stop_timer, host->runtime->clock, on_stopped, lcd);
	if (lcd->bus->ops->open(lcd->bus, error) < 0) {
		destroy(&lcd->driver);
		return NULL;
	}
	lcd->planner = planner_create(&lcd->module);
	lcd->queue = queue_create(
		host->runtime, &lcd->module, lcd->planner, lcd->bus, settings->repair_us,
		&(struct queue_listener){ on_settled, on_online, on_keys_read, lcd });
	return &lcd->driver;
}

struct driver *hd44780_create_on_gpio(const struct driver_host *host, struct error *error)
{
	const struct gpio_settings *gpio = &host->settings->gpio;
	struct hd44780 *lcd = allocate(host);

	lcd->module.eight_bits = gpio->data.count == 8;
	lcd->module.readable = gpio->busy_flag && gpio->rw;
	lcd->bus = gpio_bus_create(gpio, &lcd->module);
	return start(lcd, error);
}

struct driver *hd44780_create_on_i2c(const struct driver_host *host, struct error *error)
{
	const struct string_list *names = &host->settings->i2c.keys;
	struct hd44780 *lcd = allocate(host);

	lcd->bus = i2c_bus_create(host->runtime, &host->settings->i2c);
	lcd->keys_down = BUS_KEYS_UNKNOWN;
	for (size_t i = 0; i < names->count && host->events.key; i++)
		lcd->keys[i] = key_create(host->runtime->clock, &host->settings->keypad,
					  names->items[i], host->events.key, host->events.data);
	return start(lcd, error);
}

struct driver *hd44780_create_aip31068(const struct driver_host *host, struct error *error)
{
	struct hd44780 *lcd = allocate(host);

	lcd->module.whole_bytes = true;
	lcd->bus = aip31068_bus_create(host->runtime, &host->settings->i2c);
	return start(lcd, error);
}

struct driver *hd44780_create_virtual(const struct driver_host *host, struct error *error)
{
	bool lit = !host->settings->display.unlit;
	struct hd44780 *lcd = allocate(host);

	lcd->bus = virtual_bus_create(host->runtime->clock, &lcd->module, lit);
	lcd->console = console_create(host->runtime, STDOUT_FILENO, lit || host->light);
	return start(lcd, error);
}

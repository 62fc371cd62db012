#include "display/keypad.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <uv.h>

#include "display/gpio/lines.h"

/* A key and its line. `line` and `poll` are NULL while the chip is away. */
struct input {
	struct keypad *keypad;
	struct key *key;
	struct gpio_lines *line;
	uv_poll_t *poll;
};

struct keypad {
	const struct runtime *runtime;
	const struct keypad_settings *settings;
	struct gpio_chip *chip;
	struct timer retry_timer;
	struct log_limit log_limit;
	struct input inputs[];
};

static void free_handle(uv_handle_t *handle)
{
	free(handle);
}

static void close_input(struct input *input)
{
	if (input->poll)
		uv_close((uv_handle_t *)input->poll, free_handle);
	if (input->line)
		gpio_release(input->line);
	input->poll = NULL;
	input->line = NULL;
	key_reset(input->key, false);
}

static void close_chip(struct keypad *keypad)
{
	for (size_t i = 0; i < keypad->settings->count; i++)
		close_input(&keypad->inputs[i]);
	if (keypad->chip)
		gpio_chip_close(keypad->chip);
	keypad->chip = NULL;
}

static void lose_chip(struct keypad *keypad, int cause)
{
	uint64_t now_us = clock_now_us(keypad->runtime->clock);

	log_limited(keypad->runtime->log, &keypad->log_limit, now_us, LOG_LEVEL_WARNING,
		    "the keys cannot be read (%s); waiting for their GPIO chip to return",
		    strerror(-cause));
	close_chip(keypad);
	timer_arm(&keypad->retry_timer, now_us + KEYPAD_RETRY_US);
}

/* Edges are drained first, so that one that comes after the reading is not lost. */
static int read_contact(const struct input *input, bool *closed)
{
	uint32_t level = 0;
	int result = gpio_drain_edges(input->line);

	if (result >= 0)
		result = gpio_get(input->line, &level);
	*closed = (level != 0) != input->keypad->settings->active_low;
	return result;
}

static void on_edges(uv_poll_t *poll, int status, int events)
{
	struct input *input = poll->data;
	bool closed = false;
	/* libuv reports every POLLERR as UV_EBADF. From a line, it means that the chip is gone. */
	int result = status < 0 ? -ENODEV : read_contact(input, &closed);

	(void)events;
	if (result < 0)
		lose_chip(input->keypad, result);
	else
		key_edge(input->key, closed);
}

static int watch_input(struct input *input)
{
	uv_poll_t *poll = xcalloc(1, sizeof(*poll));
	int result = uv_poll_init(input->keypad->runtime->loop, poll, gpio_edge_fd(input->line));

	if (result < 0) {
		free(poll);
		return result;
	}
	poll->data = input;
	input->poll = poll;
	return uv_poll_start(poll, UV_READABLE, on_edges);
}

static int open_input(struct input *input, const struct key_line *wiring, struct error *error)
{
	struct keypad *keypad = input->keypad;
	char role[96];
	unsigned offset;
	bool closed;

	snprintf(role, sizeof(role), "key %s", wiring->name);
	int result = gpio_chip_find_line(keypad->chip, wiring->line, role, &offset, error);

	if (result < 0)
		return result;
	input->line = gpio_request_edges(keypad->chip, offset, keypad->settings->bias, role, error);
	if (!input->line)
		return -EIO;
	result = read_contact(input, &closed);
	if (result >= 0)
		result = watch_input(input);
	if (result < 0)
		return error_set(error, result, "cannot read line %s (%s): %s", wiring->line, role,
				 strerror(-result));
	key_reset(input->key, closed);
	if (closed)
		log_limited(keypad->runtime->log, &keypad->log_limit,
			    clock_now_us(keypad->runtime->clock), LOG_LEVEL_WARNING,
			    "%s is down; if nobody holds it, check its wiring and [keypad]", role);
	return 0;
}

static int open_chip(struct keypad *keypad, struct error *error)
{
	const struct keypad_settings *settings = keypad->settings;

	keypad->chip = gpio_chip_open(settings->chip, error);
	int result = keypad->chip ? 0 : -ENODEV;

	for (size_t i = 0; result == 0 && i < settings->count; i++)
		result = open_input(&keypad->inputs[i], &settings->keys[i], error);
	if (result < 0)
		close_chip(keypad);
	return result;
}

static void on_retry(void *data, uint64_t now_us)
{
	struct keypad *keypad = data;
	struct error error;

	if (open_chip(keypad, &error) == 0) {
		log_limited(keypad->runtime->log, &keypad->log_limit, now_us, LOG_LEVEL_INFO,
			    "the keys are back");
		return;
	}
	log_debug(keypad->runtime->log, "the keys are still away: %s", error.text);
	timer_arm(&keypad->retry_timer, now_us + KEYPAD_RETRY_US);
}

struct keypad *keypad_create(const struct runtime *runtime, const struct keypad_settings *settings,
			     key_callback *deliver, void *data, struct error *error)
{
	struct keypad *keypad =
		xcalloc(1, sizeof(*keypad) + settings->count * sizeof(struct input));

	keypad->runtime = runtime;
	keypad->settings = settings;
	timer_init(&keypad->retry_timer, runtime->clock, on_retry, keypad);
	for (size_t i = 0; i < settings->count; i++) {
		keypad->inputs[i].keypad = keypad;
		keypad->inputs[i].key =
			key_create(runtime->clock, settings, settings->keys[i].name, deliver, data);
	}
	if (open_chip(keypad, error) < 0) {
		keypad_destroy(keypad);
		return NULL;
	}
	return keypad;
}

void keypad_destroy(struct keypad *keypad)
{
	if (!keypad)
		return;
	timer_cancel(&keypad->retry_timer);
	close_chip(keypad);
	for (size_t i = 0; i < keypad->settings->count; i++)
		key_destroy(keypad->inputs[i].key);
	free(keypad);
}

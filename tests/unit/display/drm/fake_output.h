/* Opens outputs in memory, on any clock. Each request takes one frame. */
#pragma once

#include "commands/pixel_reader.h"
#include "display/drm/output.h"

#define FAKE_FRAME_US UINT64_C(16667)

struct fake_output {
	struct output_opener opener;
	struct output output;
	struct output_listener listener;
	struct timer timer;

	/* A test may change these. */
	int width, height;
	enum other_signal console;
	int open_result, request_result;
	bool connected, answers;

	bool is_open, has_signal, shows_console;
	unsigned shown, openings, requests;
	enum output_request request;
	unsigned requested_buffer;
};

void fake_output_init(struct fake_output *fake, struct clock *clock, int width, int height);
/* The pixels that are being scanned out. */
const uint32_t *fake_output_glass(const struct fake_output *fake);

/* All its rows, for the caller to free. It destroys the reader. */
uint32_t *read_all_pixels(struct pixel_reader *reader);

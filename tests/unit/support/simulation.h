/* A runtime on a simulated clock, with a log that tests can read. Also brings in cmocka. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "base/buffer.h"
#include "base/runtime.h"
#include "content/frame.h"
#include "support/parse_settings.h"

struct simulation {
	struct runtime runtime;
	struct metrics metrics;
	uint64_t now_us;	/* a fake bus may add the time that it takes */
	uint64_t tick_us;	/* that each look at the clock takes, to make work last */
	int64_t wall_offset_us; /* wall time minus now_us */
	struct buffer logged;	/* one line for each message */
};

/* The wall clock starts at 2026-01-01 12:00:00 UTC. */
struct simulation *simulation_create(void);
void simulation_destroy(struct simulation *simulation);
/* Fires each timer at its own deadline. 0 runs what is due now. */
void simulation_advance_us(struct simulation *simulation, uint64_t span_us);
void simulation_step_wall(struct simulation *simulation, int64_t by_us);
/* How often the log holds `text`. */
unsigned simulation_count_logged(const struct simulation *simulation, const char *text);

/* Seeded, and the same on every machine: 0 to `bound` - 1. */
uint32_t random_below(uint64_t *state, uint32_t bound);

/* What the program holds on the heap, by the count of its allocator. */
size_t allocated_bytes(void);

void frame_put_text(struct frame *frame, int column, int row, const struct text *text);

#define assert_contains(text, part)                                      \
	do {                                                             \
		if (!strstr(text, part))                                 \
			fail_msg("\"%s\" lacks \"%s\"", (text), (part)); \
	} while (0)

#include "support/simulation.h"

#include <malloc.h>
#include <stdlib.h>

#define START_US (1000 * SECOND_US)
#define START_WALL_US (INT64_C(1767268800) * (int64_t)SECOND_US)

static uint64_t simulated_now_us(void *data)
{
	struct simulation *simulation = data;

	return simulation->now_us += simulation->tick_us;
}

static int64_t simulated_wall_us(void *data)
{
	const struct simulation *simulation = data;

	return (int64_t)simulation->now_us + simulation->wall_offset_us;
}

static void record(void *data, enum log_level level, const char *line)
{
	struct simulation *simulation = data;

	(void)level;
	buffer_printf(&simulation->logged, "%s\n", line);
}

struct simulation *simulation_create(void)
{
	struct simulation *simulation = xcalloc(1, sizeof(*simulation));

	simulation->now_us = START_US;
	simulation->wall_offset_us = START_WALL_US - (int64_t)START_US;
	simulation->runtime = (struct runtime){
		.clock = clock_create(
			(struct clock_ops){ simulated_now_us, simulated_wall_us, simulation }),
		.log = log_create(record, simulation),
		.metrics = &simulation->metrics,
	};
	return simulation;
}

void simulation_destroy(struct simulation *simulation)
{
	clock_destroy(simulation->runtime.clock);
	log_destroy(simulation->runtime.log);
	buffer_release(&simulation->logged);
	free(simulation);
}

void simulation_advance_us(struct simulation *simulation, uint64_t span_us)
{
	uint64_t until_us = simulation->now_us + span_us;
	const struct timer *next;

	while ((next = clock_next_timer(simulation->runtime.clock)) && next->at_us <= until_us) {
		simulation->now_us = MAX(simulation->now_us, next->at_us);
		clock_fire_due(simulation->runtime.clock);
	}
	simulation->now_us = MAX(simulation->now_us, until_us);
}

void simulation_step_wall(struct simulation *simulation, int64_t by_us)
{
	simulation->wall_offset_us += by_us;
	clock_wall_stepped(simulation->runtime.clock);
	simulation_advance_us(simulation, 0);
}

unsigned simulation_count_logged(const struct simulation *simulation, const char *text)
{
	unsigned count = 0;

	for (const char *at = buffer_string(&simulation->logged); (at = strstr(at, text)); at++)
		count++;
	return count;
}

uint32_t random_below(uint64_t *state, uint32_t bound)
{
	*state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
	return (*state >> 32) * bound >> 32;
}

void frame_put_text(struct frame *frame, int column, int row, const struct text *text)
{
	for (int at = MAX(column, 0); at < (int)frame->columns; at++) {
		int64_t index = (int64_t)at - column;

		if (index >= (int64_t)text->length)
			break;
		frame_put(frame, at, row, cell_of(text->characters[index]));
	}
}

/* AddressSanitizer replaces the allocator. Not every machine has it, and GCC has no header. */
// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
size_t __sanitizer_get_current_allocated_bytes(void) __attribute__((weak));

size_t allocated_bytes(void)
{
	if (__sanitizer_get_current_allocated_bytes)
		return __sanitizer_get_current_allocated_bytes();
	struct mallinfo2 heap = mallinfo2();

	return heap.uordblks + heap.hblkhd;
}

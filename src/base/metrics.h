/* Counters. The part that sees an event adds to its field, on the loop's thread. */
#pragma once

#include "base/util.h"

enum { LATENCY_BUCKETS = 12 };

struct metrics {
	uint64_t frames;	   /* handed to the display */
	uint64_t instructions;	   /* sent to a character controller */
	uint64_t repairs;	   /* finished repair passes */
	uint64_t bus_errors;	   /* failed transfers */
	uint64_t page_flips;	   /* on a DRM display */
	uint64_t lcdproc_commands; /* lines from clients */
	uint64_t lcdproc_refusals; /* "huh?" replies */
	uint64_t command_refusals; /* refused payloads, from any transport */
	uint64_t mqtt_messages;	   /* received */
	uint64_t mqtt_connects;	   /* accepted by the broker */

	/* From input to controller. A bucket counts only what no earlier one took. */
	uint64_t latency_buckets[LATENCY_BUCKETS], latency_sum_us;
};

/* The longest time that a bucket takes; NEVER for the last one. */
uint64_t metrics_latency_bound_us(unsigned bucket);
void metrics_add_latency(struct metrics *metrics, uint64_t latency_us);

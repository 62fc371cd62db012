#include "base/metrics.h"

uint64_t metrics_latency_bound_us(unsigned bucket)
{
	static const uint64_t bounds_us[LATENCY_BUCKETS] = {
		100, 250, 500, 1000, 2500, 5000, 10000, 25000, 50000, 100000, 500000, NEVER,
	};

	return bounds_us[bucket];
}

void metrics_add_latency(struct metrics *metrics, uint64_t latency_us)
{
	unsigned bucket = 0;

	while (latency_us > metrics_latency_bound_us(bucket))
		bucket++;
	metrics->latency_buckets[bucket]++;
	metrics->latency_sum_us += latency_us;
}

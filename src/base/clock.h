/* The one seam for time: the present, and timers on absolute deadlines. */
#pragma once

#include "base/list.h"

struct clock;

/* The system's clocks in the daemon; simulated ones in tests. */
struct clock_ops {
	uint64_t (*now_us)(void *data);
	int64_t (*wall_us)(void *data);
	void *data;
};

typedef void timer_callback(void *data, uint64_t now_us);

/* Embedded in its owner, who cancels it before going away. The fields are the clock's. */
struct timer {
	struct list node;
	struct clock *clock;
	timer_callback *fire;
	void *data;
	uint64_t at_us, fired_in_pass;
	bool precise, on_wall;
};

struct clock *clock_create(struct clock_ops ops);
void clock_destroy(struct clock *clock);
/* Monotonic. It is rounded down, so add 1 to a wait that must not be short. */
uint64_t clock_now_us(const struct clock *clock);
/* Since 1970. It may step either way. */
int64_t clock_wall_us(const struct clock *clock);

void timer_init(struct timer *timer, struct clock *clock, timer_callback *fire, void *data);
/*
 * Fires once, never early, and never from inside this call. It replaces an earlier deadline.
 * NEVER cancels. 0 means "after this iteration's input", and costs no system call.
 */
void timer_arm(struct timer *timer, uint64_t at_us);
/* For waits shorter than a wake-up takes: close to the deadline, the loop does not sleep. */
void timer_arm_precise(struct timer *timer, uint64_t at_us);
/* Fires at a time of day, or at once when the wall clock is stepped. */
void timer_arm_wall(struct timer *timer, int64_t wall_us);
void timer_cancel(struct timer *timer);
bool timer_is_armed(const struct timer *timer);

/* The tasks of base/task.h share one slice in each iteration, which ends with clock_fire_due(). */
void clock_spend_slice(struct clock *clock, uint64_t now_us);
uint64_t clock_slice_ended_us(const struct clock *clock);
bool clock_slice_is_spent(const struct clock *clock);

/* For whatever drives the clock. */
const struct timer *clock_next_timer(const struct clock *clock);
/* Each timer fires once at most, so that one that keeps re-arming cannot starve input. */
void clock_fire_due(struct clock *clock);
void clock_wall_stepped(struct clock *clock);

#include "base/clock.h"

#include <stdlib.h>

struct clock {
	struct clock_ops ops;
	struct list timers; /* soonest first */
	uint64_t pass, slice_ended_us;
	bool slice_is_spent;
};

static struct timer *timer_of(struct list *node)
{
	return CONTAINER_OF(node, struct timer, node);
}

struct clock *clock_create(struct clock_ops ops)
{
	struct clock *clock = xcalloc(1, sizeof(*clock));

	clock->ops = ops;
	list_init(&clock->timers);
	return clock;
}

void clock_destroy(struct clock *clock)
{
	free(clock);
}

uint64_t clock_now_us(const struct clock *clock)
{
	return clock->ops.now_us(clock->ops.data);
}

int64_t clock_wall_us(const struct clock *clock)
{
	return clock->ops.wall_us(clock->ops.data);
}

void timer_init(struct timer *timer, struct clock *clock, timer_callback *fire, void *data)
{
	*timer = (struct timer){ .clock = clock, .fire = fire, .data = data };
	list_init(&timer->node);
}

/*
 * The first timer that is later than `at_us`, or the head. It looks from both ends, since most
 * timers are due at once or are a timeout that starts anew, and there may be a thousand.
 */
static struct list *first_later(struct list *head, uint64_t at_us)
{
	struct list *front = head->next, *back = head->previous;

	for (; front != head && timer_of(front)->at_us <= at_us; front = front->next) {
		if (timer_of(back)->at_us <= at_us)
			return back->next;
		back = back->previous;
	}
	return front;
}

void timer_arm(struct timer *timer, uint64_t at_us)
{
	timer_cancel(timer);
	if (at_us == NEVER)
		return;
	timer->at_us = at_us;
	timer->precise = timer->on_wall = false;
	list_insert_before(first_later(&timer->clock->timers, at_us), &timer->node);
}

void timer_arm_precise(struct timer *timer, uint64_t at_us)
{
	timer_arm(timer, at_us);
	timer->precise = true;
}

void timer_arm_wall(struct timer *timer, int64_t wall_us)
{
	/* The wall clock is read first, so the gap between the readings can only delay it. */
	int64_t wait_us = wall_us - clock_wall_us(timer->clock);

	timer_arm(timer, clock_now_us(timer->clock) + (wait_us > 0 ? wait_us + 1 : 0));
	timer->on_wall = true;
}

void timer_cancel(struct timer *timer)
{
	list_remove(&timer->node);
}

bool timer_is_armed(const struct timer *timer)
{
	return !list_is_empty(&timer->node);
}

const struct timer *clock_next_timer(const struct clock *clock)
{
	return list_is_empty(&clock->timers) ? NULL : timer_of(clock->timers.next);
}

static struct timer *next_due(struct clock *clock, uint64_t now_us)
{
	list_for_each(node, &clock->timers) {
		struct timer *timer = timer_of(node);

		if (timer->at_us > now_us)
			break;
		if (timer->fired_in_pass != clock->pass)
			return timer;
	}
	return NULL;
}

void clock_fire_due(struct clock *clock)
{
	clock->pass++;
	for (;;) {
		uint64_t now_us = clock_now_us(clock);
		struct timer *timer = next_due(clock, now_us);

		if (!timer)
			break;
		timer_cancel(timer);
		timer->fired_in_pass = clock->pass;
		timer->fire(timer->data, now_us);
	}
	clock->slice_is_spent = false;
}

void clock_spend_slice(struct clock *clock, uint64_t now_us)
{
	clock->slice_is_spent = true;
	clock->slice_ended_us = now_us;
}

uint64_t clock_slice_ended_us(const struct clock *clock)
{
	return clock->slice_ended_us;
}

bool clock_slice_is_spent(const struct clock *clock)
{
	return clock->slice_is_spent;
}

void clock_wall_stepped(struct clock *clock)
{
	list_for_each_safe(node, &clock->timers) {
		if (timer_of(node)->on_wall)
			timer_arm(timer_of(node), 0);
	}
}

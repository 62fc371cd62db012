#include "base/task.h"

/* With slices of one length, a busy loop on a slow board would leave a task next to no time. */
#define LONGEST_SLICE_US (5 * MS_US)

static void run_for(struct task *task, uint64_t slice_us)
{
	struct clock *clock = task->timer.clock;
	uint64_t until_us = clock_now_us(clock) + slice_us;

	timer_cancel(&task->timer);
	while (task->step(task->data)) {
		uint64_t now_us = clock_now_us(clock);

		if (now_us >= until_us) {
			clock_spend_slice(clock, now_us);
			timer_arm(&task->timer, now_us);
			return;
		}
	}
}

void task_run(struct task *task)
{
	run_for(task, TASK_SLICE_US);
}

/* One that must wait keeps its deadline, and so goes before the one that had the slice. */
static void resume(void *data, uint64_t now_us)
{
	struct task *task = data;
	struct clock *clock = task->timer.clock;
	uint64_t others_us = now_us - MAX(task->timer.at_us, clock_slice_ended_us(clock));

	if (clock_slice_is_spent(clock))
		timer_arm(&task->timer, task->timer.at_us);
	else
		run_for(task, MAX(TASK_SLICE_US, MIN(others_us / 2, LONGEST_SLICE_US)));
}

void task_init(struct task *task, struct clock *clock, task_step *step, void *data)
{
	*task = (struct task){ .step = step, .data = data };
	timer_init(&task->timer, clock, resume, task);
}

void task_wake(struct task *task)
{
	if (!timer_is_armed(&task->timer))
		timer_arm(&task->timer, clock_now_us(task->timer.clock));
}

void task_cancel(struct task *task)
{
	timer_cancel(&task->timer);
}

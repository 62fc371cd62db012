#include "base/task.h"

void task_run(struct task *task)
{
	struct clock *clock = task->timer.clock;
	uint64_t until_us = clock_now_us(clock) + TASK_SLICE_US;

	timer_cancel(&task->timer);
	while (task->step(task->data)) {
		uint64_t now_us = clock_now_us(clock);

		if (now_us >= until_us) {
			clock_spend_slice(clock);
			timer_arm(&task->timer, now_us);
			return;
		}
	}
}

/* One that must wait keeps its deadline, and so goes before the one that had the slice. */
static void resume(void *data, uint64_t now_us)
{
	struct task *task = data;

	(void)now_us;
	if (clock_slice_is_spent(task->timer.clock))
		timer_arm(&task->timer, task->timer.at_us);
	else
		task_run(task);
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

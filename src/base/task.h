/* Long work on the loop, done in slices, between which the loop serves everyone else. */
#pragma once

#include "base/clock.h"

/* A slice is this long, or half as long as the other work of its iteration if that is more. */
#define TASK_SLICE_US 100

/* Does a small part of the work. Returns whether to go on. It must not destroy its own task. */
typedef bool task_step(void *data);

/* Embedded in its owner, who cancels it before going away. */
struct task {
	struct timer timer;
	task_step *step;
	void *data;
};

void task_init(struct task *task, struct clock *clock, task_step *step, void *data);
/* Takes steps for one slice now, and any that remain in later iterations of the loop. */
void task_run(struct task *task);
/* The same, but it begins after this iteration's input. */
void task_wake(struct task *task);
void task_cancel(struct task *task);

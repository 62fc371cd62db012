#include "support/simulation.h"

#include "base/task.h"

enum { STEP_US = 10, STEPS_IN_A_SLICE = TASK_SLICE_US / STEP_US };

struct worker {
	struct task task;
	struct simulation *simulation;
	unsigned done, total;
};

static bool step(void *data)
{
	struct worker *worker = data;

	worker->simulation->now_us += STEP_US;
	return ++worker->done < worker->total;
}

static void hire(struct worker *worker, struct simulation *simulation, unsigned total)
{
	*worker = (struct worker){ .simulation = simulation, .total = total };
	task_init(&worker->task, simulation->runtime.clock, step, worker);
}

static void test_short_work_is_done_at_once_and_long_work_in_slices(void **state)
{
	struct simulation *simulation = simulation_create();
	struct clock *clock = simulation->runtime.clock;
	struct worker worker;

	(void)state;
	hire(&worker, simulation, STEPS_IN_A_SLICE);
	task_run(&worker.task);
	assert_int_equal(worker.done, STEPS_IN_A_SLICE);
	assert_null(clock_next_timer(clock));

	hire(&worker, simulation, 3 * STEPS_IN_A_SLICE);
	task_run(&worker.task);
	/* The first of these ends the iteration in which it began. */
	for (unsigned slices = 1; slices <= 3; slices++) {
		clock_fire_due(clock);
		assert_int_equal(worker.done, slices * STEPS_IN_A_SLICE);
	}
	assert_null(clock_next_timer(clock));
	simulation_destroy(simulation);
}

static void test_tasks_share_one_slice_in_turn(void **state)
{
	struct simulation *simulation = simulation_create();
	struct worker workers[3];

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(workers); i++) {
		hire(&workers[i], simulation, 1000);
		task_wake(&workers[i].task);
	}
	for (unsigned iteration = 0; iteration < 9; iteration++) {
		uint64_t began_us = simulation->now_us;

		clock_fire_due(simulation->runtime.clock);
		assert_int_equal(simulation->now_us - began_us, TASK_SLICE_US);
		assert_int_equal(workers[iteration % 3].done,
				 (iteration / 3 + 1) * STEPS_IN_A_SLICE);
	}
	for (size_t i = 0; i < ARRAY_SIZE(workers); i++)
		task_cancel(&workers[i].task);
	assert_null(clock_next_timer(simulation->runtime.clock));
	simulation_destroy(simulation);
}

static void test_a_slice_grows_with_the_other_work_of_the_loop(void **state)
{
	static const unsigned others_and_slice_us[][2] = {
		{ 150, TASK_SLICE_US }, { 2000, 1000 }, { SECOND_US, 5000 }, { 0, TASK_SLICE_US }
	};
	struct simulation *simulation = simulation_create();
	struct worker worker;

	(void)state;
	hire(&worker, simulation, 10000);
	task_wake(&worker.task);
	for (size_t i = 0; i < ARRAY_SIZE(others_and_slice_us); i++) {
		uint64_t began_us = simulation->now_us += others_and_slice_us[i][0];

		clock_fire_due(simulation->runtime.clock);
		assert_int_equal(simulation->now_us - began_us, others_and_slice_us[i][1]);
	}
	task_cancel(&worker.task);
	simulation_destroy(simulation);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_short_work_is_done_at_once_and_long_work_in_slices),
		cmocka_unit_test(test_tasks_share_one_slice_in_turn),
		cmocka_unit_test(test_a_slice_grows_with_the_other_work_of_the_loop),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

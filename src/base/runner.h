/*
 * Runs shell commands. A command inherits nothing of the daemon's but its user, and all that it has
 * started ends with it. Only a few run at once, and never two with the same text; the others wait.
 */
#pragma once

#include "base/runtime.h"
#include "base/span.h"

enum { COMMANDS_AT_ONCE = 8 };

struct runner;
struct run;

/* `failure` is NULL after exit status 0, and otherwise the cause. The run is gone afterwards. */
typedef void run_ended(void *data, struct span output, const char *failure);

struct run_request {
	const char *command; /* for /bin/sh; it is copied */
	uint64_t timeout_us; /* from its start, not counting the wait for that */
	size_t output_limit; /* more than this on standard output is a failure */
	run_ended *ended;
	void *data;
	/* Words on standard error alone are then a failure, as when a pipeline's start fails. */
	bool needs_output;
};

struct runner *runner_create(const struct runtime *runtime);
/* Kills what still runs, and calls nobody. */
void runner_destroy(struct runner *runner);

/* While it is held, the commands that wait do not start. */
void runner_hold(struct runner *runner, bool held);

/* `ended` comes once, and never from inside this call. */
struct run *runner_start(struct runner *runner, const struct run_request *request);
/* Kills the command, and `ended` does not come. */
void run_cancel(struct run *run);

#include "base/runner.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/error.h"
#include "base/fd_watch.h"
#include "base/folder.h"
#include "base/hidden_folder.h"
#include "base/supervisor.h"

/* A process closes its descriptors a moment before it can be reaped. */
#define REAP_AGAIN_US (2 * MS_US)
/* Only a process that is stuck in the kernel takes this long to die. */
#define LONGEST_STOP_US (500 * MS_US)

enum { COMPLAINT_BYTES = 200, CHUNK_BYTES = 16384 };

struct run {
	struct list node;
	struct runner *runner;
	char *command;
	struct run_request request; /* `ended` is NULL once it has come, or been cancelled */
	pid_t pid;		    /* of the supervisor; 0 while the run waits */
	struct fd_watch *watches[SUPERVISOR_FDS];
	struct buffer output, complaint;
	int status; /* of the shell, as from wait(); -1 until the supervisor has told it */
	struct timer timeout, reap_timer;
};

struct runner {
	const struct runtime *runtime;
	struct list started, waiting;
	struct timer start_timer;
	bool looked_for_secrets, held;
	char *secrets; /* the folder to hide from commands, or NULL */
};

static struct run *run_of(struct list *node)
{
	return CONTAINER_OF(node, struct run, node);
}

static void stop_watching(struct run *run, enum supervisor_fd which)
{
	fd_watch_destroy(run->watches[which]);
	run->watches[which] = NULL;
}

static void free_run(struct run *run)
{
	for (int which = 0; which < SUPERVISOR_FDS; which++)
		stop_watching(run, which);
	timer_cancel(&run->timeout);
	timer_cancel(&run->reap_timer);
	list_remove(&run->node);
	buffer_release(&run->output);
	buffer_release(&run->complaint);
	free(run->command);
	free(run);
}

/* The run stays in the list until its last process is gone. */
static void kill_run(struct run *run)
{
	run->request.ended = NULL;
	timer_cancel(&run->timeout);
	stop_watching(run, SUPERVISOR_OUTPUT);
	stop_watching(run, SUPERVISOR_ERRORS);
	if (run->watches[SUPERVISOR_CONTROL])
		shutdown(fd_watch_fd(run->watches[SUPERVISOR_CONTROL]), SHUT_WR);
	timer_arm(&run->runner->start_timer, 0);
}

void run_cancel(struct run *run)
{
	if (run->pid)
		kill_run(run);
	else
		free_run(run);
}

static void end(struct run *run, const char *failure)
{
	const struct run_request request = run->request;
	struct buffer output = run->output;

	run->output = (struct buffer){ 0 };
	run_cancel(run);
	if (request.ended)
		request.ended(request.data, (struct span){ buffer_string(&output), output.length },
			      failure);
	buffer_release(&output);
}

static void on_timeout(void *data, uint64_t now_us)
{
	struct run *run = data;
	struct error error;

	(void)now_us;
	error_write(&error, "the command was killed at its timeout of %g s",
		    (double)run->request.timeout_us / SECOND_US);
	end(run, error.text);
}

/* Returns whether more may be waiting. */
static bool read_pipe(struct run *run, enum supervisor_fd which)
{
	char chunk[CHUNK_BYTES];
	struct error error;

	if (!run->watches[which])
		return false;
	ssize_t length = read(fd_watch_fd(run->watches[which]), chunk, sizeof(chunk));

	if (length == 0 || (length < 0 && errno != EAGAIN))
		stop_watching(run, which);
	if (length <= 0)
		return false;
	if (which == SUPERVISOR_ERRORS) {
		buffer_append(&run->complaint, chunk,
			      MIN((size_t)length, COMPLAINT_BYTES - run->complaint.length));
		return run->complaint.length < COMPLAINT_BYTES;
	}
	if (run->output.length + length <= run->request.output_limit) {
		buffer_append(&run->output, chunk, length);
		return true;
	}
	error_write(&error, "the command was killed for printing more than %zu KiB",
		    run->request.output_limit >> 10);
	end(run, error.text);
	return false;
}

static void report_status(struct run *run)
{
	struct span rest = span_trim(span_of(buffer_string(&run->complaint)));
	struct span line = span_trim(span_take_line(&rest));
	struct span output = { buffer_string(&run->output), run->output.length };
	bool only_complained =
		run->request.needs_output && line.length && !span_trim(output).length;
	struct error error;

	if (run->status == 0 && only_complained)
		error_write(&error, "the command printed only an error: %.*s", (int)line.length,
			    line.bytes);
	else if (run->status < 0)
		error_write(&error, "the command's supervisor ended early%s%.*s",
			    line.length ? ": " : "", (int)line.length, line.bytes);
	else if (WIFSIGNALED(run->status))
		error_write(&error, "the command was ended by signal %d (%s)",
			    WTERMSIG(run->status), strsignal(WTERMSIG(run->status)));
	else
		error_write(&error, "the command ended with status %d%s%.*s",
			    WEXITSTATUS(run->status), line.length ? ": " : "", (int)line.length,
			    line.bytes);
	end(run, run->status || only_complained ? error.text : NULL);
}

static void reap(void *data, uint64_t now_us)
{
	struct run *run = data;

	if (waitpid(run->pid, NULL, WNOHANG) == 0) {
		timer_arm(&run->reap_timer, now_us + REAP_AGAIN_US);
		return;
	}
	timer_arm(&run->runner->start_timer, 0);
	free_run(run);
}

/* The supervisor sends the shell's status, and hangs up when no process is left. */
static void read_control(struct run *run, int fd)
{
	int status;
	ssize_t length = read(fd, &status, sizeof(status));

	if (length == sizeof(status))
		run->status = status;
	if (length > 0 || (length < 0 && errno == EAGAIN))
		return;
	stop_watching(run, SUPERVISOR_CONTROL);
	while (read_pipe(run, SUPERVISOR_OUTPUT) || read_pipe(run, SUPERVISOR_ERRORS))
		continue;
	report_status(run);
	reap(run, clock_now_us(run->runner->runtime->clock));
}

static bool is_fd(const struct run *run, enum supervisor_fd which, int fd)
{
	return run->watches[which] && fd_watch_fd(run->watches[which]) == fd;
}

static void on_ready(void *data, int fd, int events)
{
	struct run *run = data;

	(void)events;
	if (is_fd(run, SUPERVISOR_CONTROL, fd))
		read_control(run, fd);
	else
		read_pipe(run, is_fd(run, SUPERVISOR_OUTPUT, fd) ? SUPERVISOR_OUTPUT
								 : SUPERVISOR_ERRORS);
}

/* systemd lets every process of a service read the service's credentials. */
static void look_for_secrets(struct runner *runner)
{
	const char *folder = getenv("CREDENTIALS_DIRECTORY");

	runner->looked_for_secrets = true;
	if (!folder || folder_is_empty(folder))
		return;
	if (can_hide_folders())
		runner->secrets = realpath(folder, NULL);
	else
		log_warning(runner->runtime->log,
			    "Landlock is not available (%s), so commands can read %s",
			    strerror(errno), folder);
}

static void launch(struct run *run, uint64_t now_us)
{
	struct runner *runner = run->runner;
	int fds[SUPERVISOR_FDS];
	struct error error;

	if (!runner->looked_for_secrets)
		look_for_secrets(runner);
	pid_t pid = runner->runtime->loop ? supervisor_start(run->command, runner->secrets, fds)
					  : -ENOSYS;

	if (pid < 0) {
		error_write(&error, "cannot start the command: %s", strerror(-pid));
		end(run, error.text);
		return;
	}
	run->pid = pid;
	list_remove(&run->node);
	list_append(&runner->started, &run->node);
	timer_arm(&run->timeout, now_us + run->request.timeout_us);
	for (int which = 0; which < SUPERVISOR_FDS; which++)
		run->watches[which] = fd_watch_create(runner->runtime->loop, fds[which],
						      UV_READABLE, on_ready, run);
}

/* A killed command that is stuck in the kernel holds up only its own next run. */
static bool may_start(struct runner *runner, const struct run *run)
{
	unsigned running = 0;

	list_for_each(node, &runner->started) {
		if (strcmp(run_of(node)->command, run->command) == 0)
			return false;
		running += run_of(node)->request.ended != NULL;
	}
	return running < COMMANDS_AT_ONCE;
}

/* One in each iteration of the loop, so that the forks do not add up to a pause. */
static void start_next(void *data, uint64_t now_us)
{
	struct runner *runner = data;

	if (runner->held)
		return;
	list_for_each(node, &runner->waiting) {
		if (may_start(runner, run_of(node))) {
			timer_arm(&runner->start_timer, 0);
			launch(run_of(node), now_us);
			return;
		}
	}
}

void runner_hold(struct runner *runner, bool held)
{
	runner->held = held;
	timer_arm(&runner->start_timer, held ? NEVER : 0);
}

struct run *runner_start(struct runner *runner, const struct run_request *request)
{
	struct run *run = xcalloc(1, sizeof(*run));

	run->runner = runner;
	run->command = xstrdup(request->command);
	run->request = *request;
	run->status = -1;
	timer_init(&run->timeout, runner->runtime->clock, on_timeout, run);
	timer_init(&run->reap_timer, runner->runtime->clock, reap, run);
	list_append(&runner->waiting, &run->node);
	timer_arm(&runner->start_timer, 0);
	return run;
}

struct runner *runner_create(const struct runtime *runtime)
{
	struct runner *runner = xcalloc(1, sizeof(*runner));

	runner->runtime = runtime;
	list_init(&runner->started);
	list_init(&runner->waiting);
	timer_init(&runner->start_timer, runtime->clock, start_next, runner);
	return runner;
}

void runner_destroy(struct runner *runner)
{
	uint64_t until_us = clock_now_us(runner->runtime->clock) + LONGEST_STOP_US;

	list_for_each_safe(node, &runner->waiting)
		free_run(run_of(node));
	list_for_each(node, &runner->started)
		kill_run(run_of(node));
	list_for_each_safe(node, &runner->started) {
		while (waitpid(run_of(node)->pid, NULL, WNOHANG) == 0 &&
		       clock_now_us(runner->runtime->clock) < until_us)
			poll(NULL, 0, 1);
		free_run(run_of(node));
	}
	timer_cancel(&runner->start_timer);
	free(runner->secrets);
	free(runner);
}

/* Flags, signals and the loop. */
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sysexits.h>
#include <time.h>
#include <unistd.h>

#include "base/loop_clock.h"
#include "daemon/daemon.h"
#include "daemon/flags.h"
#include "daemon/log_output.h"
#include "daemon/probe/probe.h"

/* Every part gives up sooner. This is for what cannot be cancelled, such as a stuck transfer. */
#define LONGEST_STOP_US (4 * SECOND_US)

static const int handled_signals[] = { SIGTERM, SIGINT, SIGHUP };

struct process {
	const struct flags *flags;
	struct runtime runtime;
	struct daemon *daemon;
	uv_signal_t signals[ARRAY_SIZE(handled_signals)];
	struct timer give_up;
};

static void give_up(void *data, uint64_t now_us)
{
	struct process *process = data;

	(void)now_us;
	log_warning(process->runtime.log, "a device or a connection is stuck; exiting without it");
	_exit(EX_OK);
}

static void on_signal(uv_signal_t *handle, int number)
{
	struct process *process = handle->data;

	if (!process->daemon || timer_is_armed(&process->give_up))
		return;
	if (number == SIGHUP) {
		tzset();
		daemon_reload(process->daemon, &process->flags->arguments);
		return;
	}
	timer_arm(&process->give_up, clock_now_us(process->runtime.clock) + LONGEST_STOP_US);
	daemon_stop(process->daemon);
}

static void on_stopped(void *data)
{
	struct process *process = data;

	uv_stop(process->runtime.loop);
}

static int serve(struct process *process, struct settings *settings)
{
	uv_loop_t *loop = process->runtime.loop;
	bool to_syslog = settings->daemon.syslog;
	struct error error;

	timer_init(&process->give_up, process->runtime.clock, give_up, process);
	for (size_t i = 0; i < ARRAY_SIZE(handled_signals); i++) {
		uv_signal_init(loop, &process->signals[i]);
		process->signals[i].data = process;
		uv_signal_start(&process->signals[i], on_signal, handled_signals[i]);
	}
	process->daemon = daemon_create(&process->runtime, settings, on_stopped, process, &error);
	int status = process->daemon ? EX_OK : EX_UNAVAILABLE;

	if (process->daemon) {
		/* Not sooner: whoever starts the daemon should see why it does not start. */
		if (to_syslog)
			log_switch_to_syslog(process->runtime.log);
		uv_run(loop, UV_RUN_DEFAULT);
		daemon_destroy(process->daemon);
		process->daemon = NULL;
	} else {
		log_error(process->runtime.log, "%s", error.text);
	}
	/* The handlers stay until the parts have closed, so that a second signal cannot kill. */
	for (size_t i = 0; i < ARRAY_SIZE(handled_signals); i++)
		uv_unref((uv_handle_t *)&process->signals[i]);
	uv_run(loop, UV_RUN_DEFAULT);
	timer_cancel(&process->give_up);
	return status;
}

static void block_signals(void)
{
	sigset_t blocked;

	sigemptyset(&blocked);
	for (size_t i = 0; i < ARRAY_SIZE(handled_signals); i++)
		sigaddset(&blocked, handled_signals[i]);
	pthread_sigmask(SIG_BLOCK, &blocked, NULL);
}

static int run(const struct flags *flags, struct settings *settings, struct log *log)
{
	struct metrics metrics = { 0 };
	struct process process = { .flags = flags };
	struct error error = { "cannot create the event loop" };
	uv_loop_t loop;
	struct loop_clock *clock =
		uv_loop_init(&loop) == 0 ? loop_clock_create(&loop, &error) : NULL;

	if (!clock) {
		log_error(log, "%s", error.text);
		settings_destroy(settings);
		return EX_OSERR;
	}
	signal(SIGPIPE, SIG_IGN);
	log_set_level(log, settings->daemon.log_level);
	process.runtime = (struct runtime){ &loop, loop_clock_clock(clock), log, &metrics };
	int status = serve(&process, settings);

	block_signals();
	for (size_t i = 0; i < ARRAY_SIZE(handled_signals); i++)
		uv_close((uv_handle_t *)&process.signals[i], NULL);
	loop_clock_destroy(clock);
	uv_run(&loop, UV_RUN_DEFAULT);
	uv_loop_close(&loop);
	return status;
}

static int print(const char *text)
{
	return fputs(text, stdout) < 0 || fflush(stdout) != 0 ? EX_IOERR : EX_OK;
}

static int probe(struct log *log)
{
	struct buffer text = { 0 };

	probe_write_config(&text, log);
	int status = print(buffer_string(&text));

	buffer_release(&text);
	return status;
}

static int act(const struct flags *flags, struct log *log)
{
	struct buffer text = { 0 };
	struct error error;

	if (flags->action == ACTION_HELP)
		return print(flags_help());
	if (flags->action == ACTION_VERSION)
		return print("lcdmuxd " PACKAGE_VERSION "\n");
	if (flags->action == ACTION_PROBE)
		return probe(log);
	struct settings *settings = daemon_load_settings(&flags->arguments, NULL, log, &error);

	if (!settings) {
		log_error(log, "%s", error.text);
		return EX_CONFIG;
	}
	if (flags->action == ACTION_RUN)
		return run(flags, settings, log);
	if (flags->action == ACTION_PRINT_CONFIG)
		settings_print(settings, &text);
	else
		buffer_append_string(&text, "the config is valid\n");
	int status = print(buffer_string(&text));

	buffer_release(&text);
	settings_destroy(settings);
	return status;
}

/* A descriptor of ours with one of these numbers would be written to as if it were the terminal. */
static void fill_standard_descriptors(void)
{
	int fd;

	do
		fd = open("/dev/null", O_RDWR);
	while (fd >= 0 && fd <= STDERR_FILENO);
	if (fd >= 0)
		close(fd);
}

int main(int argc, char **argv)
{
	fill_standard_descriptors();
	/* Each thread has a stack of 8 MiB, and the only work is one I2C transfer at a time. */
	setenv("UV_THREADPOOL_SIZE", "1", 0);
	struct log *log = log_to_standard_error();
	struct flags flags;
	struct error error;
	int status = EX_USAGE;

	if (flags_parse(&flags, argc, argv, log, &error) == 0)
		status = act(&flags, log);
	else
		log_error(log, "%s; try lcdmuxd --help", error.text);
	flags_release(&flags);
	log_destroy(log);
	return status;
}

#include "base/background.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/fd_watch.h"

/* The default of 8 MiB would soon use up the addresses of a 32-bit board. */
enum { STACK_BYTES = 256 << 10 };

struct background {
	const struct background_ops *ops;
	void *job;
	atomic_int owners; /* the loop and the thread */
	int done_fd;	   /* the thread's; the watch has a duplicate */
	struct fd_watch *watch;
};

static void let_go(struct background *background)
{
	if (atomic_fetch_sub(&background->owners, 1) > 1)
		return;
	if (background->ops->release)
		background->ops->release(background->job);
	free(background);
}

void background_abandon(struct background *background)
{
	fd_watch_destroy(background->watch);
	let_go(background);
}

static void on_done(void *data, int fd, int events)
{
	struct background *background = data;
	eventfd_t count;

	(void)events;
	if (eventfd_read(fd, &count) < 0)
		return;
	background->ops->finished(background->job);
	background_abandon(background);
}

static void *work(void *data)
{
	struct background *background = data;

	background->ops->work(background->job);
	eventfd_write(background->done_fd, 1);
	close(background->done_fd);
	let_go(background);
	return NULL;
}

/* With all signals blocked, because one that came to a stuck thread would never be handled. */
static int start_thread(struct background *background)
{
	pthread_attr_t attributes;
	pthread_t thread;
	sigset_t all, old;

	pthread_attr_init(&attributes);
	pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
	pthread_attr_setstacksize(&attributes, STACK_BYTES);
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &old);
	int problem = pthread_create(&thread, &attributes, work, background);

	pthread_sigmask(SIG_SETMASK, &old, NULL);
	pthread_attr_destroy(&attributes);
	return problem;
}

struct background *background_start(const struct runtime *runtime, const struct background_ops *ops,
				    void *job)
{
	errno = ENOSYS;
	int fd = runtime->loop ? eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK) : -1;

	if (fd < 0)
		return NULL;
	struct background *background = xcalloc(1, sizeof(*background));

	*background = (struct background){ .ops = ops, .job = job, .owners = 2, .done_fd = fd };
	background->watch =
		fd_watch_create_dup(runtime->loop, fd, UV_READABLE, on_done, background);
	int problem = background->watch ? start_thread(background) : errno;

	if (!problem)
		return background;
	fd_watch_destroy(background->watch);
	close(fd);
	free(background);
	errno = problem;
	return NULL;
}

/*
 * Preloaded, this times each iteration of the daemon's loop: from the return of one poll to the
 * start of the next. It counts the thread's CPU time, which a preemption does not lengthen. The
 * figures go to the file that ITERATIONS names, as iterations.py reads them.
 */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <dlfcn.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

static volatile struct {
	uint64_t longest_ns, total_ns, count;
} * record;
static int (*real_wait)(int, struct epoll_event *, int, int, const sigset_t *);

__attribute__((constructor)) static void open_record(void)
{
	const char *path = getenv("ITERATIONS");
	int fd = path ? open(path, O_RDWR) : -1;

	record = mmap(NULL, sizeof(*record), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (record == MAP_FAILED)
		abort();
	close(fd);
	*(void **)&real_wait = dlsym(RTLD_NEXT, "epoll_pwait");
}

static uint64_t cpu_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return now.tv_sec * UINT64_C(1000000000) + now.tv_nsec;
}

int epoll_pwait(int fd, struct epoll_event *events, int most, int timeout, const sigset_t *mask)
{
	static uint64_t began_ns;
	uint64_t taken_ns = began_ns ? cpu_ns() - began_ns : 0;

	if (taken_ns > record->longest_ns)
		record->longest_ns = taken_ns;
	record->total_ns += taken_ns;
	record->count++;
	int ready = real_wait(fd, events, most, timeout, mask);

	began_ns = cpu_ns();
	return ready;
}

int epoll_wait(int fd, struct epoll_event *events, int most, int timeout)
{
	return epoll_pwait(fd, events, most, timeout, NULL);
}

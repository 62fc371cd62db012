#include "values/read_sources.h"

#include <errno.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/background.h"
#include "config/check.h"
#include "values/figures.h"
#include "values/poller.h"

typedef void blocking_read(const char *what, struct sample *sample);

struct job {
	struct fetch *fetch; /* for the loop alone */
	blocking_read *read;
	char *what;
	struct sample sample;
};

static void work(void *data)
{
	struct job *job = data;

	job->read(job->what, &job->sample);
}

static void finish(void *data)
{
	struct job *job = data;

	fetch_finish(job->fetch, &job->sample);
}

static void release(void *data)
{
	struct job *job = data;

	buffer_release(&job->sample.text);
	free(job->what);
	free(job);
}

static void start_on_thread(const struct runtime *runtime, struct fetch *fetch, blocking_read *read)
{
	static const struct background_ops ops = { work, finish, release };
	struct job *job = xcalloc(1, sizeof(*job));

	*job = (struct job){ .fetch = fetch, .read = read, .what = xstrdup(fetch->what) };
	fetch->handle = background_start(runtime, &ops, job);
	if (fetch->handle)
		return;
	sample_fail(&job->sample, "cannot start a thread: %s", strerror(errno));
	finish(job);
	release(job);
}

static void abandon(struct fetch *fetch)
{
	background_abandon(fetch->handle);
}

/* Only a plain file is opened: opening a FIFO waits for a writer, and a device may act on it. */
static void read_path(const char *path, struct sample *sample)
{
	struct stat status;
	int rc = stat(path, &status) < 0 ? -errno : 0;

	if (rc == 0 && !S_ISREG(status.st_mode)) {
		sample_fail(sample, "%s is %s, not a file", path,
			    S_ISDIR(status.st_mode)    ? "a folder"
			    : S_ISFIFO(status.st_mode) ? "a pipe"
						       : "a device or a socket");
		return;
	}
	if (rc == 0)
		rc = buffer_read_file(&sample->text, path, VALUE_PAYLOAD_LIMIT);
	if (rc == -EFBIG)
		sample_fail(sample, "%s is larger than 1 MiB", path);
	else if (rc < 0)
		sample_fail(sample, "cannot read %s: %s", path, strerror(-rc));
}

/* A file whose own name has a wildcard's character in it goes before the matches. */
static void read_file(const char *pattern, struct sample *sample)
{
	struct stat unused;
	glob_t matches = { 0 };

	if (!strpbrk(pattern, "*?[") || stat(pattern, &unused) == 0)
		read_path(pattern, sample);
	else if (glob(pattern, 0, NULL, &matches) == 0)
		read_path(matches.gl_pathv[0], sample);
	else
		sample_fail(sample, "no file matches %s", pattern);
	globfree(&matches);
}

static void start_file(void *runtime, struct fetch *fetch)
{
	start_on_thread(runtime, fetch, read_file);
}

static void *create_files(const struct source_host *host)
{
	static const struct reader_ops ops = {
		.offset = offsetof(struct value_settings, file),
		.start = start_file,
		.abandon = abandon,
	};

	return poller_create(host, &ops, (void *)host->runtime);
}

const struct source_ops file_source = {
	.key = "file",
	.offset = offsetof(struct value_settings, file),
	.takes_interval = true,
	.takes_timeout = true,
	.create = create_files,
	.add = poller_add,
	.remove = poller_remove,
	.configure = poller_configure,
	.feed = poller_feed,
	.need = poller_need,
	.destroy = poller_destroy,
};

static void read_figure(const char *text, struct sample *sample)
{
	figure_read(text, "", sample);
}

static bool is_instant(const char *text)
{
	return !figure_may_block(text);
}

static void start_figure(void *runtime, struct fetch *fetch)
{
	struct sample sample = { 0 };

	if (figure_may_block(fetch->what)) {
		start_on_thread(runtime, fetch, read_figure);
		return;
	}
	read_figure(fetch->what, &sample);
	fetch_finish(fetch, &sample);
}

static int check_figures(const struct settings *settings, struct error *error)
{
	for (size_t i = 0; i < settings->value_count; i++) {
		const struct value_settings *value = &settings->values[i];
		struct error cause;

		if (value->system && figure_check(value->system, &cause) < 0)
			return refuse_in(settings, "value", value->name, "system", error,
					 "system: %s", cause.text);
	}
	return 0;
}

static void *create_figures(const struct source_host *host)
{
	static const struct reader_ops ops = {
		.offset = offsetof(struct value_settings, system),
		.start = start_figure,
		.abandon = abandon,
		.is_instant = is_instant,
	};

	return poller_create(host, &ops, (void *)host->runtime);
}

const struct source_ops system_source = {
	.key = "system",
	.offset = offsetof(struct value_settings, system),
	.takes_interval = true,
	.takes_timeout = true,
	.check = check_figures,
	.create = create_figures,
	.add = poller_add,
	.remove = poller_remove,
	.configure = poller_configure,
	.feed = poller_feed,
	.need = poller_need,
	.destroy = poller_destroy,
};

#include "values/command_source.h"

#include "base/runner.h"
#include "values/poller.h"

static void on_ended(void *fetch, struct span output, const char *failure)
{
	struct sample sample = { 0 };

	if (failure)
		sample_fail(&sample, "%s", failure);
	else
		buffer_append(&sample.text, output.bytes, output.length);
	fetch_finish(fetch, &sample);
}

static void start(void *runner, struct fetch *fetch)
{
	fetch->handle = runner_start(runner, &(struct run_request){ fetch->what, fetch->timeout_us,
								    VALUE_PAYLOAD_LIMIT, on_ended,
								    fetch, .needs_output = true });
}

static void abandon(struct fetch *fetch)
{
	run_cancel(fetch->handle);
}

static void hold(void *runner, bool held)
{
	runner_hold(runner, held);
}

static void *create(const struct source_host *host)
{
	static const struct reader_ops ops = {
		.offset = offsetof(struct value_settings, command),
		.start = start,
		.abandon = abandon,
		.can_cancel = true,
		.hold = hold,
	};

	return poller_create(host, &ops, runner_create(host->runtime));
}

static void destroy(void *source)
{
	struct runner *runner = poller_reader(source);

	poller_destroy(source);
	runner_destroy(runner);
}

const struct source_ops command_source = {
	.key = "command",
	.offset = offsetof(struct value_settings, command),
	.takes_interval = true,
	.takes_timeout = true,
	.create = create,
	.add = poller_add,
	.remove = poller_remove,
	.configure = poller_configure,
	.feed = poller_feed,
	.need = poller_need,
	.destroy = destroy,
};

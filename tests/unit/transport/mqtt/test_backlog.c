#include "support/simulation.h"

#include "transport/mqtt/backlog.h"
#include "transport/mqtt/fixture.h"

struct reader {
	struct session session;
	struct simulation *simulation;
	struct buffer events;
	unsigned slices_left;
};

static void pause_reading(struct session *session, bool paused)
{
	buffer_append_string(&CONTAINER_OF(session, struct reader, session)->events,
			     paused ? "pause;" : "go on;");
}

/* A message takes a slice for each byte of its payload. */
static void delivered(void *data, const struct delivery *delivery)
{
	struct reader *reader = data;

	assert_int_equal(reader->slices_left, 0);
	buffer_printf(&reader->events, "%s=%.*s;", delivery->topic, (int)delivery->length,
		      delivery->payload);
	reader->slices_left = delivery->length;
}

static bool work(void *data)
{
	struct reader *reader = data;

	if (!reader->slices_left)
		return false;
	reader->slices_left--;
	reader->simulation->now_us += TASK_SLICE_US;
	return true;
}

static void unsubscribed(void *data, int packet_id)
{
	struct reader *reader = data;

	buffer_printf(&reader->events, "answer %d;", packet_id);
}

static void send_message(struct reader *reader, const char *topic, const char *payload)
{
	const struct delivery delivery = delivery_of(topic, payload, false);

	reader->session.delivered(reader->session.data, &delivery);
}

static void test_what_follows_a_slow_message_waits_in_order(void **state)
{
	static const struct backlog_ops ops = { delivered, work, unsubscribed };
	struct reader reader = { .session.pause = pause_reading,
				 .simulation = simulation_create() };
	struct backlog *backlog =
		backlog_create(reader.simulation->runtime.clock, &reader.session, &ops, &reader);

	(void)state;
	send_message(&reader, "quick", "");
	send_message(&reader, "slow", "xxx");
	send_message(&reader, "next", "yy");
	reader.session.unsubscribed(reader.session.data, 7);
	send_message(&reader, "last", "");
	assert_string_equal(reader.events.bytes, "quick=;slow=xxx;pause;");
	simulation_advance_us(reader.simulation, SECOND_US);
	assert_string_equal(reader.events.bytes,
			    "quick=;slow=xxx;pause;next=yy;answer 7;last=;go on;");

	/* The sanitizer sees whether these are freed. */
	send_message(&reader, "slow", "xxx");
	send_message(&reader, "lost", "");
	backlog_destroy(backlog);
	assert_null(clock_next_timer(reader.simulation->runtime.clock));
	buffer_release(&reader.events);
	simulation_destroy(reader.simulation);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_what_follows_a_slow_message_waits_in_order),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

#include "transport/mqtt/retention.h"

#include <stdlib.h>

#include "base/index.h"

/* Between two questions about one topic. */
#define PAUSE_US SECOND_US

enum { MAX_TOPICS = 512 /* twice as many as there can be screens */ };

struct question {
	struct list node;
	uint64_t not_before_us;
	bool due;
	struct index_entry topic;
};

struct retention {
	struct session *session;
	struct timer timer;
	uint64_t timer_us;     /* NEVER while no question is due */
	struct list questions; /* the topic that was heard last comes first */
	struct index topics;
	size_t count;
};

static struct question *question_of(struct list *node)
{
	return CONTAINER_OF(node, struct question, node);
}

static void wake_by(struct retention *retention, uint64_t at_us)
{
	if (at_us >= retention->timer_us)
		return;
	retention->timer_us = at_us;
	timer_arm(&retention->timer, at_us);
}

static void send_questions(void *data, uint64_t now_us)
{
	struct retention *retention = data;

	retention->timer_us = NEVER;
	list_for_each(node, &retention->questions) {
		struct question *question = question_of(node);

		if (question->due && question->not_before_us <= now_us) {
			retention->session->subscribe(retention->session, question->topic.name);
			retention->session->unsubscribe(retention->session, question->topic.name);
			question->due = false;
			question->not_before_us = now_us + PAUSE_US;
		} else if (question->due) {
			wake_by(retention, question->not_before_us);
		}
	}
}

struct retention *retention_create(struct clock *clock, struct session *session)
{
	struct retention *retention = xcalloc(1, sizeof(*retention));

	retention->session = session;
	retention->timer_us = NEVER;
	timer_init(&retention->timer, clock, send_questions, retention);
	list_init(&retention->questions);
	return retention;
}

static void forget(struct retention *retention, struct question *question)
{
	list_remove(&question->node);
	index_remove(&retention->topics, &question->topic);
	retention->count--;
	free(question->topic.name);
	free(question);
}

void retention_destroy(struct retention *retention)
{
	if (!retention)
		return;
	timer_cancel(&retention->timer);
	list_for_each_safe(node, &retention->questions)
		forget(retention, question_of(node));
	free(retention);
}

static struct question *find(const struct retention *retention, const char *topic)
{
	struct index_entry *found = index_find(&retention->topics, topic);

	return found ? CONTAINER_OF(found, struct question, topic) : NULL;
}

void retention_ask(struct retention *retention, const char *topic)
{
	struct question *question = find(retention, topic);

	if (question) {
		list_remove(&question->node);
	} else {
		question = xcalloc(1, sizeof(*question));
		question->topic.name = xstrdup(topic);
		index_add(&retention->topics, &question->topic);
		retention->count++;
	}
	list_insert_before(retention->questions.next, &question->node);
	question->due = true;
	wake_by(retention, question->not_before_us);
	if (retention->count > MAX_TOPICS)
		forget(retention, question_of(retention->questions.previous));
}

void retention_keep_only(struct retention *retention, bool (*keep)(void *data, const char *topic),
			 void *data)
{
	list_for_each_safe(node, &retention->questions) {
		if (!keep(data, question_of(node)->topic.name))
			forget(retention, question_of(node));
	}
}

bool retention_has_asked(const struct retention *retention, const char *topic)
{
	return find(retention, topic);
}

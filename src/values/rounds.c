#include "values/rounds.h"

#include <stdlib.h>

enum stage { FEEDING, COMPUTING, TELLING, LINGERING };

struct news {
	struct value_set values;
	unsigned dependences;
};

struct rounds {
	struct clock *clock;
	const struct source_ops *const *kinds;
	void *const *sources;
	struct values_reader reader;
	struct task task;

	uint64_t ended, wanted;
	enum stage stage; /* FEEDING while there is no work */
	size_t kinds_fed; /* once each in a round, or two kinds could take turns for ever */
	bool is_midway;
	struct progress progress[SOURCE_KINDS];
	struct news coming, current; /* of the next round, and of the one that is past feeding */
	struct news *record; /* while a source is being called, where its changes go; else NULL */
};

static bool feed(struct rounds *rounds)
{
	rounds->record = &rounds->coming;
	for (; rounds->kinds_fed < SOURCE_KINDS; rounds->kinds_fed++) {
		const struct source_ops *kind = rounds->kinds[rounds->kinds_fed];

		if (kind->feed && kind->feed(rounds->sources[rounds->kinds_fed]))
			break;
	}
	rounds->record = NULL;
	return rounds->kinds_fed < SOURCE_KINDS;
}

static bool follow(struct rounds *rounds, struct news *news, struct progress *progress)
{
	bool followed = false;

	rounds->record = news;
	for (size_t kind = 0; !followed && kind < SOURCE_KINDS; kind++)
		followed = rounds->kinds[kind]->follow &&
			   rounds->kinds[kind]->follow(rounds->sources[kind], &news->values,
						       news->dependences, &progress[kind]);
	rounds->record = NULL;
	return followed;
}

static void reset_progress(struct progress *progress)
{
	for (size_t kind = 0; kind < SOURCE_KINDS; kind++) {
		fields_ahead_release(&progress[kind].ahead);
		progress[kind].position = 0;
	}
}

static void step(struct rounds *rounds)
{
	const struct values_reader *reader = &rounds->reader;
	struct news *news = &rounds->current;

	if (rounds->stage == LINGERING) {
		rounds->stage = reader->linger(reader->data) ? LINGERING : FEEDING;
		return;
	}
	rounds->is_midway = rounds->stage != TELLING;
	if (rounds->stage == FEEDING && !feed(rounds)) {
		*news = rounds->coming;
		rounds->coming = (struct news){ 0 };
		reset_progress(rounds->progress);
		rounds->stage = COMPUTING;
	}
	if (rounds->stage == COMPUTING && !follow(rounds, news, rounds->progress)) {
		rounds->stage = TELLING;
		rounds->is_midway = false;
		reader->changed(reader->data, news->dependences ? NULL : &news->values);
	}
	if (rounds->stage == TELLING && !reader->follow(reader->data)) {
		rounds->stage = LINGERING;
		rounds->kinds_fed = 0;
		rounds->ended++;
	}
}

bool rounds_have_ended(const struct rounds *rounds, uint64_t round)
{
	return rounds->ended >= round;
}

bool rounds_are_midway(const struct rounds *rounds)
{
	return rounds->is_midway;
}

bool rounds_work_until(struct rounds *rounds, uint64_t round)
{
	if (rounds->ended < round)
		step(rounds);
	return rounds->ended < round;
}

static bool has_work(const struct rounds *rounds)
{
	return rounds->ended < rounds->wanted || rounds->stage == LINGERING;
}

static bool work(void *rounds)
{
	if (has_work(rounds))
		step(rounds);
	return has_work(rounds);
}

struct rounds *rounds_create(struct clock *clock, const struct source_ops *const *kinds,
			     void *const *sources, struct values_reader reader)
{
	struct rounds *rounds = xcalloc(1, sizeof(*rounds));

	*rounds = (struct rounds){ clock, kinds, sources, reader, .stage = FEEDING };
	task_init(&rounds->task, clock, work, rounds);
	return rounds;
}

void rounds_destroy(struct rounds *rounds)
{
	task_cancel(&rounds->task);
	reset_progress(rounds->progress);
	free(rounds);
}

uint64_t rounds_wake(struct rounds *rounds)
{
	rounds->wanted = rounds->ended + (rounds->kinds_fed ? 2 : 1);
	task_wake(&rounds->task);
	return rounds->wanted;
}

uint64_t rounds_settle(struct rounds *rounds, uint64_t span_us)
{
	uint64_t began_us = clock_now_us(rounds->clock), round = rounds_wake(rounds);

	while (rounds_work_until(rounds, round) && clock_now_us(rounds->clock) - began_us < span_us)
		;
	return round;
}

void rounds_note_value(struct rounds *rounds, size_t index)
{
	value_set_add(rounds->record ? &rounds->record->values : &rounds->coming.values, index);
	if (!rounds->record)
		rounds_wake(rounds);
}

void rounds_note_address(struct rounds *rounds)
{
	rounds->coming.dependences |= ON_ADDRESS;
	rounds_wake(rounds);
}

void rounds_need(struct rounds *rounds, const struct needs *needs,
		 const struct value_settings *first)
{
	struct progress progress[SOURCE_KINDS] = { 0 };
	struct news news = { 0 };

	rounds->record = &news;
	for (size_t kind = 0; kind < SOURCE_KINDS; kind++) {
		if (rounds->kinds[kind]->need)
			rounds->kinds[kind]->need(rounds->sources[kind], needs, first);
	}
	rounds->record = NULL;
	if (value_set_is_empty(&news.values))
		return;
	uint64_t until_us = clock_now_us(rounds->clock) + ROUNDS_PATIENCE_US;

	/* An expression must not be drawn from a reading that has just been dropped as too old. */
	while (follow(rounds, &news, progress) && clock_now_us(rounds->clock) < until_us)
		;
	reset_progress(progress);
	value_set_join(&rounds->coming.values, &news.values);
	rounds_wake(rounds);
}

void rounds_restart(struct rounds *rounds)
{
	rounds->stage = FEEDING;
	rounds->kinds_fed = 0;
	rounds->coming = (struct news){ 0 };
}

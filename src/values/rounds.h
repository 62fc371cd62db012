/*
 * Work on the values goes in rounds, so that a screen is made once for all the values of a message,
 * and nothing is judged on half of them. The sources give their input to the values, the
 * expressions follow, and the reader is told. A round may take many slices of the loop; other news
 * then waits for the next.
 */
#pragma once

#include "base/task.h"
#include "values/source.h"

/* How long a drawing waits for its expressions. Ordinary ones take far less. */
#define ROUNDS_PATIENCE_US (1 * MS_US)

enum { SOURCE_KINDS = 5 };

struct rounds;

struct values_reader {
	/* Gets the values with news, or NULL when the machine's address has changed. */
	void (*changed)(void *data, const struct value_set *changed);
	task_step *follow; /* after changed(), until it returns false */
	task_step *linger; /* likewise after the round has ended; the next one waits for it */
	void *data;
};

/* Borrows the two arrays, which have SOURCE_KINDS items. */
struct rounds *rounds_create(struct clock *clock, const struct source_ops *const *kinds,
			     void *const *sources, struct values_reader reader);
void rounds_destroy(struct rounds *rounds);

/* Asks for a round that takes in all the input and news so far, and returns its number. */
uint64_t rounds_wake(struct rounds *rounds);
/* For whoever waits for that round: takes a step towards its end, or returns false after that. */
bool rounds_work_until(struct rounds *rounds, uint64_t round);
/* Asks for a round, and works on it now for at most this long, or NEVER. Returns its number. */
uint64_t rounds_settle(struct rounds *rounds, uint64_t span_us);
bool rounds_have_ended(const struct rounds *rounds, uint64_t round);
/* Whether some values may have a message that others have yet to follow. */
bool rounds_are_midway(const struct rounds *rounds);

/* `index` is that of the value in the settings. */
void rounds_note_value(struct rounds *rounds, size_t index);
void rounds_note_address(struct rounds *rounds);
/* Tells the sources what is needed, and computes at once what follows from their answer. */
void rounds_need(struct rounds *rounds, const struct needs *needs,
		 const struct value_settings *first);
/* For new settings, after which all is due: forgets the news, and begins the round anew. */
void rounds_restart(struct rounds *rounds);

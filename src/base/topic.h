/* Sets of topic filters. No I/O. */
#pragma once

#include "base/buffer.h"
#include "base/span.h"

enum { LONGEST_TOPIC = 1024 }; /* that a config may name */

/* Its filters have positions, in the order in which they were added. A zeroed one is empty. */
struct filter_set {
	struct buffer text; /* all of them, each with its NUL: a config may have 500,000 */
	uint32_t *starts;   /* in `text` */
	size_t count;
	uint32_t *sorted; /* positions, in the order of strcmp(); made when needed */
	bool *stays;	  /* by position, while the set is being reduced */
	size_t judged;	  /* how many filters the reduction has looked at */
};

/* Whether `filter` matches every topic that `other` does. A topic is a filter too. */
bool filter_covers(const char *filter, const char *other);
/* What follows "ROOT/" in the topic, or NULL. */
const char *topic_below(const char *topic, const char *root);
/* The FILTER of "$share/NAME/FILTER", which is what its messages match. Any other as it is. */
const char *filter_unshared(const char *filter);

void filter_set_add(struct filter_set *set, const char *filter);
/* Adds "ROOT/#". */
void filter_set_add_tree(struct filter_set *set, const char *root);
const char *filter_set_at(const struct filter_set *set, size_t position);
/* The first search after a change would do this itself. */
void filter_set_sort(struct filter_set *set);
/*
 * A step towards the smallest set that matches the same, in which no filter covers another. Returns
 * whether to go on. Nothing may be added until it has returned false.
 */
bool filter_set_reduce_step(struct filter_set *set);
/* The first position of that very filter, or SIZE_MAX. */
size_t filter_set_find(struct filter_set *set, struct span filter);
bool filter_set_has(struct filter_set *set, const char *filter);
/* Returns how many filters cover the topic. `found`, unless NULL, gets the position of each. */
size_t filter_set_match(struct filter_set *set, const char *topic,
			void (*found)(void *data, size_t position), void *data);
void filter_set_release(struct filter_set *set);

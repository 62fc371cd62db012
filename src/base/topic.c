#include "base/topic.h"

#include <stdlib.h>
#include <string.h>

enum { FEW_FILTERS = 2 }; /* it is quicker to try each of these than to search on */

bool filter_covers(const char *filter, const char *other)
{
	/* No wildcard reaches the broker's own topics, such as $SYS. */
	if (*other == '$' && *filter != '$')
		return false;
	while (*filter != '#') {
		size_t length = strcspn(filter, "/"), other_length = strcspn(other, "/");
		bool same = length == other_length && memcmp(filter, other, length) == 0;

		if (!same && (*filter != '+' || *other == '#'))
			return false;
		filter += length;
		other += other_length;
		/* "a/#" matches "a" too. */
		if (!*other)
			return !*filter || strcmp(filter, "/#") == 0;
		if (!*filter)
			return false;
		filter++;
		other++;
	}
	return true;
}

const char *topic_below(const char *topic, const char *root)
{
	size_t length = strlen(root);

	return strncmp(topic, root, length) == 0 && topic[length] == '/' ? topic + length + 1
									 : NULL;
}

const char *filter_unshared(const char *filter)
{
	const char *name = topic_below(filter, "$share");
	size_t length = name ? strcspn(name, "/+#") : 0;

	return length && name[length] == '/' && name[length + 1] ? name + length + 1 : filter;
}

void filter_set_add(struct filter_set *set, const char *filter)
{
	set->starts = xgrow(set->starts, set->count, sizeof(*set->starts));
	set->starts[set->count++] = set->text.length;
	buffer_append(&set->text, filter, strlen(filter) + 1);
	free(set->sorted);
	set->sorted = NULL;
}

void filter_set_add_tree(struct filter_set *set, const char *root)
{
	filter_set_add(set, root);
	set->text.length--;
	buffer_append(&set->text, "/#", sizeof("/#"));
}

const char *filter_set_at(const struct filter_set *set, size_t position)
{
	return set->text.bytes + set->starts[position];
}

static int compare_positions(const void *a, const void *b, void *set)
{
	uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
	int order = strcmp(filter_set_at(set, first), filter_set_at(set, second));

	return order ? order : (first > second) - (first < second);
}

void filter_set_sort(struct filter_set *set)
{
	if (set->sorted)
		return;
	set->sorted = xcalloc(set->count, sizeof(*set->sorted));
	for (size_t i = 0; i < set->count; i++)
		set->sorted[i] = i;
	qsort_r(set->sorted, set->count, sizeof(*set->sorted), compare_positions, set);
}

/* A run of sorted filters whose first `shared` bytes are the same. */
struct range {
	size_t from, to, shared;
};

static struct range whole_range(struct filter_set *set)
{
	filter_set_sort(set);
	return (struct range){ 0, set->count, 0 };
}

static const char *sorted_at(const struct filter_set *set, size_t place)
{
	return filter_set_at(set, set->sorted[place]);
}

/* Those of the range that go on with these bytes, the last of which may be their NUL. */
static struct range narrow(const struct filter_set *set, struct range range, const char *bytes,
			   size_t length)
{
	size_t ends[2];

	for (int past = 0; past < 2; past++) {
		size_t low = range.from, high = range.to;

		while (low < high) {
			size_t middle = (low + high) / 2;

			if (strncmp(sorted_at(set, middle) + range.shared, bytes, length) < past)
				low = middle + 1;
			else
				high = middle;
		}
		ends[past] = low;
	}
	return (struct range){ ends[0], ends[1], range.shared + length };
}

struct search {
	const struct filter_set *set;
	const char *topic;
	void (*found)(void *data, size_t position);
	void *data;
	size_t count;
};

static void try_each(struct search *search, struct range range)
{
	for (size_t i = range.from; i < range.to; i++) {
		size_t position = search->set->sorted[i];

		if (!filter_covers(filter_set_at(search->set, position), search->topic))
			continue;
		search->count++;
		if (search->found)
			search->found(search->data, position);
	}
}

/* `range` has the filters that cover the levels before `rest`. */
static void descend(struct search *search, struct range range, const char *rest)
{
	const struct filter_set *set = search->set;
	size_t length = strcspn(rest, "/");
	bool is_wildcard = length == 1 && strchr("+#", *rest);

	if (range.to - range.from <= FEW_FILTERS) {
		try_each(search, range);
		return;
	}
	try_each(search, narrow(set, range, "#", 1));
	for (int plus = is_wildcard; plus < 2; plus++) {
		struct range level = narrow(set, range, plus ? "+" : rest, plus ? 1 : length);

		if (rest[length]) {
			descend(search, narrow(set, level, "/", 1), rest + length + 1);
		} else {
			try_each(search, narrow(set, level, "", 1));
			try_each(search, narrow(set, level, "/#", 2));
		}
	}
}

size_t filter_set_match(struct filter_set *set, const char *topic,
			void (*found)(void *data, size_t position), void *data)
{
	struct search search = { set, topic, found, data, 0 };

	descend(&search, whole_range(set), topic);
	return search.count;
}

size_t filter_set_find(struct filter_set *set, struct span filter)
{
	struct range range = narrow(set, whole_range(set), filter.bytes, filter.length);

	/* Of those that begin with it, the shortest is the first. */
	return range.from < range.to && !sorted_at(set, range.from)[filter.length]
		       ? set->sorted[range.from]
		       : SIZE_MAX;
}

bool filter_set_has(struct filter_set *set, const char *filter)
{
	return filter_set_find(set, span_of(filter)) != SIZE_MAX;
}

static void keep_those_that_stay(struct filter_set *set)
{
	size_t count = 0;

	for (size_t i = 0; i < set->count; i++) {
		if (set->stays[i])
			set->starts[count++] = set->starts[i];
	}
	free(set->stays);
	free(set->sorted);
	*set = (struct filter_set){ set->text, set->starts, .count = count };
}

bool filter_set_reduce_step(struct filter_set *set)
{
	size_t from = set->judged;

	if (!set->stays) {
		set->stays = xcalloc(set->count, sizeof(*set->stays));
		filter_set_sort(set);
		return true;
	}
	if (from == set->count) {
		keep_those_that_stay(set);
		return false;
	}
	const char *filter = sorted_at(set, from);

	while (set->judged < set->count && strcmp(filter, sorted_at(set, set->judged)) == 0)
		set->judged++;
	/* Of equal filters the first stays, unless a different one covers them. */
	set->stays[set->sorted[from]] =
		filter_set_match(set, filter, NULL, NULL) == set->judged - from;
	return true;
}

void filter_set_release(struct filter_set *set)
{
	buffer_release(&set->text);
	free(set->starts);
	free(set->sorted);
	free(set->stays);
	*set = (struct filter_set){ 0 };
}

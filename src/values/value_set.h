/* A set of values, by their positions in the settings. A zeroed one is empty. */
#pragma once

#include "config/settings.h"

struct value_set {
	uint64_t words[(MAX_VALUES + 63) / 64];
};

static inline void value_set_add(struct value_set *set, size_t index)
{
	set->words[index / 64] |= UINT64_C(1) << index % 64;
}

static inline bool value_set_has(const struct value_set *set, size_t index)
{
	return set->words[index / 64] >> index % 64 & 1;
}

static inline void value_set_join(struct value_set *set, const struct value_set *more)
{
	for (size_t i = 0; i < ARRAY_SIZE(set->words); i++)
		set->words[i] |= more->words[i];
}

static inline bool value_sets_meet(const struct value_set *a, const struct value_set *b)
{
	uint64_t common = 0;

	for (size_t i = 0; i < ARRAY_SIZE(a->words); i++)
		common |= a->words[i] & b->words[i];
	return common;
}

static inline size_t value_set_count(const struct value_set *set)
{
	size_t count = 0;

	for (size_t i = 0; i < ARRAY_SIZE(set->words); i++)
		count += __builtin_popcountll(set->words[i]);
	return count;
}

static inline bool value_set_is_empty(const struct value_set *set)
{
	return !value_sets_meet(set, set);
}

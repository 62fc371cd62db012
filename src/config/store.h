/* The entries that settings were made from, and the memory of both. */
#pragma once

#include <errno.h>

#include "base/error.h"
#include "base/log.h"

struct origin {
	const char *file; /* or a flag */
	unsigned line;	  /* 0: none */
};

/* A file can have 350,000 of these, so they are small. With 1 MiB, each number fits 21 bits. */
struct entry {
	const char *section, *label; /* [section label]; the label may be NULL */
	const char *key;	     /* NULL for the heading itself */
	const char *value;
	struct origin origin;
	uint64_t column : 21; /* of the value's first character, from 1 */
	bool verbatim : 1;    /* the value has no quotes or comment to take off */
	/* These are set by entries_link(). */
	uint64_t section_number : 21; /* the same for all entries of one [section label] */
	uint64_t repetition : 21;     /* how far on the next entry for the same key is, or 0 */
};

struct entries {
	struct entry *items;
	struct entry **sorted; /* by section and key; NULL before entries_link() */
	size_t count, capacity;
};

struct settings_store {
	struct entries entries;
	const char *path; /* of the main file, or NULL */
	struct log *log;  /* used only while loading; may be NULL */
	const struct display_checks *display_checks;
	unsigned warning_count;
	struct store_block *blocks;
	size_t block_count;
};

struct settings_store *store_create(const char *path, struct log *log);
void store_destroy(struct settings_store *store);
/* Frees `block` with the store, and returns it. */
void *store_keep(struct settings_store *store, void *block);
/* Zeroed memory that is freed with the store. */
void *store_allocate(struct settings_store *store, size_t size);
char *store_copy(struct settings_store *store, const char *text, size_t length);
/* Frees what it has been given since its block_count was `mark`. */
void store_rewind(struct settings_store *store, size_t mark);
/* Makes `path` relative to the folder of a config file, if any, wherever the daemon was started. */
char *path_beside(struct settings_store *store, const char *config_path, char *path);
void store_warn(struct settings_store *store, struct origin origin, const char *format, ...)
	PRINTF_LIKE(3, 4);

void entries_add(struct entries *entries, struct entry entry);
/* Keeps the first `count`, and gives back the memory of the others. It undoes entries_link(). */
void entries_truncate(struct entries *entries, size_t count);
/* Call it after the last entries_add(). Returns how many different sections there are. */
size_t entries_link(struct entries *entries);
/* Whether the entry is in that section. Only the names of screens depend on case. */
bool entry_is_in(const struct entry *entry, const char *section, const char *label);
/* The last entry for a key, or NULL. Without a key: the section's first entry. */
const struct entry *entries_find(const struct entries *entries, const char *section,
				 const char *label, const char *key);

/* Puts "FILE:LINE: " in front of the error. */
void origin_blame(struct origin origin, struct error *error);
/* Evaluates to -EINVAL. */
#define refuse_at(origin, error, ...) \
	(error_write(error, __VA_ARGS__), origin_blame(origin, error), -EINVAL)

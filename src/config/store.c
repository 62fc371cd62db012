#include "config/store.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* More than any name that is taken. Each key of a section would pay for comparing a longer one. */
enum { COMPARED_BYTES = 512 };
enum { MOST_WARNINGS = 100 };

struct store_block {
	void *memory;
	size_t mapped_bytes; /* 0 for one from the heap */
};

/*
 * What is large gets a mapping of its own. That grows without a copy, and once freed it leaves no
 * hole in the heap, which the next load may not fit.
 */
static void *remap(void *old, size_t old_size, size_t size)
{
	void *memory = old_size ? mremap(old, old_size, size, MREMAP_MAYMOVE)
				: mmap(NULL, size, PROT_READ | PROT_WRITE,
				       MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (memory == MAP_FAILED)
		abort(); /* out of memory, as in xcalloc() */
	return memory;
}

struct settings_store *store_create(const char *path, struct log *log)
{
	struct settings_store *store = xcalloc(1, sizeof(*store));

	store->path = path ? store_keep(store, xstrdup(path)) : NULL;
	store->log = log;
	return store;
}

void store_destroy(struct settings_store *store)
{
	store_rewind(store, 0);
	free(store->blocks);
	entries_truncate(&store->entries, 0);
	free(store);
}

void *store_keep(struct settings_store *store, void *block)
{
	store->blocks = xgrow(store->blocks, store->block_count, sizeof(*store->blocks));
	store->blocks[store->block_count++] = (struct store_block){ block, 0 };
	return block;
}

void *store_allocate(struct settings_store *store, size_t size)
{
	if (size < LARGE_BLOCK_BYTES)
		return store_keep(store, xcalloc(size, 1));
	void *memory = store_keep(store, remap(NULL, 0, size));

	store->blocks[store->block_count - 1].mapped_bytes = size;
	return memory;
}

char *store_copy(struct settings_store *store, const char *text, size_t length)
{
	length = strnlen(text, length);
	return memcpy(store_allocate(store, length + 1), text, length);
}

void store_rewind(struct settings_store *store, size_t mark)
{
	while (store->block_count > mark) {
		struct store_block block = store->blocks[--store->block_count];

		if (block.mapped_bytes)
			munmap(block.memory, block.mapped_bytes);
		else
			free(block.memory);
	}
}

char *path_beside(struct settings_store *store, const char *config_path, char *path)
{
	char *folder = *path != '/' && config_path ? realpath(config_path, NULL) : NULL;

	if (folder) {
		*strrchr(folder, '/') = '\0';
		path = store_keep(store, xasprintf("%s/%s", folder, path));
	}
	free(folder);
	return path;
}

void store_warn(struct settings_store *store, struct origin origin, const char *format, ...)
{
	struct error warning;
	va_list arguments;

	if (store->log && store->warning_count++ == MOST_WARNINGS)
		log_warning(store->log, "warnings about the settings are limited to %d",
			    MOST_WARNINGS);
	if (!store->log || store->warning_count > MOST_WARNINGS)
		return;
	va_start(arguments, format);
	vsnprintf(warning.text, sizeof(warning.text), format, arguments);
	va_end(arguments);
	origin_blame(origin, &warning);
	log_warning(store->log, "%s", warning.text);
}

static void set_capacity(struct entries *entries, size_t capacity)
{
	entries->items = remap(entries->items, entries->capacity * sizeof(struct entry),
			       capacity * sizeof(struct entry));
	entries->capacity = capacity;
}

void entries_add(struct entries *entries, struct entry entry)
{
	if (entries->count == entries->capacity)
		set_capacity(entries, entries->count + entries->count / 32 + 256);
	entries->items[entries->count++] = entry;
}

void entries_truncate(struct entries *entries, size_t count)
{
	free(entries->sorted);
	if (count)
		set_capacity(entries, count);
	else if (entries->capacity)
		munmap(entries->items, entries->capacity * sizeof(struct entry));
	*entries = (struct entries){ count ? entries->items : NULL, NULL, count, count };
}

/* Orders names, with NULL first. */
static int compare_names(const char *a, const char *b, bool by_case)
{
	if (a == b || !a || !b)
		return !b - !a;
	return by_case ? strncmp(a, b, COMPARED_BYTES) : strncasecmp(a, b, COMPARED_BYTES);
}

static int compare_sections(const struct entry *entry, const char *section, const char *label)
{
	int order = compare_names(entry->section, section, false);

	if (order || entry->label == label)
		return order;
	return compare_names(entry->label, label, strcasecmp(section, "screen") == 0);
}

bool entry_is_in(const struct entry *entry, const char *section, const char *label)
{
	return compare_sections(entry, section, label) == 0;
}

static int compare_keys(const struct entry *entry, const char *section, const char *label,
			const char *key)
{
	int order = compare_sections(entry, section, label);

	return order ? order : compare_names(entry->key, key, false);
}

/* By section, then by key, and then as they stand in the file. */
static int compare_entries(const void *a, const void *b)
{
	const struct entry *first = *(struct entry *const *)a, *second = *(struct entry *const *)b;
	int order = compare_keys(first, second->section, second->label, second->key);

	return order ? order : (first > second) - (first < second);
}

size_t entries_link(struct entries *entries)
{
	struct entry **sorted = xcalloc(entries->count, sizeof(*sorted));
	size_t sections = 0;

	for (size_t i = 0; i < entries->count; i++)
		sorted[i] = &entries->items[i];
	qsort(sorted, entries->count, sizeof(*sorted), compare_entries);
	for (size_t i = 0; i < entries->count; i++) {
		struct entry *entry = sorted[i], *before = i ? sorted[i - 1] : NULL;

		entry->repetition = 0;
		if (!before || !entry_is_in(before, entry->section, entry->label))
			sections++;
		else if (before->key && compare_names(before->key, entry->key, false) == 0)
			before->repetition = entry - before;
		entry->section_number = sections - 1;
	}
	entries->sorted = sorted;
	return sections;
}

static const struct entry *bisect(const struct entries *entries, const char *section,
				  const char *label, const char *key)
{
	const struct entry *last = NULL;

	for (size_t low = 0, high = entries->count; low < high;) {
		size_t middle = (low + high) / 2;
		int order = compare_keys(entries->sorted[middle], section, label, key);

		if (order == 0)
			last = entries->sorted[middle];
		if (order <= 0)
			low = middle + 1;
		else
			high = middle;
	}
	return last;
}

const struct entry *entries_find(const struct entries *entries, const char *section,
				 const char *label, const char *key)
{
	if (key && entries->sorted)
		return bisect(entries, section, label, key);
	for (size_t i = 0; i < entries->count; i++) {
		const struct entry *entry = &entries->items[key ? entries->count - 1 - i : i];

		if ((!key || (entry->key && strcasecmp(entry->key, key) == 0)) &&
		    entry_is_in(entry, section, label))
			return entry;
	}
	return NULL;
}

void origin_blame(struct origin origin, struct error *error)
{
	if (origin.line)
		error_prefix(error, "%s:%u: ", origin.file, origin.line);
	else if (origin.file)
		error_prefix(error, "%s: ", origin.file);
}

#include "config/store.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Makes room for one more item, doubling at each power of two. */
static void *grow(void *items, size_t count, size_t size)
{
	return count & (count - 1) ? items : xreallocarray(items, MAX(count * 2, 1), size);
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
	for (size_t i = 0; i < store->block_count; i++)
		free(store->blocks[i]);
	free(store->blocks);
	free(store->entries.items);
	free(store);
}

void *store_keep(struct settings_store *store, void *block)
{
	store->blocks = grow(store->blocks, store->block_count, sizeof(*store->blocks));
	store->blocks[store->block_count++] = block;
	return block;
}

char *store_copy(struct settings_store *store, const char *text, size_t length)
{
	return store_keep(store, xstrndup(text, length));
}

void store_warn(struct settings_store *store, struct origin origin, const char *format, ...)
{
	struct error warning;
	va_list arguments;

	if (!store->log)
		return;
	va_start(arguments, format);
	vsnprintf(warning.text, sizeof(warning.text), format, arguments);
	va_end(arguments);
	origin_blame(origin, &warning);
	log_warning(store->log, "%s", warning.text);
}

void entries_add(struct entries *entries, struct entry entry)
{
	entries->items = grow(entries->items, entries->count, sizeof(entry));
	entries->items[entries->count++] = entry;
}

bool entry_is_in(const struct entry *entry, const char *section, const char *label)
{
	if (strcasecmp(entry->section, section) != 0)
		return false;
	if (label && entry->label && strcasecmp(section, "screen") != 0)
		return strcasecmp(entry->label, label) == 0;
	return same_string(entry->label, label);
}

const struct entry *entries_find(const struct entries *entries, const char *section,
				 const char *label, const char *key)
{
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

#include "config/check.h"

#include "config/schema.h"

bool is_given(const struct settings *settings, const char *section, const char *key)
{
	const struct entry *entry = entries_find(&settings->store->entries, section, NULL, key);

	if (!entry || !key)
		return entry;
	size_t mark = settings->store->block_count;
	const char *text = read_value(settings->store, entry,
				      section_field(section_find(section), key)->type->syntax);
	bool given = text && *text;

	store_rewind(settings->store, mark);
	return given;
}

const struct keyword *choose_keyword(const struct keyword *table, const char *name,
				     const char *last_joint, struct error *error)
{
	const struct keyword *word = keyword_find(table, name);
	struct buffer list = { 0 };

	if (word)
		return word;
	for (word = table + 1; word->name; word++)
		buffer_printf(&list, "%s%s", word[1].name ? ", " : last_joint, word->name);
	error_write(error, "'%s' is not one of %s%s", name, table->name, buffer_string(&list));
	buffer_release(&list);
	return NULL;
}

/* Adds the entries of the files that [daemon] include names. */
#include <dirent.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/index.h"
#include "config/field.h"
#include "config/steps.h"

#define WILDCARDS "*?["

/* A file that has been read, or a folder that has been listed, by whatever name. */
struct visit {
	struct index_entry entry;
	char identity[40];
	struct visit *earlier;
	struct dirent **names; /* of a folder: those that no pattern has matched yet */
	int name_count;
};

struct inclusion {
	struct settings_store *store;
	struct origin origin; /* of the key */
	size_t room;	      /* the bytes that the config may still grow by */
	const char *home;     /* the main file's folder with a slash, or empty */
	struct index visits;
	struct visit *main_file, *latest;
	struct error *error;
};

static int refuse_path(const struct inclusion *inclusion, const char *path, const char *reason)
{
	return refuse_at(inclusion->origin, inclusion->error, "include: cannot read %s: %s", path,
			 reason);
}

static struct visit *visit(struct inclusion *inclusion, const struct stat *file, bool *is_new)
{
	struct visit wanted = { .earlier = inclusion->latest };

	snprintf(wanted.identity, sizeof(wanted.identity), "%jx:%jx", (uintmax_t)file->st_dev,
		 (uintmax_t)file->st_ino);
	struct index_entry *known = index_find(&inclusion->visits, wanted.identity);

	*is_new = !known;
	if (known)
		return CONTAINER_OF(known, struct visit, entry);
	struct visit *added = inclusion->latest = xcalloc(1, sizeof(*added));

	*added = wanted;
	added->entry.name = added->identity;
	index_add(&inclusion->visits, &added->entry);
	return added;
}

static void forget_visits(struct inclusion *inclusion)
{
	for (struct visit *last; (last = inclusion->latest); free(last)) {
		inclusion->latest = last->earlier;
		index_remove(&inclusion->visits, &last->entry);
		for (int i = 0; i < last->name_count; i++)
			free(last->names[i]);
		free(last->names);
	}
}

static int add_entries(struct settings_store *store, const char *path, const struct buffer *bytes,
		       struct error *error)
{
	size_t first = store->entries.count;
	char *text = decode_config(store, path, buffer_string(bytes), bytes->length, error);

	if (!text || read_entries(store, path, text, error) < 0)
		return -EINVAL;
	const struct entries added = { .items = store->entries.items + first,
				       .count = store->entries.count - first };
	const struct entry *nested = entries_find(&added, "daemon", NULL, "include");

	if (nested)
		return refuse_at(
			nested->origin, error,
			"an included file cannot include others; name them in the main one");
	return 0;
}

/* `path` is `matched` if a wildcard found it. */
static int include_file(struct inclusion *inclusion, const char *path, bool matched)
{
	struct buffer bytes = { 0 };
	struct stat file;
	bool is_new;

	if (stat(path, &file) < 0)
		return refuse_path(inclusion, path, strerror(errno));
	if (S_ISDIR(file.st_mode) && matched)
		return 0;
	if (S_ISDIR(file.st_mode))
		return refuse_path(inclusion, path, "it is a folder; add /*.conf for its files");
	/* A pipe that nobody writes to would make a reload wait for ever. */
	if (!S_ISREG(file.st_mode))
		return refuse_path(inclusion, path, "it is not a regular file");
	if (visit(inclusion, &file, &is_new) == inclusion->main_file && !matched)
		return refuse_path(inclusion, path, "a file cannot include itself");
	if (!is_new)
		return 0;
	int rc = buffer_read_file(&bytes, path, inclusion->room);

	inclusion->room -= bytes.length;
	if (rc == -EFBIG)
		rc = refuse_path(inclusion, path, "all config files together are limited to 1 MiB");
	else if (rc < 0)
		rc = refuse_path(inclusion, path, strerror(-rc));
	else
		rc = add_entries(inclusion->store, store_copy(inclusion->store, path, strlen(path)),
				 &bytes, inclusion->error);
	buffer_release(&bytes);
	return rc;
}

/*
 * `folder` is empty or ends in a slash. glob() would take the folder's name as a pattern too, and
 * cannot hand back the reason for a failure.
 */
static int include_matches(struct inclusion *inclusion, const char *folder, const char *pattern)
{
	const char *path = *folder ? folder : ".";
	struct stat file;
	bool is_new;
	int left = 0, rc = 0;

	if (stat(path, &file) < 0)
		return errno == ENOENT ? 0 : refuse_path(inclusion, folder, strerror(errno));
	struct visit *listing = visit(inclusion, &file, &is_new);

	if (is_new && (listing->name_count = scandir(path, &listing->names, NULL, alphasort)) < 0)
		return errno == ENOENT ? 0 : refuse_path(inclusion, folder, strerror(errno));
	for (int i = 0; i < listing->name_count; i++) {
		struct dirent *name = listing->names[i];

		if (rc < 0 || fnmatch(pattern, name->d_name, FNM_PERIOD) != 0) {
			listing->names[left++] = name;
			continue;
		}
		char *match = xasprintf("%s%s", folder, name->d_name);

		rc = include_file(inclusion, match, true);
		free(match);
		free(name);
	}
	listing->name_count = left;
	return rc;
}

static int include_pattern(struct inclusion *inclusion, const char *pattern)
{
	const char *wildcard = strpbrk(pattern, WILDCARDS), *slash = strrchr(pattern, '/');
	const char *name = !wildcard ? pattern + strlen(pattern) : slash ? slash + 1 : pattern;

	if (wildcard && wildcard < name)
		return refuse_path(inclusion, pattern, "only a file's name may have wildcards");
	char *path = xasprintf("%s%.*s", *pattern == '/' ? "" : inclusion->home,
			       (int)(name - pattern), pattern);
	int rc = wildcard ? include_matches(inclusion, path, name)
			  : include_file(inclusion, path, false);

	free(path);
	return rc;
}

/* Quotes around the whole value are those of a path with blanks, so only commas part it then. */
static struct string_list read_patterns(struct settings_store *store, const struct entry *key)
{
	char *text = read_value(store, key, SYNTAX_LIST);
	const char *written = trim(store_copy(store, key->value, strlen(key->value)));

	/* apply_entries() reports a quote that is not closed. */
	if (!text || means_off(text))
		return (struct string_list){ 0 };
	return read_list(store, text, *text == *written ? ", \t" : ",");
}

int read_includes(struct settings_store *store, const struct entry *key, size_t room,
		  struct error *error)
{
	struct settings_store *scratch = store_create(NULL, NULL);
	char no_name[] = "";
	struct inclusion inclusion = { store, key->origin, room,
				       path_beside(scratch, store->path, no_name), .error = error };
	struct string_list patterns = read_patterns(scratch, key);
	struct stat main_file;
	bool is_new;
	int rc = 0;

	if (store->path && stat(store->path, &main_file) == 0)
		inclusion.main_file = visit(&inclusion, &main_file, &is_new);
	for (size_t i = 0; rc == 0 && i < patterns.count; i++)
		rc = include_pattern(&inclusion, unquote((char *)patterns.items[i]));
	forget_visits(&inclusion);
	store_destroy(scratch);
	return rc;
}

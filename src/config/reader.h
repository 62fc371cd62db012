/* The syntax of a config: sections, keys, quotes, comments and lists. */
#pragma once

#include "config/settings.h"
#include "config/store.h"

/* Cuts `text` up in place, and adds its entries to the store. `path` must live as long. */
int read_entries(struct settings_store *store, const char *path, char *text, struct error *error);
/* Adds SECTION.KEY=VALUE, where SECTION may be "screen NAME" or "screen.NAME". */
int read_override(struct settings_store *store, const char *flag, const char *setting,
		  struct error *error);

enum value_syntax {
	SYNTAX_WORD,	   /* a blank and '#' or ';' begin a comment */
	SYNTAX_COLOR,	   /* the same, but it may begin with '#' */
	SYNTAX_LIST,	   /* the same, and its items may be quoted one by one */
	SYNTAX_EXPRESSION, /* as a word, but quotes within it are its own */
	SYNTAX_TO_END,	   /* display text and secrets: no comment */
	SYNTAX_COMMAND, /* the same, and quotes are the shell's unless they are one pair around all
			 */
};

/* The value without its quotes and comment, in the store. NULL if a quote is not closed. */
char *read_value(struct settings_store *store, const struct entry *entry, enum value_syntax syntax);
/* Whether an expression begins with quoted text and a comparison, as `"on" == {lamp}` does. */
bool begins_with_operand(const char *text);
/* Splits in place at any of `separators` outside double quotes. Items keep their quotes. */
struct string_list read_list(struct settings_store *store, char *text, const char *separators);
/* Trims, and takes off double quotes around the whole. In place. */
char *unquote(char *text);

/* The bytes of the blank that `text` begins with, or 0. */
size_t blank_length(const char *text);
/* Cuts the blanks off both ends, in place. */
char *trim(char *text);

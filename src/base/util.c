#include "base/util.h"

#include <malloc.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *or_abort(void *memory)
{
	if (!memory) {
		fputs("lcdmux: out of memory\n", stderr);
		abort();
	}
	return memory;
}

void *xcalloc(size_t count, size_t size)
{
	return or_abort(calloc(MAX(count, 1), MAX(size, 1)));
}

void *xreallocarray(void *old, size_t count, size_t size)
{
	return or_abort(reallocarray(old, MAX(count, 1), MAX(size, 1)));
}

void *xgrow(void *items, size_t count, size_t size)
{
	return count & (count - 1) ? items : xreallocarray(items, count * 2, size);
}

void *xshrink(void *old, size_t size)
{
	if (size >= LARGE_BLOCK_BYTES)
		return xreallocarray(old, size, 1);
	void *copy = memcpy(xreallocarray(NULL, size, 1), old, size);

	free(old);
	return copy;
}

void return_memory(void)
{
#ifdef __GLIBC__
	malloc_trim(0);
#endif
}

char *xstrdup(const char *string)
{
	return or_abort(strdup(string));
}

char *xstrndup(const char *string, size_t length)
{
	return or_abort(strndup(string, length));
}

char *xasprintf(const char *format, ...)
{
	va_list arguments;
	char *string;

	va_start(arguments, format);
	int length = vasprintf(&string, format, arguments);

	va_end(arguments);
	return or_abort(length < 0 ? NULL : string);
}

bool same_string(const char *a, const char *b)
{
	return a && b ? strcmp(a, b) == 0 : a == b;
}

bool is_digits(const char *text)
{
	return *text && !text[strspn(text, "0123456789")];
}

/* Small helpers that every part uses. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define CONTAINER_OF(pointer, type, member) \
	((type *)(void *)((char *)(pointer)-offsetof(type, member)))
#define PRINTF_LIKE(format_at, arguments_at) \
	__attribute__((format(printf, format_at, arguments_at)))

#ifndef MIN
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#endif

#define MS_US UINT64_C(1000)
#define SECOND_US UINT64_C(1000000)
/* The deadline of something that is not going to happen. */
#define NEVER UINT64_MAX

/*
 * These abort when memory runs out. Input cannot cause that: it is checked against a limit or a
 * quota first.
 */
void *xcalloc(size_t count, size_t size) __attribute__((returns_nonnull, malloc));
void *xreallocarray(void *old, size_t count, size_t size) __attribute__((returns_nonnull));
/* Makes room for one more item in an array that only this has grown. It doubles when it is full. */
void *xgrow(void *items, size_t count, size_t size) __attribute__((returns_nonnull));
enum { LARGE_BLOCK_BYTES = 256 << 10 };

/*
 * Keeps the first `size` bytes of a block. Unlike realloc() it moves them, unless they are many:
 * what stayed in place would leave a hole that is too small for the next such block.
 */
void *xshrink(void *old, size_t size) __attribute__((returns_nonnull));
/* To follow the freeing of a large block, whose room glibc would keep for the next one. */
void return_memory(void);
char *xstrdup(const char *string) __attribute__((returns_nonnull, malloc));
char *xstrndup(const char *string, size_t length) __attribute__((returns_nonnull, malloc));
char *xasprintf(const char *format, ...) PRINTF_LIKE(1, 2) __attribute__((returns_nonnull));

/* Either string may be NULL, which equals only NULL. */
bool same_string(const char *a, const char *b);
bool is_digits(const char *text);

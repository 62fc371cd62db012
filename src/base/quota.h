/* The memory that the content of all senders may take together. */
#pragma once

#include "base/util.h"

#define CONTENT_LIMIT_BYTES ((size_t)16 << 20)
#define CONTENT_LIMIT_REASON "all content together is limited to 16 MiB"

struct quota {
	size_t used_bytes, limit_bytes;
};

/* Exchanges a charge for another; either may be 0. Past the limit: false, and no change. */
static inline bool quota_exchange(struct quota *quota, size_t old_bytes, size_t new_bytes)
{
	size_t others = quota->used_bytes - old_bytes;

	if (new_bytes > quota->limit_bytes - others)
		return false;
	quota->used_bytes = others + new_bytes;
	return true;
}

/* Characters that 5x8 dots cannot tell apart, so that one glyph or ROM code serves them all. */
#pragma once

#include <wchar.h>

#include "base/util.h"

_Static_assert(sizeof(wchar_t) == sizeof(uint32_t), "wide strings hold whole code points");

struct alike {
	const wchar_t *characters; /* the plainest first; not terminated */
	size_t count;
};

/* The group that holds `character`. It is empty for one that is like no other. */
struct alike alike_group(uint32_t character);

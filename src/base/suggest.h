/* "Did you mean ...?" */
#pragma once

#include "base/util.h"

/* The known word with the fewest edits from `word`, ignoring case; NULL if none is close. */
const char *suggest_nearest(const char *word, const char *const *known, size_t count);

/* The system's fonts: the chosen one, and behind it all that have characters which it lacks. */
#pragma once

#include <ft2build.h>
#include FT_FREETYPE_H

#include "base/error.h"

struct fonts;

/* `name` is a fontconfig pattern, or a path if it has a '/'. */
struct fonts *fonts_open(const char *name, struct error *error);
void fonts_close(struct fonts *fonts);
/* NULL on a system that has no fonts. */
FT_Face fonts_primary(const struct fonts *fonts);
/* The best face that has the character, or NULL. It is valid until the next call. */
FT_Face fonts_find(struct fonts *fonts, uint32_t character);

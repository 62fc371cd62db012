#include "display/drm/fonts.h"

#include <errno.h>
#include <fontconfig/fontconfig.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Pictures of characters are cached, so only a text that mixes fonts needs more than one. */
enum { OPEN_FALLBACKS = 4 };

struct fallback {
	const FcPattern *font;
	FT_Face face; /* NULL if it is of no use */
};

struct fonts {
	FT_Library library;
	FcConfig *config;
	FcFontSet *ranked; /* best first; NULL if there are none */
	FT_Face primary;
	struct fallback fallbacks[OPEN_FALLBACKS];
	unsigned oldest;
};

static int rank_fonts(struct fonts *fonts, const char *name, struct error *error)
{
	FcPattern *pattern = FcNameParse((const FcChar8 *)name);
	FcResult result;

	if (!pattern)
		return error_set(error, -EINVAL,
				 "the font \"%s\" is neither a path nor a fontconfig pattern",
				 name);
	fonts->config = FcInitLoadConfigAndFonts();
	if (fonts->config) {
		FcConfigSubstitute(fonts->config, pattern, FcMatchPattern);
		FcDefaultSubstitute(pattern);
		fonts->ranked = FcFontSort(fonts->config, pattern, FcFalse, NULL, &result);
	}
	FcPatternDestroy(pattern);
	return 0;
}

/* Fonts of bitmaps do not scale smoothly; those of colour emoji are large enough to shrink. */
static FT_Face open_face(const struct fonts *fonts, const char *path, int index)
{
	FT_Face face;

	if (FT_New_Face(fonts->library, path, index, &face) != 0)
		return NULL;
	if (FT_IS_SCALABLE(face) || (FT_HAS_COLOR(face) && FT_Select_Size(face, 0) == 0))
		return face;
	FT_Done_Face(face);
	return NULL;
}

static FT_Face open_font(const struct fonts *fonts, const FcPattern *font)
{
	FcChar8 *path;
	int index = 0;

	if (FcPatternGetString(font, FC_FILE, 0, &path) != FcResultMatch)
		return NULL;
	FcPatternGetInteger(font, FC_INDEX, 0, &index);
	return open_face(fonts, (const char *)path, index);
}

static int font_count(const struct fonts *fonts)
{
	return fonts->ranked ? fonts->ranked->nfont : 0;
}

/* The primary face sets the size of all text, so it needs outlines. */
static bool take_as_primary(struct fonts *fonts, FT_Face face)
{
	if (face && FT_IS_SCALABLE(face))
		fonts->primary = face;
	else if (face)
		FT_Done_Face(face);
	return fonts->primary != NULL;
}

static int open_by_path(struct fonts *fonts, const char *path, struct error *error)
{
	if (access(path, R_OK) < 0)
		return error_set(error, -ENOENT, "cannot read the font %s: %s", path,
				 strerror(errno));
	if (!take_as_primary(fonts, open_face(fonts, path, 0)))
		return error_set(error, -EINVAL,
				 "%s is not a scalable font: name a TrueType or OpenType file",
				 path);
	return rank_fonts(fonts, "monospace", error);
}

static int open_by_pattern(struct fonts *fonts, const char *name, struct error *error)
{
	int result = rank_fonts(fonts, name, error);

	for (int i = 0; i < font_count(fonts); i++) {
		if (take_as_primary(fonts, open_font(fonts, fonts->ranked->fonts[i])))
			break;
	}
	return result;
}

struct fonts *fonts_open(const char *name, struct error *error)
{
	struct fonts *fonts = xcalloc(1, sizeof(*fonts));
	int result;

	if (FT_Init_FreeType(&fonts->library) != 0)
		result = error_set(error, -ENOMEM, "cannot start FreeType");
	else if (strchr(name, '/'))
		result = open_by_path(fonts, name, error);
	else
		result = open_by_pattern(fonts, name, error);
	if (result == 0)
		return fonts;
	fonts_close(fonts);
	return NULL;
}

void fonts_close(struct fonts *fonts)
{
	if (!fonts)
		return;
	FT_Done_FreeType(fonts->library); /* and its faces */
	if (fonts->ranked)
		FcFontSetDestroy(fonts->ranked);
	if (fonts->config)
		FcConfigDestroy(fonts->config);
	free(fonts);
}

FT_Face fonts_primary(const struct fonts *fonts)
{
	return fonts->primary;
}

static bool font_has(const FcPattern *font, uint32_t character)
{
	FcCharSet *characters;

	return FcPatternGetCharSet(font, FC_CHARSET, 0, &characters) == FcResultMatch &&
	       FcCharSetHasChar(characters, character);
}

static FT_Face open_fallback(struct fonts *fonts, const FcPattern *font)
{
	struct fallback *oldest = &fonts->fallbacks[fonts->oldest];

	for (size_t i = 0; i < OPEN_FALLBACKS; i++) {
		if (fonts->fallbacks[i].font == font)
			return fonts->fallbacks[i].face;
	}
	if (oldest->face)
		FT_Done_Face(oldest->face);
	*oldest = (struct fallback){ font, open_font(fonts, font) };
	fonts->oldest = (fonts->oldest + 1) % OPEN_FALLBACKS;
	return oldest->face;
}

FT_Face fonts_find(struct fonts *fonts, uint32_t character)
{
	if (fonts->primary && FT_Get_Char_Index(fonts->primary, character))
		return fonts->primary;
	for (int i = 0; i < font_count(fonts); i++) {
		const FcPattern *font = fonts->ranked->fonts[i];
		FT_Face face = font_has(font, character) ? open_fallback(fonts, font) : NULL;

		if (face)
			return face;
	}
	return NULL;
}

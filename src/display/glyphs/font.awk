# Compiles the sheets in font/ into a C table, sorted by code point. Any POSIX awk will do.
#
# A sheet is made of bands. A band is a line of code points (U+0041), then eight lines with five
# dots for each of them: '#' is set and '.' is clear. A line that starts with ';' is a comment.

function fail(where, message) {
	print where ": " message | "cat >&2"
	failed = 1
	exit 1
}

function here() {
	return FILENAME ":" FNR
}

function code_point(word,    value, i) {
	if (word !~ /^U\+[0-9A-F][0-9A-F][0-9A-F][0-9A-F][0-9A-F]?$/)
		fail(here(), "\"" word "\" is not a code point such as U+00E9")
	for (i = 3; i <= length(word); i++)
		value = value * 16 + index("0123456789ABCDEF", substr(word, i, 1)) - 1
	return value
}

function dot_row(word, name,    value, i) {
	if (word !~ /^[.#][.#][.#][.#][.#]$/)
		fail(here(), name ": \"" word "\" is not five dots, each '#' or '.'")
	for (i = 1; i <= 5; i++)
		value = value * 2 + (substr(word, i, 1) == "#")
	return value
}

function end_band() {
	if (glyphs && rows < 8)
		fail(band, names[1] " has " rows " rows of dots, not 8")
	glyphs = rows = 0
}

{ sub(/\r$/, "") }

FNR == 1 { end_band() }

NF == 0 || $1 ~ /^;/ { next }

$1 ~ /^[Uu]/ {
	end_band()
	band = here()
	for (glyphs = 0; glyphs < NF; ) {
		glyphs++
		names[glyphs] = $glyphs
		point = points[glyphs] = code_point($glyphs)
		if (point in origin)
			fail(here(), $glyphs " is already drawn at " origin[point])
		origin[point] = band
		if (point > highest)
			highest = point
	}
	next
}

{
	if (!glyphs)
		fail(here(), "dots must follow a line of code points")
	if (++rows > 8)
		fail(here(), names[1] " has more than 8 rows of dots")
	if (NF != glyphs)
		fail(here(), "this row has dots for " NF " glyphs, but the band names " glyphs)
	for (n = 1; n <= glyphs; n++)
		dots[points[n]] = dots[points[n]] sprintf(" 0x%02x,", dot_row($n, names[n]))
}

END {
	if (failed)
		exit 1
	end_band()
	print "/* Made by font.awk from the sheets in font/. Edit those. */"
	print "#include \"display/glyphs/font_table.h\"\n"
	print "const struct font_entry font_table[] = {"
	for (point = 0; point <= highest; point++)
		if (point in dots)
			printf "\t{ 0x%04x, {%s } },\n", point, dots[point]
	print "};\n"
	print "const size_t font_table_length = ARRAY_SIZE(font_table);"
}

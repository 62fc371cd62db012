#include "config/decode.h"

#include <string.h>

#include "base/buffer.h"
#include "base/utf8.h"

enum { BYTE_ORDER_MARK = 0xfeff, DOS_END_OF_FILE = 0x1a };

struct decoder {
	struct buffer text;
	unsigned line;
	bool after_cr;
	const char *problem;
};

static void put(struct decoder *decoder, uint32_t character)
{
	bool ends_crlf = decoder->after_cr && character == '\n';

	decoder->after_cr = character == '\r';
	if (character == 0)
		decoder->problem = "the file holds a NUL byte, so it is not text";
	/* A mark can also stand further on, where one file was appended to another. */
	if (decoder->problem || ends_crlf || character == BYTE_ORDER_MARK ||
	    character == DOS_END_OF_FILE)
		return;
	buffer_append_utf8(&decoder->text, decoder->after_cr ? '\n' : character);
	decoder->line += decoder->after_cr || character == '\n';
}

static uint32_t from_windows_1252(uint8_t byte)
{
	static const uint16_t from_0x80[32] = {
		0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021,
		0x02c6, 0x2030, 0x0160, 0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd,
		0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
		0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178,
	};

	return byte >= 0x80 && byte < 0xa0 ? from_0x80[byte - 0x80] : byte;
}

/* Line by line, since a file may have been through two editors. Returns the first guessed line. */
static unsigned decode_bytes(struct decoder *decoder, const char *bytes, size_t length)
{
	unsigned guessed_line = 0;

	for (size_t at = 0, end = 0; at < length;) {
		while (end < length && bytes[end] != '\n' && bytes[end] != '\r')
			end++;
		end = MIN(end + 1, length);
		bool is_utf8 = utf8_is_valid(bytes + at, end - at);

		if (!is_utf8 && !guessed_line)
			guessed_line = decoder->line;
		while (at < end) {
			uint32_t character = from_windows_1252(bytes[at]);

			at += is_utf8 ? utf8_decode(bytes + at, end - at, &character) : 1;
			put(decoder, character);
		}
	}
	return guessed_line;
}

struct wide_form {
	size_t unit_size;
	bool big_endian;
};

static uint32_t unit_at(const char *bytes, struct wide_form form)
{
	uint32_t unit = 0;

	for (size_t i = 0; i < form.unit_size; i++)
		unit = unit << 8 | (uint8_t)bytes[form.big_endian ? i : form.unit_size - 1 - i];
	return unit;
}

static void decode_wide(struct decoder *decoder, const char *bytes, size_t length,
			struct wide_form form)
{
	size_t at = 0;

	for (; at + form.unit_size <= length; at += form.unit_size) {
		uint32_t character = unit_at(bytes + at, form);

		if (character >> 10 == 0x36 && at + 2 * form.unit_size <= length &&
		    unit_at(bytes + at + form.unit_size, form) >> 10 == 0x37) {
			at += form.unit_size;
			character = 0x10000 + ((character & 0x3ff) << 10) +
				    (unit_at(bytes + at, form) & 0x3ff);
		}
		put(decoder, character);
	}
	if (at != length && !decoder->problem)
		decoder->problem = "the file is UTF-16 or UTF-32, but ends within a character";
}

/* A config begins with a byte-order mark or with ASCII, and either one gives the form away. */
static struct wide_form detect_wide_form(const char *bytes, size_t length)
{
	static const struct wide_form forms[] = {
		{ 4, false }, { 4, true }, { 2, false }, { 2, true }
	};

	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		uint32_t first = length >= forms[i].unit_size ? unit_at(bytes, forms[i]) : 0;

		if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80))
			return forms[i];
	}
	return (struct wide_form){ 0, false };
}

char *decode_config(struct settings_store *store, const char *bytes, size_t length,
		    struct error *error)
{
	struct wide_form form = detect_wide_form(bytes, length);
	struct decoder decoder = { .line = 1 };
	unsigned guessed_line = 0;

	if (form.unit_size)
		decode_wide(&decoder, bytes, length, form);
	else
		guessed_line = decode_bytes(&decoder, bytes, length);
	char *text = store_keep(store, buffer_take(&decoder.text));

	if (decoder.problem) {
		error_write(error, "%s", decoder.problem);
		origin_blame((struct origin){ store->path, decoder.line }, error);
		return NULL;
	}
	if (guessed_line)
		store_warn(store, (struct origin){ store->path, guessed_line },
			   "not UTF-8, so read as Windows-1252; save as UTF-8 if that is wrong");
	return text;
}

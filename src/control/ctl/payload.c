#include "control/ctl/payload.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>
#include <unistd.h>

#include "api/api.h"
#include "api/report.h"
#include "base/utf8.h"

#define DOCUMENT_OPTIONS (OPTION_TTL | OPTION_PRIORITY | OPTION_DURATION | OPTION_HOLD | OPTION_ID)

static int read_input(struct buffer *text, struct error *error)
{
	char chunk[4096];
	size_t length;

	while ((length = fread(chunk, 1, sizeof(chunk), stdin)) > 0) {
		buffer_append(text, chunk, length);
		if (text->length > COMMAND_PAYLOAD_LIMIT)
			return error_set(error, EX_DATAERR, PAYLOAD_LIMIT_REASON);
	}
	if (ferror(stdin))
		return error_set(error, EX_IOERR, "cannot read standard input: %s",
				 strerror(errno));
	return EX_OK;
}

static int gather(char **lines, int count, struct buffer *text, struct error *error)
{
	if (count == 0 && isatty(STDIN_FILENO))
		return error_set(error, EX_USAGE, "give the lines as arguments, or through a pipe");
	if (count == 0 || (count == 1 && strcmp(lines[0], "-") == 0))
		return read_input(text, error);
	for (int i = 0; i < count; i++)
		buffer_printf(text, "%s%s", i ? "\n" : "", lines[i]);
	return EX_OK;
}

/* JSON must be UTF-8, so other bytes are read as Latin-1, as the daemon reads them in text. */
static json_t *document_of_text(const struct buffer *text)
{
	struct buffer valid = { 0 };
	uint32_t character;

	for (size_t at = 0, used; at < text->length; at += MAX(used, 1)) {
		used = utf8_decode(text->bytes + at, text->length - at, &character);
		if (!used)
			character = (unsigned char)text->bytes[at];
		buffer_append_utf8(&valid, character ? character : ' ');
	}
	json_t *document = json_pack("{s:s}", "text", buffer_string(&valid));

	buffer_release(&valid);
	return document;
}

void payload_from_document(const struct arguments *arguments, json_t *document,
			   struct buffer *payload)
{
	if (arguments->given & OPTION_TTL)
		json_object_set_new(document, "ttl", json_real(arguments->ttl_s));
	if (arguments->given & OPTION_DURATION)
		json_object_set_new(document, "duration", json_real(arguments->duration_s));
	if (arguments->given & OPTION_HOLD)
		json_object_set_new(document, "hold", json_true());
	if (arguments->priority)
		json_object_set_new(document, "priority", json_string(arguments->priority));
	if (arguments->id)
		json_object_set_new(document, "id", json_string(arguments->id));

	char *text = json_take_text(document);

	buffer_append_string(payload, text);
	free(text);
}

int payload_build(const struct arguments *arguments, int first, struct buffer *payload,
		  struct error *error)
{
	struct buffer text = { 0 };
	int count = arguments->count - first;
	int status = gather(arguments->operands + first, count, &text, error);
	const char *start = buffer_string(&text) + strspn(buffer_string(&text), " \t\r\n");
	bool has_options = arguments->given & DOCUMENT_OPTIONS;
	bool is_document = *start == '{' && count <= 1 && !(arguments->given & OPTION_TEXT);
	json_t *document = NULL;

	/* A document that does not parse goes as it is, and the daemon says what is wrong. */
	if (is_document && has_options)
		document = json_loadb(text.bytes, text.length, JSON_REJECT_DUPLICATES, NULL);
	else if (!is_document && text.length && (has_options || *start == '{'))
		document = document_of_text(&text);
	if (document)
		payload_from_document(arguments, document, payload);
	else
		buffer_append(payload, text.bytes, text.length);
	buffer_release(&text);
	return status;
}

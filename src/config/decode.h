/* A file as any editor saved it -> UTF-8 with LF line ends. */
#pragma once

#include "config/store.h"

/* Takes UTF-8, UTF-16, UTF-32 and Windows-1252. The store owns the result; NULL on failure. */
char *decode_config(struct settings_store *store, const char *bytes, size_t length,
		    struct error *error);

/* Hears from the kernel when a card or a display comes or goes. */
#pragma once

#include <uv.h>

#include "base/error.h"

struct uevents;

struct uevents *uevents_open(uv_loop_t *loop, void (*heard)(void *data), void *data,
			     struct error *error);
/* The memory goes when the loop next turns. */
void uevents_close(struct uevents *uevents);

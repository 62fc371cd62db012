/* An output on a real card, through libdrm: dumb buffers and page flips. */
#pragma once

#include <uv.h>

#include "config/settings.h"
#include "display/drm/output.h"

int kms_open(uv_loop_t *loop, const struct drm_settings *settings,
	     const struct output_listener *listener, struct output **output, struct error *error);

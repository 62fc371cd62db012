/* An output on a real card, through libdrm: dumb buffers and page flips. */
#pragma once

#include "base/runtime.h"
#include "config/settings.h"
#include "display/drm/output.h"

int kms_open(const struct runtime *runtime, const struct drm_settings *settings,
	     const struct output_listener *listener, struct output **output, struct error *error);

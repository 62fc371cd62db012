/* The parts of a picture that have changed. */
#pragma once

#include "display/drm/surface.h"

enum { DAMAGE_MAX_RECTS = 32 };

/* A zeroed one is empty. It may cover more than was added, but never less. */
struct damage {
	struct rect rects[DAMAGE_MAX_RECTS];
	unsigned count;
};

void damage_add(struct damage *damage, struct rect rect);
void damage_merge(struct damage *damage, const struct damage *more);

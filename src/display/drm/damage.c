#include "display/drm/damage.h"

static bool continues(struct rect left, struct rect right)
{
	return left.y == right.y && left.height == right.height && left.x + left.width == right.x;
}

static void drop_those_within(struct damage *damage, struct rect rect)
{
	unsigned kept = 0;

	for (unsigned i = 0; i < damage->count; i++) {
		if (!rect_contains(rect, damage->rects[i]))
			damage->rects[kept++] = damage->rects[i];
	}
	damage->count = kept;
}

void damage_add(struct damage *damage, struct rect rect)
{
	if (rect_is_empty(rect))
		return;
	for (unsigned i = 0; i < damage->count; i++) {
		if (rect_contains(damage->rects[i], rect))
			return;
	}
	if (damage->count > 0 && continues(damage->rects[damage->count - 1], rect))
		rect = rect_union(rect, damage->rects[--damage->count]);
	drop_those_within(damage, rect);
	if (damage->count == DAMAGE_MAX_RECTS) {
		while (damage->count > 0)
			rect = rect_union(rect, damage->rects[--damage->count]);
	}
	damage->rects[damage->count++] = rect;
}

void damage_merge(struct damage *damage, const struct damage *more)
{
	for (unsigned i = 0; i < more->count; i++)
		damage_add(damage, more->rects[i]);
}

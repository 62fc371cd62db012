/* Scenes -> a picture in ordinary memory, drawing only what changed. No device. */
#pragma once

#include "commands/pixel_reader.h"
#include "config/settings.h"
#include "content/frame.h"
#include "display/drm/damage.h"
#include "display/drm/fonts.h"

struct painter;

/* Takes tiles, colours and rotation from `settings`, and borrows `fonts`. It needs a size next. */
struct painter *painter_create(const struct settings *settings, struct fonts *fonts);
void painter_destroy(struct painter *painter);

/* The picture is lost, and so is a painting that has begun. */
void painter_resize(struct painter *painter, int mode_width, int mode_height);
/* These two only take note for the next painting, however often they come. The scene is copied. */
void painter_set_scene(struct painter *painter, const struct scene *scene);
/* Moves the whole picture on by a few pixels, along a path that stays near the middle. */
void painter_drift(struct painter *painter);

/* Begins to bring the picture up to date, also if the last painting was left unfinished. */
void painter_begin(struct painter *painter);
/* Paints a little, and adds what changed to `damage`. Returns false once the picture is whole. */
bool painter_step(struct painter *painter, struct damage *damage);
const struct surface *painter_surface(const struct painter *painter);
/* The picture of the newest scene, whatever is painted meanwhile. */
struct pixel_reader *painter_read(const struct painter *painter);

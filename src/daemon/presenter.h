/* Deck -> frames -> display, whenever content changes or an animation's next step is due. */
#pragma once

#include "commands/status.h"
#include "display/display.h"

struct presenter;

/* Everything is borrowed. Sets `status->scene`, which stays valid until the end. */
struct presenter *presenter_create(const struct runtime *runtime, struct deck *deck,
				   struct display *display, struct status *status);
void presenter_destroy(struct presenter *presenter);
/* Takes a mask of enum deck_change, and draws once this iteration's input has been read. */
void presenter_deck_changed(struct presenter *presenter, unsigned changes);
/* The glass has caught up. */
void presenter_settled(struct presenter *presenter);
/* Shows these rows, and nothing after them. */
void presenter_finish(struct presenter *presenter, const struct line_settings *rows);
/* While it is held, the glass stays as it is. */
void presenter_hold(struct presenter *presenter, bool held);

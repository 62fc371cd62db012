/* Shared by the deck's own files, and by no other. */
#pragma once

#include "base/list.h"
#include "deck/deck.h"

enum { DECK_MAX_TILES = 16 };

struct screen {
	struct list node;
	struct deck *deck;
	char *name;
	const char *source;
	screen_callback *callback;
	void *data;
	struct screen_style style;
	struct screen_content content;
	bool visible;
	uint64_t shown_at_us;
	uint64_t expires_at_us;
	uint64_t timeout_us; /* a deadline while it is visible, and otherwise the time left */
};

/* Where the rotation of one class stands. It waits there while a higher class shows. */
struct turn {
	struct screen *screen; /* NULL: begin with the first */
	uint64_t began_us;     /* while the class is on show */
	uint64_t used_us;      /* while it is not */
	bool running;
};

struct deck {
	struct deck_options options;
	void (*changed)(void *data, unsigned changes);
	void *data;
	struct list screens; /* oldest first */
	struct screen *visible[DECK_MAX_TILES];
	struct turn turns[PRIORITY_COUNT];
	struct turn requested; /* by deck_show(), for a screen of a lower class */
	bool paused;
	bool unsettled; /* something that the choice of screens depends on has changed */
	uint64_t next_update_us;
};

void deck_unsettle(struct deck *deck, unsigned changes);
/* Hands on the turn of a screen that is about to leave its class. */
void rotation_leave(struct screen *screen);
/* Fills `chosen`, which is zeroed, and returns when the choice is next due. */
uint64_t rotation_choose(struct deck *deck, struct screen *chosen[DECK_MAX_TILES], uint64_t now_us);

/* Which screens are on show: the highest class, a page of tiles at a time, each for its turn. */
#include <stdlib.h>
#include <string.h>

#include "deck/internal.h"

/* An interrupted screen gets at least this much, so that it does not just flash by. */
#define SHORTEST_RESUMED_TURN_US SECOND_US

/* The screens that take turns with one another, in order. */
struct ring {
	struct screen **screens;
	size_t count, page_size, pages;
};

/* On tiles, `info` screens share the panel with `foreground` ones. */
static enum priority class_of(const struct screen *screen)
{
	bool shared = screen->deck->options.tiles > 1 && screen->style.priority == PRIORITY_INFO;

	return shared ? PRIORITY_FOREGROUND : screen->style.priority;
}

static enum priority top_class(const struct deck *deck)
{
	enum priority top = PRIORITY_HIDDEN;

	for (struct screen *screen = NULL; (screen = deck_after(deck, screen));)
		top = MAX(top, class_of(screen));
	return top;
}

static struct ring ring_of(const struct deck *deck, enum priority rank)
{
	size_t tiles = MIN(MAX(deck->options.tiles, 1), DECK_MAX_TILES), count = 0;
	struct ring ring = { .page_size = rank >= PRIORITY_ALERT ? 1 : tiles };

	for (struct screen *screen = NULL; (screen = deck_after(deck, screen));)
		count += class_of(screen) == rank;
	ring.screens = xcalloc(count, sizeof(*ring.screens));
	for (int guests = 0; guests < 2; guests++) {
		for (struct screen *screen = NULL; (screen = deck_after(deck, screen));) {
			if (class_of(screen) == rank && (screen->style.priority != rank) == guests)
				ring.screens[ring.count++] = screen;
		}
	}
	ring.pages = MAX((ring.count + ring.page_size - 1) / ring.page_size, 1);
	return ring;
}

static size_t page_of(const struct ring *ring, const struct screen *screen)
{
	for (size_t i = 0; i < ring->count; i++) {
		if (ring->screens[i] == screen)
			return i / ring->page_size;
	}
	return 0;
}

/* A last page that is not full keeps the first screens on their tiles. */
static void fill_page(const struct ring *ring, size_t page, struct screen **chosen)
{
	size_t first = page * ring->page_size, tiles = MIN(ring->page_size, ring->count);
	size_t own = MIN(tiles, ring->count - first), kept = tiles - own;

	for (size_t i = 0; i < tiles; i++)
		chosen[i] = ring->screens[i < kept ? i : first + i - kept];
}

static void give_turn(struct turn *turn, struct screen *screen)
{
	*turn = (struct turn){ .screen = screen };
}

static void turn_page(struct turn *turn, const struct ring *ring, int direction)
{
	size_t page = page_of(ring, turn->screen) + (direction < 0 ? ring->pages - 1 : 1);

	give_turn(turn, ring->screens[page % ring->pages * ring->page_size]);
}

static uint64_t duration_of(const struct screen *screen)
{
	uint64_t own_us = screen->style.duration_us;

	return MAX(own_us ? own_us : screen->deck->options.duration_us, 1);
}

static void run_turn(struct turn *turn, uint64_t now_us)
{
	uint64_t duration_us = duration_of(turn->screen);
	uint64_t most_us = duration_us - MIN(duration_us, SHORTEST_RESUMED_TURN_US);

	if (!turn->running)
		turn->began_us = now_us - MIN(turn->used_us, most_us);
	turn->running = true;
}

static void suspend_turn(struct turn *turn, uint64_t now_us)
{
	if (turn->running)
		turn->used_us = now_us - turn->began_us;
	turn->running = false;
}

static uint64_t end_of_turn(const struct turn *turn, struct screen *const *chosen, uint64_t now_us)
{
	uint64_t end_us = 0;

	for (size_t i = 0; i < DECK_MAX_TILES && chosen[i]; i++) {
		uint64_t shown_at_us = chosen[i]->visible ? chosen[i]->shown_at_us : now_us;

		end_us = MAX(end_us, turn->began_us + duration_of(chosen[i]));
		end_us = MAX(end_us, shown_at_us + chosen[i]->style.min_turn_us);
	}
	return end_us;
}

static bool is_rotating(const struct deck *deck)
{
	return deck->options.automatic && !deck->paused;
}

static uint64_t choose_in_class(struct deck *deck, enum priority rank, struct screen **chosen,
				uint64_t now_us)
{
	struct ring ring = ring_of(deck, rank);
	struct turn *turn = &deck->turns[rank];
	bool rotates = is_rotating(deck) && ring.pages > 1 &&
		       (rank == PRIORITY_INFO || rank == PRIORITY_FOREGROUND);
	uint64_t end_us;

	if (!turn->screen)
		give_turn(turn, ring.screens[0]);
	for (;;) {
		run_turn(turn, now_us);
		fill_page(&ring, page_of(&ring, turn->screen), chosen);
		end_us = rotates ? end_of_turn(turn, chosen, now_us) : NEVER;
		if (end_us > now_us)
			break;
		turn_page(turn, &ring, 1);
	}
	free(ring.screens);
	return end_us;
}

/* Returns when the requested screen's turn ends, or 0 if it is not to show now. */
static uint64_t choose_requested(struct deck *deck, enum priority top, struct screen **chosen,
				 uint64_t now_us)
{
	struct turn *turn = &deck->requested;

	if (!turn->screen || top >= PRIORITY_ALERT) {
		suspend_turn(turn, now_us);
		return 0;
	}
	if (class_of(turn->screen) < top) {
		run_turn(turn, now_us);
		chosen[0] = turn->screen;
		uint64_t end_us = end_of_turn(turn, chosen, now_us);

		if (end_us > now_us)
			return end_us;
	}
	chosen[0] = NULL;
	give_turn(turn, NULL);
	return 0;
}

uint64_t rotation_choose(struct deck *deck, struct screen *chosen[DECK_MAX_TILES], uint64_t now_us)
{
	enum priority top = top_class(deck);
	uint64_t requested_until_us = choose_requested(deck, top, chosen, now_us);

	for (enum priority rank = 0; rank < PRIORITY_COUNT; rank++) {
		if (rank != top || requested_until_us)
			suspend_turn(&deck->turns[rank], now_us);
	}
	if (requested_until_us)
		return requested_until_us;
	return top == PRIORITY_HIDDEN ? NEVER : choose_in_class(deck, top, chosen, now_us);
}

void rotation_leave(struct screen *screen)
{
	struct deck *deck = screen->deck;
	struct turn *turn = &deck->turns[class_of(screen)];

	if (deck->requested.screen == screen)
		give_turn(&deck->requested, NULL);
	if (turn->screen != screen)
		return;
	struct screen *next = deck_after(deck, screen);

	while (next && class_of(next) != class_of(screen))
		next = deck_after(deck, next);
	give_turn(turn, next);
}

bool deck_show(struct screen *screen)
{
	struct deck *deck = screen->deck;

	if (screen->style.priority == PRIORITY_HIDDEN)
		return false;
	give_turn(&deck->turns[class_of(screen)], screen);
	give_turn(&deck->requested, class_of(screen) < PRIORITY_ALERT ? screen : NULL);
	deck_unsettle(deck, 0);
	return true;
}

void deck_step(struct deck *deck, int direction)
{
	enum priority top = top_class(deck);

	if (deck->requested.running) {
		give_turn(&deck->requested, NULL);
	} else if (top != PRIORITY_HIDDEN) {
		struct ring ring = ring_of(deck, top);

		turn_page(&deck->turns[top], &ring, direction);
		free(ring.screens);
	}
	deck_unsettle(deck, 0);
}

bool deck_toggle_pause(struct deck *deck)
{
	/* A deck that does not rotate by its settings can be set going too. */
	deck->paused = is_rotating(deck);
	deck->options.automatic = true;
	deck_unsettle(deck, 0);
	return deck->paused;
}

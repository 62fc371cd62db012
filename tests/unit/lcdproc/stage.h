/* The LCDproc core with a deck and a frame, on the simulated clock and without sockets. */
#pragma once

#include "lcdproc/client.h"
#include "support/rig.h"

#define TICK_US (125 * MS_US)

struct stage {
	struct rig *rig;
	struct settings settings; /* after a change, call hub_reload() */
	struct quota quota;
	struct status status;
	struct deck *deck;
	struct hub *hub;
	struct frame *frame;
	uint64_t next_change_us; /* of the picture, as of the last stage_glass() */
	struct buffer glass;
	struct list peers;
};

/* The far end of a client's connection. */
struct peer {
	struct list node;
	struct outbox outbox;
	struct client *client;
	struct buffer received, taken;
	unsigned writes;
	bool deaf;
};

/* The menu has the keys Escape, Enter, Up and Down. The clock starts at a multiple of 8,000 ticks.
 */
struct stage *stage_create(unsigned columns, unsigned rows);
/* Aborts if the quota does not come back to nothing. */
void stage_destroy(struct stage *stage);
/* Brings the deck up to date, and returns the rows on show with '|' between them. */
const char *stage_glass(struct stage *stage);

struct peer *peer_connect(struct stage *stage);
/* Has said hello, and has forgotten the greeting. */
struct peer *peer_greeted(struct stage *stage);
void peer_close(struct peer *peer);
/* All that has arrived since the last call. */
const char *peer_take(struct peer *peer);
/* Sends the text and a line end, and returns peer_take(). */
const char *peer_ask(struct peer *peer, const char *format, ...) PRINTF_LIKE(2, 3);

#define assert_reply(peer, lines, replies) \
	assert_string_equal(peer_ask(peer, "%s", lines), replies "\n")
#define assert_accepted(peer, ...)                                    \
	do {                                                          \
		const char *replies_ = peer_ask(peer, __VA_ARGS__);   \
		if (strstr(replies_, "huh?") || !*replies_)           \
			fail_msg("the replies are \"%s\"", replies_); \
	} while (0)
#define assert_glass(stage, rows) assert_string_equal(stage_glass(stage), rows)

/* For cmocka. A test begins with stage_begin(), and its stage is destroyed after it. */
struct stage *stage_begin(void **state, unsigned columns, unsigned rows);
int stage_end(void **state);
#define STAGE_TEST(test) cmocka_unit_test_teardown(test, stage_end)

/* A client named "demo" that has sent `commands`, on a new stage. */
struct peer *menu_begin(void **state, unsigned columns, unsigned rows, const char *commands);
/*
 * Presses keys by their letters: Menu, Enter, Up, Down, Left, Right. Returns the menu events that
 * follow, without that word and with commas between them.
 */
const char *menu_press(struct stage *stage, struct peer *peer, const char *letters);
/* Adds the keys Left and Right. */
void stage_use_six_keys(struct stage *stage);
#define assert_events(stage, peer, letters, events) \
	assert_string_equal(menu_press(stage, peer, letters), events)

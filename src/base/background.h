/*
 * A call that may block for ever, on a thread of its own. libuv's pool will not do: its one
 * thread is for I2C transfers, and the program cannot exit while that is stuck.
 */
#pragma once

#include "base/runtime.h"

struct background;

struct background_ops {
	void (*work)(void *job);     /* on the thread; it touches nothing but the job */
	void (*finished)(void *job); /* on the loop; the handle is gone afterwards */
	void (*release)(void *job);  /* last, on either; may be NULL */
};

/* Returns NULL with errno set, and then calls nothing. */
struct background *background_start(const struct runtime *runtime, const struct background_ops *ops,
				    void *job);
/* The work goes on, but `finished` does not come. */
void background_abandon(struct background *background);

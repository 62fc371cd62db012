/* The inside of `struct api`, shared by api.c and commands.c alone. */
#pragma once

#include "api/idle.h"
#include "api/notifications.h"
#include "api/replay.h"
#include "api/rows.h"

struct api {
	struct api_host host;
	const struct settings *settings;
	struct stage stage;
	struct sources sources;
	struct screens *screens;
	struct rows *rows;
	struct notifications *notifications;
	struct idle *idle;
	struct ledger *ledger;
};

/* What the display shows when it has nothing else: the time, and the machine's address. */
#pragma once

#include <time.h>

#include "deck/page.h"

/* Fills a blank page, of which nothing scrolls. `address` is NULL without a network. */
void idle_page_compose(struct page *page, const struct tm *time, const char *hostname,
		       const char *address);

/* Giving up root, as LCDd does, once the devices and ports are open. */
#pragma once

#include "config/settings.h"

/* Does nothing without [daemon] user, or when not root. The user gets the control socket. */
int become_user(const struct settings *settings, struct error *error);

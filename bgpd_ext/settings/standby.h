// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps most per-route hooks unsubscribed until a feature is first used. */
#ifndef EXT_SETTINGS_STANDBY_H
#define EXT_SETTINGS_STANDBY_H

#include "lib/hook.h"

/*
 * Even subscribers that return at once cost bgpd 4% of its time, in calls alone. Call this before
 * anything that needs them: a neighbor setting, a policy, a Node Target, a container or a probe.
 */
void standby_end(void);
bool standby_is_over(void);

/* Called once. It is where those hooks are subscribed. */
DECLARE_HOOK(standby_ended, (), ());

#endif

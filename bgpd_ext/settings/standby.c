// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps most per-route hooks unsubscribed until a feature is first used. */
#include <zebra.h>

#include "bgpd_ext/settings/standby.h"

DEFINE_HOOK(standby_ended, (), ());

static bool ended;

bool standby_is_over(void)
{
	return ended;
}

void standby_end(void)
{
	if (ended)
		return;
	ended = true;
	hook_call(standby_ended);
}

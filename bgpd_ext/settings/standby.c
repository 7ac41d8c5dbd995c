// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps most per-route hooks unsubscribed until a feature is first used. */
#include <zebra.h>

#include "bgpd_ext/settings/standby.h"

DEFINE_HOOK(standby_ended, (), ());

void standby_end(void)
{
	static bool ended;

	if (ended)
		return;
	ended = true;
	hook_call(standby_ended);
}

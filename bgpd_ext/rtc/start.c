// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts RT Constraint and the bitmask constraint. */
#include <zebra.h>

#include "bgpd_ext/rtc/start.h"

void rtc_start(void)
{
	constraint_families_register();
	imports_start();
	constrained_peers_start();
	proxy_start();
}

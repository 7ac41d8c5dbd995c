// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts Bitmask Route Targets. */
#include <zebra.h>

#include "lib/libfrr.h"

#include "bgpd_ext/bitmask_rt/leaking.h"
#include "bgpd_ext/bitmask_rt/route_map.h"
#include "bgpd_ext/bitmask_rt/start.h"

static int install_rules(struct event_loop *loop)
{
	bitmask_rules_install();
	return 0;
}

void bitmask_rt_start(void)
{
	leaking_start();
	hook_register(frr_late_init, install_rules);
}

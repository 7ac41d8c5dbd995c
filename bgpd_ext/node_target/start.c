// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts Node Target. */
#include <zebra.h>

#include "lib/libfrr.h"

#include "bgpd_ext/node_target/route_map.h"
#include "bgpd_ext/node_target/start.h"

static int install_rules(struct event_loop *loop)
{
	node_target_rules_install();
	return 0;
}

void node_target_start(void)
{
	targeted_paths_start();
	labels_start();
	received_targets_start();
	hook_register(frr_late_init, install_rules);
}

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
	node_target_marks_start();
	node_target_labels_start();
	node_target_inbound_start();
	node_target_display_start();
	hook_register(frr_late_init, install_rules);
}

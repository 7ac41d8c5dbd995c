// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the family engine and the families that run on it. */
#include <zebra.h>

#include "lib/libfrr.h"

#include "bgpd/bgp_module_af.h"

#include "bgpd_ext/host/capabilities.h"
#include "bgpd_ext/host/families_start.h"
#include "bgpd_ext/host/session.h"
#include "bgpd_ext/module.h"
#include "vtysh_cmds/show_family.h"

static int install_commands(struct event_loop *loop)
{
	show_summary_install();
	show_family_routes_install();
	return 0;
}

void families_start(void)
{
	capabilities_start();
	sessions_start();
	family_messages_start();
	family_changes_start();
	imports_start();
	hook_register(bgp_show_peer_afs, show_neighbor_families);
	hook_register(frr_late_init, install_commands);
}

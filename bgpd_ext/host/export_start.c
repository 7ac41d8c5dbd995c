// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the export side, and tells it when sessions, settings and instances come and go. */
#include <zebra.h>

#include "lib/libfrr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_fsm.h"

#include "bgpd_ext/export/session.h"
#include "bgpd_ext/export/target_index.h"
#include "bgpd_ext/family/routes.h"
#include "bgpd_ext/host/announce.h"
#include "bgpd_ext/host/default_route.h"
#include "bgpd_ext/host/export_start.h"
#include "bgpd_ext/host/neighbor_settings.h"
#include "bgpd_ext/host/update_groups.h"
#include "bgpd_ext/host/walk.h"
#include "bgpd_ext/module.h"
#include "vtysh_cmds/export_commands.h"

/* After every other subscriber, which may still start a walk or look at the session. */
#define LAST (2 * HOOK_DEFAULT_PRIORITY)

static int setting_changed(struct peer *peer, enum neighbor_setting setting, scope_t scope)
{
	regroup_everywhere(peer);
	return 0;
}

static int negotiation_changed(struct peer *peer, enum family_id family)
{
	regroup_everywhere(peer);
	return 0;
}

static int status_changed(struct peer *peer)
{
	if (!peer_established(peer->connection))
		session_end(peer);
	return 0;
}

static int instance_deleted(struct bgp *bgp)
{
	walks_cancel(bgp);
	target_indexes_close(bgp);
	return 0;
}

static int install_commands(struct event_loop *loop)
{
	explain_command_install();
	preview_command_install();
	return 0;
}

static int stop(void)
{
	walks_cancel(NULL);
	target_indexes_close(NULL);
	return 0;
}

void export_start(void)
{
	announce_start();
	default_route_start();
	update_groups_start();
	constrained_peers_start();
	targeted_paths_start();
	labels_start();
	received_targets_start();
	policies_start();
	slow_tables_start();

	hook_register(neighbor_setting_changed, setting_changed);
	hook_register(family_negotiation_changed, negotiation_changed);
	hook_register_prio(peer_status_changed, LAST, status_changed);
	hook_register_prio(bgp_inst_delete, LAST, instance_deleted);
	hook_register(frr_late_init, install_commands);
	hook_register(frr_fini, stop);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the export side, and tells it when sessions, settings and instances come and go. */
#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/module_hooks.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_fsm.h"

#include "bgpd_ext/export/announce.h"
#include "bgpd_ext/export/default_route.h"
#include "bgpd_ext/export/handover.h"
#include "bgpd_ext/export/indexing.h"
#include "bgpd_ext/export/ledger.h"
#include "bgpd_ext/export/passes.h"
#include "bgpd_ext/export/pipeline.h"
#include "bgpd_ext/export/start.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/export/walk.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/settings/standby.h"
#include "bgpd_ext/targets/session.h"
#include "bgpd_ext/targets/target_index.h"

/* After every other subscriber, which may still start a walk or look at the session. */
#define LAST (2 * HOOK_DEFAULT_PRIORITY)

static struct bgp_announce_ops operations = {
	.group_key = update_group_key,
	.has_pending_work = ledger_has_pending_work,
	.forked = ledger_fork,
	.deleted = ledger_retire,
	.announce_conditional = passes_announce_conditional,
	.announce_default = default_route_announce,
	.maps = announce_maps,
	.withholds = export_withholds,
	.adj_out_change = announce_choose_action,
	.adj_out_counted = ledger_count,
	.packing = default_route_pack,
	.default_withheld = default_route_is_withheld,
};

static int add_remaining_operations(void)
{
	operations.compare = ledger_compare;
	operations.announce_change = announce_change;
	operations.announce_table = passes_announce_table;
	operations.choose_best = announce_choose_best;
	operations.excludes = announce_excludes;
	operations.select = export_select;
	operations.adj_out_access = handover_before_access;
	return 0;
}

static int setting_changed(struct peer *peer, enum neighbor_setting setting, scope_t scope)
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
	passes_cancel_all(bgp);
	indexing_cancel(bgp);
	handovers_finish(bgp);
	target_indexes_close(bgp);
	return 0;
}

static int stop(void)
{
	return instance_deleted(NULL);
}

void export_start(void)
{
	module_ops_claim(bgp_announce_ops, &operations);
	update_groups_start();
	ledger_start();

	hook_register(standby_ended, add_remaining_operations);
	hook_register(neighbor_setting_changed, setting_changed);
	hook_register_prio(peer_status_changed, LAST, status_changed);
	hook_register_prio(bgp_inst_delete, LAST, instance_deleted);
	hook_register(frr_fini, stop);
}

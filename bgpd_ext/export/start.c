// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the export side, and tells it when sessions, settings and instances come and go. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/export/dry_run.h"
#include "bgpd_ext/export/pipeline.h"
#include "bgpd_ext/export/session.h"
#include "bgpd_ext/export/start.h"
#include "bgpd_ext/export/subgroup.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/targets/target_index.h"

const struct policy_stage *policy_stage;

static const struct bgp_announce_ops operations = {
	.group_key = update_groups_key,
	.compare = ext_subgroup_compare,
	.has_pending_work = ext_subgroup_has_pending_work,
	.forked = ext_subgroup_forked,
	.deleted = ext_subgroup_deleted,

	.announce_change = announce_change,
	.announce_table = subgroup_walk_for_bgpd,
	.announce_conditional = subgroup_walk_for_scanner,
	.announce_default = default_route_announce,

	.choose_best = announce_choose_best,
	.excludes = announce_excludes,
	.maps = export_map_conditionally,
	.select = export_select,
	.withholds = export_withholds,
	.adj_out_change = announce_choose_action,
	.dry_run_result = dry_run_record,

	.adj_out_access = adj_out_cow_prepare,
	.adj_out_counted = ext_subgroup_count,
	.packing = default_route_pack,
	.default_withheld = default_route_is_withheld,
};

static int setting_changed(struct peer *peer, enum neighbor_setting setting, scope_t scope)
{
	update_groups_move_everywhere(peer);
	return 0;
}

void export_peer_changed(struct peer *peer)
{
	if (!peer_established(peer->connection))
		export_session_end(peer);
}

void export_instance_deleted(struct bgp *bgp)
{
	adj_out_cow_finish(bgp);
	target_indexes_narrow(bgp);
}

void export_start(const struct policy_stage *stage)
{
	policy_stage = stage;
	module_ops_claim(bgp_announce_ops, &operations);
	update_groups_start();
	hook_register(neighbor_setting_changed, setting_changed);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the export side, and tells it when sessions, settings and instances come and go. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/export/dry_run.h"
#include "bgpd_ext/export/member.h"
#include "bgpd_ext/export/newcomers.h"
#include "bgpd_ext/export/pipeline.h"
#include "bgpd_ext/export/refreshes.h"
#include "bgpd_ext/export/session.h"
#include "bgpd_ext/export/start.h"
#include "bgpd_ext/export/subgroup.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/settings/neighbor.h"

const struct policy_stage *policy_stage;

static void member_can_be_sent(struct peer_af *paf)
{
	if (subgroup_is_constrained(paf->subgroup)) {
		newcomer_join(paf);
		delivery_offer(paf);
	}
	default_route_pack(paf->subgroup);
}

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
	.packing = member_can_be_sent,
	.default_withheld = default_route_is_withheld,

	.packs = delivery_packs,
	.queued = delivery_schedule,
	.adj_out_packed = delivery_route_packed,
	.adj_out_kept = partition_follow_path,
	.adj_out_copied = partition_copy,
	.adj_out_freed = delivery_route_freed,
	.hides = delivery_hides,
	.hidden_count = delivery_hidden_count,
	.postpones = refresh_is_postponed,
	.member_left = member_free,
};

static int setting_changed(struct peer *peer, enum neighbor_setting setting, scope_t scope)
{
	update_groups_move_everywhere(peer);
	return 0;
}

static int config_changed(const struct bgp_config_change *change)
{
	if (change->item != BGP_CHANGED_IMPORTS)
		newcomers_config_changed();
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
}

void export_start(const struct policy_stage *stage)
{
	policy_stage = stage;
	module_ops_claim(bgp_announce_ops, &operations);
	hook_register(bgp_config_changed, config_changed);
	hook_register(neighbor_setting_changed, setting_changed);
}

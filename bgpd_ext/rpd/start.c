// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts RPD, and joins it to the engine and the export pipeline. */
#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/module_hooks.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/group_key.h"
#include "bgpd_ext/export/range_walk.h"
#include "bgpd_ext/export/session.h"
#include "bgpd_ext/family/end_of_rib.h"
#include "bgpd_ext/rpd/action/apply.h"
#include "bgpd_ext/rpd/action/guards.h"
#include "bgpd_ext/rpd/action/installed.h"
#include "bgpd_ext/rpd/action/peer_selector.h"
#include "bgpd_ext/rpd/inbound/display.h"
#include "bgpd_ext/rpd/inbound/paths.h"
#include "bgpd_ext/rpd/preview/preview.h"
#include "bgpd_ext/rpd/reports/start.h"
#include "bgpd_ext/rpd/source/change_log.h"
#include "bgpd_ext/rpd/source/configured.h"
#include "bgpd_ext/rpd/source/edit.h"
#include "bgpd_ext/rpd/source/file_policies.h"
#include "bgpd_ext/rpd/source/originated.h"
#include "bgpd_ext/rpd/start.h"
#include "bgpd_ext/rpd/store/history.h"
#include "bgpd_ext/rpd/store/policy_store.h"
#include "bgpd_ext/rpd/store/redundancy.h"
#include "bgpd_ext/rpd/store/rpd_family.h"
#include "bgpd_ext/wire/code_points.h"

static bool withholds(struct export *export)
{
	return (export->probe || installed_index(export->to->bgp, DIRECTION_OUT)) &&
	       !policies_apply(export, NULL);
}

static int is_concerned(struct bgp_adj_out *adj)
{
	return SUBGRP_SAFI(adj->subgroup) == SAFI_UNICAST &&
	       policies_concern(subgroup_member(adj->subgroup), bgp_dest_get_prefix(adj->dest));
}

static int encode_again(const struct code_points *before)
{
	struct listnode *node;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp))
		originated_resend(bgp);
	return 0;
}

/* The metadata names the router. */
static int router_id_changed(struct bgp *bgp, bool withdraw)
{
	if (!withdraw)
		originated_resend(bgp);
	return 0;
}

void rpd_instance_deleted(struct bgp *bgp)
{
	edit_instance_deleted(bgp);
	previews_instance_deleted(bgp);
	policy_store_vrf_deleted(bgp);
	policy_store_free(bgp);
	history_free(bgp);
	guards_free(bgp);
	selectors_free(bgp);
	originated_free(bgp);
	configured_free(bgp);
	file_policies_free(bgp);
}

static bool review_is_due(void)
{
	struct listnode *node;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp))
		if (policy_store_is_under_review(bgp))
			return true;
	return false;
}

/* "update-delay" may have waited for the inbound walks. */
static void walks_done(struct bgp *bgp)
{
	end_of_rib_review(bgp);
	reporter_resume(bgp);
}

void rpd_stop(void)
{
	edit_stop();
	policy_runs_stop();
	inbound_stop();
}

const struct policy_stage rpd_stage = {
	.withholds = withholds,
	.review_paths = inbound_review,
	.explain_inbound = inbound_explain,
	.session_started = selectors_sign,
	.has_pending_changes = review_is_due,
	.walks_done = walks_done,
	.output_changed = reporter_output_changed,
};

static const struct policy_store_users store_users = {
	.changed = reporter_policy_changed,
	.annotate_own = originated_annotate,
	.log = change_log,
};

void rpd_start(void)
{
	rpd_family_register(reports_subject_changed, edit_own_wait);
	reports_family_start();
	reporter_start();
	policy_store_start(&store_users);
	redundancy_start();
	hook_register(bgp_routerid_update, router_id_changed);
	hook_register(bgp_adj_out_differs, is_concerned);
	inbound_start();
	inbound_display_start();
	edit_start();
	/* Late, when the other parts have taken in the new values. */
	hook_register_prio(code_points_changed, HOOK_DEFAULT_PRIORITY + 100, encode_again);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts RPD, and joins it to the engine, the export pipeline and the guards' settings. */
#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/module_hooks.h"
#include "lib/plist.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_clist.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/group_key.h"
#include "bgpd_ext/export/range_walk.h"
#include "bgpd_ext/rpd/action/apply.h"
#include "bgpd_ext/rpd/action/peer_selector.h"
#include "bgpd_ext/rpd/action/installed.h"
#include "bgpd_ext/rpd/reports/start.h"
#include "bgpd_ext/rpd/source/command_policies.h"
#include "bgpd_ext/rpd/source/file_policies.h"
#include "bgpd_ext/rpd/source/origination.h"
#include "bgpd_ext/rpd/start.h"
#include "bgpd_ext/rpd/store/rpd_family.h"
#include "bgpd_ext/rpd/store/policy_store.h"
#include "bgpd_ext/settings/instance.h"
#include "bgpd_ext/export/session.h"
#include "bgpd_ext/wire/code_points.h"

/* A list is edited an entry at a time, and is half made when bgpd tells of it. */
#define LIST_EDIT_PAUSE_MILLISECONDS 50

static struct event *list_review;

static bool withholds(struct export *export)
{
	return (export->probe || installed_index(export->to->bgp)) && !policies_apply(export, NULL);
}

static int is_concerned(struct bgp_adj_out *adj)
{
	return SUBGRP_SAFI(adj->subgroup) == SAFI_UNICAST &&
	       policies_concern(subgroup_member(adj->subgroup), bgp_dest_get_prefix(adj->dest));
}

static int settings_changed(struct bgp *bgp)
{
	policy_store_guards_changed(bgp);
	return 0;
}

/* NULL stands for any name. */
static bool names_list(const struct bgp *bgp, const char *name)
{
	for (enum guard_list list = 0; list < GUARD_LIST_COUNT; list++) {
		const char *named = instance_settings(bgp)->lists[list];

		if (named && (!name || strmatch(name, named)))
			return true;
	}
	return false;
}

static void review_lists(struct event *event)
{
	struct listnode *node;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp))
		if (names_list(bgp, NULL))
			policy_store_guards_changed(bgp);
}

static int config_changed(const struct bgp_config_change *change)
{
	struct listnode *node;
	struct bgp *bgp;

	if (change->item != BGP_CHANGED_LIST || bm->terminating)
		return 0;
	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp))
		if (names_list(bgp, change->name))
			event_add_timer_msec(bm->master, review_lists, NULL,
					     LIST_EDIT_PAUSE_MILLISECONDS, &list_review);
	return 0;
}

static int editor_left(struct vty *vty)
{
	configured_editor_done(vty);
	return 0;
}

static int encode_again(const struct code_points *before)
{
	own_policies_resend();
	return 0;
}

void rpd_instance_deleted(struct bgp *bgp)
{
	policy_store_free(bgp);
	selectors_free(bgp);
	own_policies_forget(bgp);
	configured_forget(bgp);
	filed_forget(bgp);
}

static bool review_is_due(void)
{
	struct listnode *node;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp))
		if (policy_store_is_under_review(bgp))
			return true;
	return list_review;
}

void rpd_stop(void)
{
	event_cancel(&list_review);
	configured_stop();
	own_policies_forget(NULL);
	policies_apply_stop();
}

const struct policy_stage rpd_stage = {
	.withholds = withholds,
	.session_started = selectors_sign,
	.has_pending_changes = review_is_due,
	.walks_done = reporter_resume,
};

void rpd_start(void)
{
	rpd_family_register(reports_subject_changed);
	reports_family_start();
	reporter_start();
	policy_store_start(reporter_policy_changed);
	hook_register(bgp_adj_out_differs, is_concerned);
	hook_register(instance_settings_changed, settings_changed);
	hook_register(bgp_config_changed, config_changed);
	hook_register(vty_config_left, editor_left);
	/* Late, when the other parts have taken in the new values. */
	hook_register_prio(code_points_changed, HOOK_DEFAULT_PRIORITY + 100, encode_again);
}

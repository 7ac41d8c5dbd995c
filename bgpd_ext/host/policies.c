// SPDX-License-Identifier: GPL-2.0-or-later
/* Connects the policies in force to the engine, the export pipeline and the guards' settings. */
#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/plist.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/group_key.h"
#include "bgpd_ext/export/session.h"
#include "bgpd_ext/family/routes.h"
#include "bgpd_ext/host/export_start.h"
#include "bgpd_ext/host/instance_settings.h"
#include "bgpd_ext/host/standby.h"
#include "bgpd_ext/rpd/acting.h"
#include "bgpd_ext/rpd/apply.h"
#include "bgpd_ext/rpd/expressions.h"
#include "bgpd_ext/rpd/held.h"
#include "bgpd_ext/rpd/selector.h"

/* A prefix list is edited an entry at a time, and is half made when bgpd tells of it. */
#define LIST_EDIT_PAUSE_MILLISECONDS 50

static struct event *list_review;

static int route_changed(struct bgp *bgp, enum family_id family, struct reader nlri,
			 const struct family_route *route)
{
	struct policy_key key;

	if (family != FAMILY_RPD || read_policy_key(&nlri, &key) != FAULT_NONE)
		return 0;
	standby_end();
	held_policy_change(bgp, &key, route);
	return 0;
}

static int apply(struct export *export)
{
	return (export->probe || acting_index(export->to->bgp)) && !policies_apply(export, NULL);
}

static int is_concerned(struct bgp_adj_out *adj)
{
	return SUBGRP_SAFI(adj->subgroup) == SAFI_UNICAST &&
	       policies_concern(subgroup_member(adj->subgroup), bgp_dest_get_prefix(adj->dest));
}

static int session_started(struct export_session *session)
{
	selectors_sign(session);
	return 0;
}

static int expression_switched_off(const struct shared_expression *expression)
{
	held_policies_expression_changed(expression);
	return 0;
}

static int settings_changed(struct bgp *bgp)
{
	held_policies_guards_changed(bgp);
	return 0;
}

static void review_lists(struct event *event)
{
	struct listnode *node;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp))
		if (instance_settings(bgp)->rpd_restrict_list)
			held_policies_guards_changed(bgp);
}

static int prefix_list_changed(struct prefix_list *list)
{
	struct listnode *node;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp)) {
		const char *name = instance_settings(bgp)->rpd_restrict_list;

		if (name && !bm->terminating && (!list || strmatch(name, prefix_list_name(list))))
			event_add_timer_msec(bm->master, review_lists, NULL,
					     LIST_EDIT_PAUSE_MILLISECONDS, &list_review);
	}
	return 0;
}

static int instance_deleted(struct bgp *bgp)
{
	held_policies_forget(bgp);
	selectors_close(bgp);
	return 0;
}

static int stop(void)
{
	event_cancel(&list_review);
	instance_deleted(NULL);
	policies_apply_stop();
	return 0;
}

static int follow_routes(void)
{
	hook_register(export_policies, apply);
	return 0;
}

void policies_start(void)
{
	hook_register(family_route_changed, route_changed);
	hook_register(bgp_adj_out_differs, is_concerned);
	hook_register(export_session_started, session_started);
	hook_register(shared_expression_switched_off, expression_switched_off);
	hook_register(instance_settings_changed, settings_changed);
	hook_register(bgp_prefix_list_changed, prefix_list_changed);
	hook_register(bgp_inst_delete, instance_deleted);
	hook_register(frr_fini, stop);
	hook_register(standby_ended, follow_routes);
}

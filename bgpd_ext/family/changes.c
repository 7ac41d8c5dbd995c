// SPDX-License-Identifier: GPL-2.0-or-later
/* Has the family engine follow changes of the configuration, and the clear commands. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/libfrr.h"
#include "lib/module_hooks.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_fsm.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/family/as_rules.h"
#include "bgpd_ext/family/capabilities.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/receive.h"
#include "bgpd_ext/family/send.h"
#include "bgpd_ext/family/session.h"
#include "bgpd_ext/family/start.h"
#include "bgpd_ext/settings/instance.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/settings/route_target_lists.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/wire/code_points.h"

static struct peer **loop_rules_changed; /* a darr; each is locked */
static struct event *loop_review;

static void resend_differences(struct ext_table *table)
{
	struct ext_peer_af *paf;

	frr_each (table_peer_afs, &table->peer_afs, paf)
		send_differences(paf);
}

static void reconsider_own(struct ext_table *table)
{
	struct ext_path *path;

	frr_each (source_paths, &table->own, path)
		ext_path_reconsider(table, path);
}

static void reconsider_table(struct ext_table *table)
{
	struct ext_peer_af *paf;

	reconsider_own(table);
	frr_each (table_peer_afs, &table->peer_afs, paf)
		ext_peer_af_reconsider(paf);
	resend_differences(table);
}

static void for_each_table(struct bgp *bgp, void (*action)(struct ext_table *table))
{
	for (enum family_id family = 0; family < FAMILY_COUNT; family++) {
		struct ext_table *table = ext_table_find(bgp, family);

		if (table)
			action(table);
	}
}

static void activation_changed(struct peer *peer, enum family_id family)
{
	struct ext_peer_af *paf = ext_peer_af_find(peer, family);

	if (paf && !paf->up && !paf->is_proxy)
		ext_peer_af_down(paf, false);
	capability_changed(peer, family);
}

static void limit_changed(struct peer *peer, struct ext_peer_af *paf)
{
	if (paf->refused && CHECK_FLAG(peer->sflags, PEER_STATUS_PREFIX_OVERFLOW)) {
		UNSET_FLAG(peer->sflags, PEER_STATUS_PREFIX_OVERFLOW);
		bgp_timer_set(peer->connection);
	}
	receive_limit_changed(paf);
}

static void apply_settings(struct ext_peer_af *paf)
{
	ext_peer_af_read_settings(paf);
	ext_peer_af_reconsider(paf);
	send_differences(paf);
	if (paf->family == FAMILY_RT_CONSTRAINT)
		receive_limit_changed(paf);
}

static int list_changed(const char *name)
{
	struct listnode *node, *peer_node, *next;
	struct peer *peer;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp)) {
		for (ALL_LIST_ELEMENTS(bgp->peer, peer_node, next, peer)) {
			struct ext_peer_af *paf = ext_peer_af_find(peer, FAMILY_RT_CONSTRAINT);

			if (paf &&
			    (strmatch(name, neighbor_setting_text(peer, SETTING_LIST_IN) ?: "") ||
			     strmatch(name, neighbor_setting_text(peer, SETTING_LIST_OUT) ?: "")))
				apply_settings(paf);
		}
	}
	return 0;
}

/* Memberships depend on which families are constrained, and for which the neighbor is a client. */
static bool depends_on(const struct ext_peer_af *paf, enum neighbor_setting setting, scope_t scope)
{
	if (scope == paf->family || scope == SCOPE_NEIGHBOR)
		return true;
	if (paf->family == FAMILY_REPORTS)
		return scope == FAMILY_RPD && setting != SETTING_MAXIMUM_PREFIX;
	return families[paf->family]->memberships &&
	       (setting == SETTING_RT_CONSTRAINT || paf->is_proxy);
}

static int neighbor_changed(struct peer *peer, enum neighbor_setting setting, scope_t scope)
{
	if (peer->connection->status == Deleted || CHECK_FLAG(peer->flags, PEER_FLAG_DELETE))
		return 0;
	if (setting == SETTING_ACTIVATE)
		activation_changed(peer, scope);
	if (setting == SETTING_REPORTS && neighbor_setting(peer, SETTING_ACTIVATE, FAMILY_RPD))
		activation_changed(peer, FAMILY_REPORTS);

	for (enum family_id family = 0; family < FAMILY_COUNT; family++) {
		struct ext_peer_af *paf = ext_peer_af_find(peer, family);

		if (!paf || !depends_on(paf, setting, scope))
			continue;
		if (setting == SETTING_MAXIMUM_PREFIX)
			limit_changed(peer, paf);
		else if (setting != SETTING_ACTIVATE && setting != SETTING_PROXY)
			apply_settings(paf);
	}
	return 0;
}

static int instance_changed(struct bgp *bgp)
{
	for_each_table(bgp, resend_differences);
	return 0;
}

static int router_id_changed(struct bgp *bgp, bool withdraw)
{
	if (!withdraw)
		for_each_table(bgp, reconsider_table);
	return 0;
}

static void review_loops(struct event *event)
{
	struct peer **peer;

	darr_foreach_p (loop_rules_changed, peer) {
		for (enum family_id family = 0; family < FAMILY_COUNT; family++) {
			struct ext_peer_af *paf = ext_peer_af_find(*peer, family);

			if (paf && families[family]->memberships)
				apply_settings(paf);
		}
		peer_unlock(*peer);
	}
	darr_free(loop_rules_changed);
}

static void review_loops_soon(struct peer *peer)
{
	darr_push(loop_rules_changed, peer_lock(peer));
	event_add_event(bm->master, review_loops, NULL, 0, &loop_review);
}

/* Memberships follow the rules that the VPN families have for AS paths. */
static void flags_changing(struct peer *peer, uint64_t flags)
{
	struct listnode *node;
	struct peer *member;

	if (!CHECK_FLAG(flags, AS_RULE_FLAGS) || bm->terminating)
		return;
	if (!CHECK_FLAG(peer->sflags, PEER_STATUS_GROUP))
		review_loops_soon(peer);
	else
		for (ALL_LIST_ELEMENTS_RO(peer->group->peer, node, member))
			review_loops_soon(member);
}

void family_changes_stop(void)
{
	event_cancel(&loop_review);
	review_loops(NULL);
}

static int filter_altered(struct peer *peer, const struct membership_change *list, size_t count)
{
	for (enum family_id family = 0; family < FAMILY_COUNT; family++) {
		struct ext_peer_af *paf = families[family]->constrained
						  ? ext_peer_af_find(peer, family)
						  : NULL;

		for (size_t i = 0; paf && i < count; i++)
			send_concerned(paf, list[i].family, list[i].nlri);
	}
	return 0;
}

static int memberships_changed(struct peer *peer, enum family_id of)
{
	for (enum family_id family = 0; family < FAMILY_COUNT; family++) {
		struct ext_peer_af *paf = ext_peer_af_find(peer, family);

		if (paf && families[of]->memberships && families[family]->constrained)
			send_differences(paf);
	}
	return 0;
}

/* Our own containers move to the new attribute type, unless they have been originated there. */
static void move_containers(struct ext_table *table, uint8_t earlier_type)
{
	struct ext_path *path;

	frr_each_safe (source_paths, &table->own, path) {
		struct reader containers = ext_attr_value(path->received, earlier_type);

		if (!at_end(&containers))
			family_originate(table->bgp, table->family, path->dest->nlri,
					 path->received->ext_communities, containers);
	}
}

static void recheck_table(struct ext_table *table, const struct code_points *before)
{
	struct ext_peer_af *paf;

	move_containers(table, before->value[CODE_CONTAINER_ATTRIBUTE]);
	frr_each (table_peer_afs, &table->peer_afs, paf)
		receive_recheck(paf);
	reconsider_table(table);
}

static bool is_renumbered(const struct peer *peer, const struct code_points *before)
{
	for (enum family_id id = 0; id < FAMILY_COUNT; id++) {
		enum code_point safi = families[id]->safi_code_point;

		if (!families[id]->safi && before->value[safi] != code_point(safi) &&
		    neighbor_setting(peer, SETTING_ACTIVATE, id))
			return true;
	}
	return false;
}

static void renumber_families(struct bgp *bgp, const struct code_points *before)
{
	struct listnode *node;
	struct peer *peer;

	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
		if (CHECK_FLAG(peer->flags, PEER_FLAG_CONFIG_NODE) && is_renumbered(peer, before))
			session_reset(peer, PEER_DOWN_CAPABILITY_CHANGE);
}

static int code_points_moved(const struct code_points *before)
{
	struct listnode *node;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp)) {
		renumber_families(bgp, before);
		for (enum family_id family = 0; family < FAMILY_COUNT; family++) {
			struct ext_table *table = ext_table_find(bgp, family);

			if (table)
				recheck_table(table, before);
		}
	}
	return 0;
}

static void attribute_filter_changed(struct peer *peer)
{
	for (enum family_id family = 0; family < FAMILY_COUNT; family++) {
		struct ext_peer_af *paf = ext_peer_af_find(peer, family);

		if (paf)
			send_refresh_request(paf);
	}
}

static int config_changed(const struct bgp_config_change *change)
{
	if (change->item == BGP_CHANGED_BESTPATH)
		for_each_table(change->bgp, reconsider_table);
	else if (change->item == BGP_CHANGED_PEER_AF_FLAGS)
		flags_changing(change->peer, change->flags);
	else if (change->item == BGP_CHANGED_PEER_ATTR_FILTER)
		attribute_filter_changed(change->peer);
	return 0;
}

static bool has_bgpd_family(const struct peer *peer, afi_t wanted)
{
	afi_t afi;
	safi_t safi;

	FOREACH_AFI_SAFI (afi, safi)
		if (peer->afc[afi][safi] && (wanted == AFI_UNSPEC || wanted == afi))
			return true;
	return false;
}

void family_clear_soft(struct peer *peer, enum family_id family, bool in, bool out)
{
	struct ext_peer_af *paf = ext_peer_af_find(peer, family);

	if (paf && in)
		send_refresh_request(paf);
	if (paf && out)
		send_everything(paf);
}

/* "clear bgp X" and "clear ip bgp X" name all of our families, and one with a SAFI none. */
bool family_clear_peer(struct peer *peer, afi_t afi, safi_t safi, enum bgp_clear_type type,
		       struct listnode **next)
{
	bool named = safi == SAFI_UNSPEC && (afi == AFI_UNSPEC || afi == AFI_IP);
	bool in = type == BGP_CLEAR_SOFT_IN || type == BGP_CLEAR_SOFT_BOTH;
	bool out = type == BGP_CLEAR_SOFT_OUT || type == BGP_CLEAR_SOFT_BOTH;

	if (named && type == BGP_CLEAR_SOFT_NONE && !has_bgpd_family(peer, afi) &&
	    peer_module_afs(peer, MODULE_AF_CONFIGURED)) {
		peer_clear(peer, next);
		return true;
	}
	/* bgpd itself clears each family in turn, after a change such as of the cluster ID. */
	if (!(in || out) || !(named || (afi == AFI_IP && safi == SAFI_UNICAST)))
		return false;

	for (enum family_id family = 0; family < FAMILY_COUNT; family++) {
		struct ext_peer_af *paf = ext_peer_af_find(peer, family);

		if (!paf)
			continue;
		if (paf == table_peer_afs_first(&paf->table->peer_afs))
			reconsider_own(paf->table);
		ext_peer_af_reconsider(paf);
		send_differences(paf);
		if (named)
			family_clear_soft(peer, family, in, out);
	}
	return false;
}

void family_changes_start(void)
{
	hook_register(neighbor_setting_changed, neighbor_changed);
	hook_register(instance_settings_changed, instance_changed);
	hook_register(bgp_routerid_update, router_id_changed);
	hook_register(bgp_config_changed, config_changed);
	hook_register(constraint_altered, filter_altered);
	hook_register(route_target_list_changed, list_changed);
	hook_register(family_end_of_rib, memberships_changed);
	hook_register(family_negotiation_changed, memberships_changed);
	hook_register(code_points_changed, code_points_moved);
}

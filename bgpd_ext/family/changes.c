// SPDX-License-Identifier: GPL-2.0-or-later
/* Has the family engine follow changes of the configuration, and the clear commands. */
#include <zebra.h>

#include "lib/module_hooks.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_fsm.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/family/capabilities.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/end_of_rib.h"
#include "bgpd_ext/family/receive.h"
#include "bgpd_ext/family/send.h"
#include "bgpd_ext/family/session.h"
#include "bgpd_ext/family/start.h"
#include "bgpd_ext/settings/instance.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/code_points.h"

static void resend_differences(struct ext_table *table)
{
	struct ext_peer_af *paf;

	frr_each (table_peer_afs, &table->peer_afs, paf)
		send_differences(paf);
}

static void reconsider_table(struct ext_table *table)
{
	struct ext_peer_af *paf;

	adj_in_reconsider(&table->own);
	frr_each (table_peer_afs, &table->peer_afs, paf)
		adj_in_reconsider(paf->in);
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

static void limit_changed(struct peer *peer, struct ext_peer_af *paf)
{
	if (paf->faults.refused && CHECK_FLAG(peer->sflags, PEER_STATUS_PREFIX_OVERFLOW)) {
		UNSET_FLAG(peer->sflags, PEER_STATUS_PREFIX_OVERFLOW);
		bgp_timer_set(peer->connection);
	}
	receive_limit_changed(paf);
}

static int neighbor_changed(struct peer *peer, enum neighbor_setting setting, scope_t scope)
{
	if (peer->connection->status == Deleted || CHECK_FLAG(peer->flags, PEER_FLAG_DELETE))
		return 0;
	if (setting == SETTING_ACTIVATE)
		capability_changed(peer, scope);

	for (enum family_id family = 0; family < FAMILY_COUNT; family++) {
		struct ext_peer_af *paf = ext_peer_af_find(peer, family);
		bool concerned = paf && (scope == family || scope == SCOPE_NEIGHBOR);

		if (concerned && setting == SETTING_MAXIMUM_PREFIX)
			limit_changed(peer, paf);
		else if (concerned && setting != SETTING_ACTIVATE)
			ext_peer_af_apply_settings(paf);
		if (families[family]->setting_changed)
			families[family]->setting_changed(peer, family, setting, scope);
	}
	end_of_rib_review(peer->bgp);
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

/* Our own containers move to the new attribute type, unless they have been originated there. */
static void move_containers(struct ext_table *table, uint8_t earlier_type)
{
	struct ext_path *path;

	frr_each_safe (adj_in_paths, &table->own.paths, path) {
		struct own_attributes own = { path->received->ext_communities,
					      ext_attr_value(path->received, earlier_type),
					      ext_attr_value(path->received,
							     ATTRIBUTE_LOCAL_PREF) };

		if (!at_end(&own.containers))
			family_originate_with(table->bgp, table->family, path->dest->nlri, &own);
	}
}

static void recheck_table(struct ext_table *table, const struct code_points *before)
{
	struct ext_peer_af *paf;

	move_containers(table, before->value[CODE_CONTAINER_ATTRIBUTE]);
	frr_each (table_peer_afs, &table->peer_afs, paf) {
		adj_in_recheck(paf->in);
		/* What was malformed under the old code points may now be well formed. */
		if (paf->faults.ignored_updates || paf->faults.withdrawn_updates)
			send_refresh_request(paf);
	}
	reconsider_table(table);
}

static bool has_moved(const struct code_points *before, enum code_point which)
{
	return before->value[which] != code_point(which);
}

static bool is_renumbered(const struct family *family, const struct code_points *before)
{
	return (!family->safi && has_moved(before, family->safi_code_point)) ||
	       (family->has_private_attribute && (has_moved(before, family->private_attribute) ||
						  has_moved(before, family->private_capability)));
}

/* Graceful restart must not retain routes that were read under the old numbers. */
static void renumber_peer(struct peer *peer, const struct code_points *before)
{
	bool resets = false;

	for (enum family_id family = 0; family < FAMILY_COUNT; family++) {
		struct ext_peer_af *paf = ext_peer_af_find(peer, family);

		if (!is_renumbered(families[family], before) ||
		    !neighbor_setting(peer, SETTING_ACTIVATE, family))
			continue;
		resets = true;
		if (paf && !paf->is_proxy)
			ext_peer_af_down(paf, false);
	}
	if (resets)
		family_session_reset(peer, PEER_DOWN_CAPABILITY_CHANGE);
}

static void renumber_families(struct bgp *bgp, const struct code_points *before)
{
	struct listnode *node;
	struct peer *peer;

	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
		if (CHECK_FLAG(peer->flags, PEER_FLAG_CONFIG_NODE))
			renumber_peer(peer, before);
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

void family_clear_stale(struct peer *peer, enum family_id family)
{
	if (ext_peer_af_find(peer, family))
		ext_peer_af_expire_stale(ext_peer_af_find(peer, family));
}

/* "clear bgp X" and "clear ip bgp X" name all of our families, and one with a SAFI none. */
bool family_clear_peer(struct peer *peer, afi_t afi, safi_t safi, enum bgp_clear_type type,
		       struct listnode **next)
{
	bool named = safi == SAFI_UNSPEC && (afi == AFI_UNSPEC || afi == AFI_IP);
	bool in = type == BGP_CLEAR_SOFT_IN || type == BGP_CLEAR_SOFT_BOTH;
	bool out = type == BGP_CLEAR_SOFT_OUT || type == BGP_CLEAR_SOFT_BOTH;

	if (named && type == BGP_CLEAR_SOFT_NONE)
		for (enum family_id family = 0; family < FAMILY_COUNT; family++)
			family_clear_stale(peer, family);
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
		ext_table_follow_local_pref(paf->table);
		adj_in_reconsider(paf->in);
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
	hook_register(code_points_changed, code_points_moved);
}

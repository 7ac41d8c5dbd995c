// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps the target index current, and paths for other routers out of local use. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/json.h"
#include "lib/libfrr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr_hooks.h"
#include "bgpd/bgp_evpn.h"
#include "bgpd/bgp_mplsvpn.h"
#include "bgpd/bgp_pbr.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/choice.h"
#include "bgpd_ext/export/interests.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/export/walk.h"
#include "bgpd_ext/host/ext_communities.h"
#include "bgpd_ext/node_target/start.h"
#include "bgpd_ext/settings/instance.h"
#include "bgpd_ext/settings/standby.h"
#include "bgpd_ext/targets/session.h"
#include "bgpd_ext/targets/target_index.h"

/* Leaving an update group costs a copy of the Adj-RIB-Out, so a peer is slow to return to it. */
#define RETURN_DELAY_SECONDS 60

static struct event *return_timer;

/* A VRF's copy of a route is for it whatever its own identifier: the import has decided that. */
static int is_for_others(const struct bgp_path_info *path)
{
	struct reader communities = attr_ext_communities(path->attr);
	const struct bgp_table *table;

	if (!has_node_targets(communities) || !path->net)
		return false;
	table = bgp_dest_table(path->net);
	if (path->sub_type == BGP_ROUTE_IMPORTED && table->safi == SAFI_UNICAST)
		return false;
	return !node_target_is_for(communities, table->bgp->router_id);
}

static bool is_learned_evpn(const struct bgp_table *table, const struct bgp_path_info *path)
{
	return table->safi == SAFI_EVPN && path->type == ZEBRA_ROUTE_BGP &&
	       path->sub_type == BGP_ROUTE_NORMAL;
}

/* Aggregates count a path exactly while it is in local use. */
static void mark(struct bgp_path_info *path, bool for_others)
{
	const struct bgp_table *table = bgp_dest_table(path->net);
	const struct prefix *prefix = bgp_dest_get_prefix(path->net);

	if (!for_others) {
		UNSET_FLAG(path->flags, BGP_PATH_NOT_LOCAL);
		bgp_aggregate_increment(table->bgp, prefix, path, table->afi, table->safi);
		return;
	}

	bgp_aggregate_decrement(table->bgp, prefix, path, table->afi, table->safi);
	SET_FLAG(path->flags, BGP_PATH_NOT_LOCAL);
	if (table->safi == SAFI_MPLS_VPN)
		vpn_leak_to_vrf_withdraw(path);
	else if (is_learned_evpn(table, path))
		bgp_evpn_unimport_route(table->bgp, table->afi, table->safi, prefix, path);
}

static void classify(struct bgp_path_info *path)
{
	/* An aggregate that lets go of a path has it processed, which leads back here. */
	static const struct bgp_path_info *marking;
	const struct bgp_path_info *outer = marking;
	bool for_others;

	if (path == marking || !path->attr || !path->net)
		return;
	if (!CHECK_FLAG(path->flags, BGP_PATH_WATCHED | BGP_PATH_NOT_LOCAL) &&
	    !bgp_attr_get_ecommunity(path->attr) && !bgp_attr_get_transit(path->attr))
		return;
	target_index_offer(path);
	for_others = is_for_others(path);
	if (for_others != !!CHECK_FLAG(path->flags, BGP_PATH_NOT_LOCAL)) {
		marking = path;
		mark(path, for_others);
		marking = outer;
	}
}

/*
 * bgpd looks for the old best path at the head of the list, and leaves a path that it cannot
 * select where it lies. One that is marked unsorted and put first goes to the tail instead.
 */
static void unsort_foreign_paths(struct bgp_dest *dest)
{
	struct bgp_path_info *path, *next, *first;

	for (path = bgp_dest_get_bgp_path_info(dest); path; path = next) {
		next = path->next;
		if (!CHECK_FLAG(path->flags, BGP_PATH_NOT_LOCAL))
			continue;
		SET_FLAG(path->flags, BGP_PATH_UNSORTED);
		first = bgp_dest_get_bgp_path_info(dest);
		if (path == first)
			continue;
		path->prev->next = next;
		if (next)
			next->prev = path->prev;
		path->prev = NULL;
		path->next = first;
		first->prev = path;
		bgp_dest_set_bgp_path_info(dest, path);
	}
}

static int path_changed(struct bgp_dest *dest, struct bgp_path_info *path)
{
	const struct target_set *before = path && node_targets_exist() ? target_set_of(path) : NULL;
	bool was_targeted = before && has_node_targets(before->ext_communities);

	if (path)
		classify(path);
	else
		for (path = bgp_dest_get_bgp_path_info(dest); path; path = path->next)
			classify(path);

	/* Any path may be some peer's best. */
	if (was_targeted || dest_has_node_targets(dest))
		SET_FLAG(dest->flags, BGP_NODE_ANNOUNCE);
	return 0;
}

static int selecting(struct bgp_dest *dest)
{
	if (node_targets_exist())
		unsort_foreign_paths(dest);
	return 0;
}

static int path_linked(struct bgp_dest *dest, struct bgp_path_info *path, bool added)
{
	if (!added && CHECK_FLAG(path->flags, BGP_PATH_WATCHED))
		target_index_forget(path);
	return 0;
}

static void regroup_named(struct peer *peer, afi_t afi, safi_t safi)
{
	regroup(peer, afi, safi);
	if (safi == SAFI_UNICAST)
		regroup(peer, afi, SAFI_LABELED_UNICAST);
}

static void return_unnamed_peers(struct event *event)
{
	afi_t afi;
	safi_t safi;

	for (struct export_session *session = session_first(); session;
	     session = session_next(session)) {
		FOREACH_AFI_SAFI (afi, safi) {
			if (session->named[afi][safi]) {
				session->named[afi][safi] = false;
				regroup(session->peer, afi, safi);
			}
		}
	}
}

static int naming_changed(struct bgp *bgp, afi_t afi, safi_t safi, struct in_addr identifier,
			  bool named)
{
	struct listnode *node;
	struct peer *peer;

	if (!named) {
		event_cancel(&return_timer);
		event_add_timer(bm->master, return_unnamed_peers, NULL, RETURN_DELAY_SECONDS,
				&return_timer);
		return 0;
	}
	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
		if (peer->remote_id.s_addr == identifier.s_addr)
			regroup_named(peer, afi, safi);
	return 0;
}

static void collect_if_targeted(struct target_set *set, void *paths)
{
	if (has_node_targets(set->ext_communities))
		target_set_paths(set, paths);
}

/* Has each path with a Node Target selected and announced again, and imported if now it may be. */
static void process_targeted_paths(struct bgp *bgp)
{
	struct bgp_path_info **paths = NULL, **each;
	afi_t afi;
	safi_t safi;

	FOREACH_AFI_SAFI (afi, safi)
		target_index_visit(target_index_find(bgp, afi, safi), collect_if_targeted, &paths);

	darr_foreach_p (paths, each) {
		struct bgp_path_info *path = *each;
		struct bgp_dest *dest = path->net;
		const struct bgp_table *table = bgp_dest_table(dest);
		bool was_for_others = CHECK_FLAG(path->flags, BGP_PATH_NOT_LOCAL);

		bgp_process(bgp, dest, path, table->afi, table->safi);
		if (!was_for_others || BGP_PATH_HOLDDOWN(path))
			continue;
		if (table->safi == SAFI_MPLS_VPN)
			vpn_leak_to_vrf_update(bgp, path,
					       (struct prefix_rd *)bgp_dest_get_prefix(dest->pdest),
					       path->peer);
		else if (is_learned_evpn(table, path))
			bgp_evpn_import_route(bgp, table->afi, table->safi,
					      bgp_dest_get_prefix(dest), path);
	}
	darr_free(paths);
}

static int router_id_changed(struct bgp *bgp, bool withdraw)
{
	if (!withdraw)
		process_targeted_paths(bgp);
	return 0;
}

static int settings_changed(struct bgp *bgp)
{
	afi_t afi;
	safi_t safi;

	interests_forget();
	if (!node_targets_exist())
		return 0;
	FOREACH_AFI_SAFI (afi, safi)
		if (target_index_find(bgp, afi, table_safi(safi)))
			walk_table(bgp, afi, safi, (struct audience){});
	return 0;
}

static int name_community(const uint8_t *community, char *text, size_t size)
{
	struct reader one = reader_of(community, EXT_COMMUNITY_SIZE);
	struct node_target target;

	if (!next_node_target(&one, &target))
		return 0;
	snprintfrr(text, size, "NT:%pI4:non-transitive", &target.identifier);
	return 1;
}

static int show_targets(struct vty *vty, struct json_object *json, struct bgp_path_info *path,
			struct attr *attr)
{
	struct reader communities = attr_ext_communities(attr);
	bool for_others = CHECK_FLAG(path->flags, BGP_PATH_NOT_LOCAL);
	struct json_object *targets;
	struct node_target target;

	if (!has_node_targets(communities))
		return 0;
	if (!json) {
		if (for_others)
			vty_out(vty, "      Not for this router: its Node Targets name others\n");
		return 0;
	}

	targets = json_object_new_array();
	while (next_node_target(&communities, &target)) {
		struct json_object *item = json_object_new_object();

		json_object_string_addf(item, "identifier", "%pI4", &target.identifier);
		json_object_boolean_add(item, "transitive", target.type == NODE_TARGET_TRANSITIVE);
		json_object_array_add(targets, item);
	}
	json_object_object_add(json, "nodeTargets", targets);
	json_object_boolean_add(json, "forThisRouter", !for_others);
	return 0;
}

/* bgpd counts each community as an action, and then loses the real ones behind it. */
static int is_no_flowspec_action(const uint8_t *community)
{
	return is_node_target(community);
}

static int is_chosen_by_targets(struct bgp_adj_out *adj)
{
	return dest_has_node_targets(adj->dest);
}

static int stop(void)
{
	hook_unregister(target_index_naming, naming_changed);
	event_cancel(&return_timer);
	return 0;
}

static int follow_routes(void)
{
	hook_register(bgp_path_selecting, selecting);
	hook_register(bgp_snmp_update_stats, path_linked);
	return 0;
}

void targeted_paths_start(void)
{
	hook_register(bgp_path_changed, path_changed);
	hook_register(bgp_path_not_local, is_for_others);
	hook_register(bgp_routerid_update, router_id_changed);
	hook_register(bgp_ecommunity_str, name_community);
	hook_register(bgp_pbr_no_action, is_no_flowspec_action);
	hook_register(bgp_show_path_detail, show_targets);
	hook_register(bgp_adj_out_differs, is_chosen_by_targets);
	hook_register(target_index_naming, naming_changed);
	hook_register(instance_settings_changed, settings_changed);
	hook_register(frr_early_fini, stop);
	hook_register(standby_ended, follow_routes);
}

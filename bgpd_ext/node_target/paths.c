// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps the target index current, and paths for other routers out of local use. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/json.h"
#include "lib/module_hooks.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"
#include "bgpd/bgp_evpn.h"
#include "bgpd/bgp_mplsvpn.h"
#include "bgpd/bgp_pbr.h"

#include "bgpd_ext/export/choice.h"
#include "bgpd_ext/export/interests.h"
#include "bgpd_ext/export/subgroup_walk.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/host/ext_communities.h"
#include "bgpd_ext/host/release.h"
#include "bgpd_ext/node_target/start.h"
#include "bgpd_ext/settings/instance.h"
#include "bgpd_ext/targets/target_index.h"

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

/*
 * bgpd imports and exports a path when its attributes change. A new router ID changes whether a
 * path is for this router, and not its attributes, so the module does the same in bgpd's place.
 */
static void withdraw_copies(struct bgp_path_info *path)
{
	const struct bgp_table *table = bgp_dest_table(path->net);

	if (table->safi == SAFI_UNICAST)
		path_unexport(path);
	else if (table->safi == SAFI_MPLS_VPN)
		vpn_leak_to_vrf_withdraw(path);
	else if (is_learned_evpn(table, path))
		bgp_evpn_unimport_route(table->bgp, table->afi, table->safi,
					bgp_dest_get_prefix(path->net), path);
}

static void make_copies(struct bgp_path_info *path)
{
	struct bgp_dest *dest = path->net;
	const struct bgp_table *table = bgp_dest_table(dest);

	if (table->safi == SAFI_UNICAST)
		path_export(path);
	else if (table->safi == SAFI_MPLS_VPN)
		vpn_leak_to_vrf_update(table->bgp, path,
				       (struct prefix_rd *)bgp_dest_get_prefix(dest->pdest),
				       path->peer);
	else if (is_learned_evpn(table, path))
		bgp_evpn_import_route(table->bgp, table->afi, table->safi,
				      bgp_dest_get_prefix(dest), path);
}

static void classify(struct bgp_path_info *path)
{
	bool was_for_others = BGP_PATH_IS_NOT_LOCAL(path);

	if (!path->attr || !path->net ||
	    (!path->module && !bgp_attr_get_ecommunity(path->attr) &&
	     !bgp_attr_get_transit(path->attr)))
		return;

	/* Every path with a Node Target is in the index, and so has a record for the mark. */
	target_index_offer(path);
	if (path->module)
		path->module->not_local = is_for_others(path);
	if (!was_for_others && BGP_PATH_IS_NOT_LOCAL(path))
		withdraw_copies(path);
}

static bool picks_node_target(const uint8_t *community, const void *arg)
{
	return is_node_target(community);
}

/* An aggregate stands for its paths at every router, whomever they named. */
static int aggregate_communities(struct ecommunity **communities)
{
	struct attr attr = {};

	bgp_attr_set_ecommunity(&attr, *communities);
	attr_remove_ext_communities(&attr, picks_node_target, NULL);
	*communities = bgp_attr_get_ecommunity(&attr);
	return 0;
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
		if (!BGP_PATH_IS_NOT_LOCAL(path))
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
		dest->announce_again = true;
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
	if (!added)
		target_index_forget(path);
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
		bool was_for_others = BGP_PATH_IS_NOT_LOCAL(path);

		if (was_for_others != !!is_for_others(path)) {
			bgp_aggregate_decrement(bgp, bgp_dest_get_prefix(dest), path, table->afi,
						table->safi);
			bgp_aggregate_increment(bgp, bgp_dest_get_prefix(dest), path, table->afi,
						table->safi);
		}
		bgp_process(bgp, dest, path, table->afi, table->safi);
		if (was_for_others && !BGP_PATH_HOLDDOWN(path))
			make_copies(path);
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
	struct update_subgroup **subgroups = NULL, **subgroup;
	afi_t afi;
	safi_t safi;

	interests_forget();
	if (!node_targets_exist())
		return 0;
	FOREACH_AFI_SAFI (afi, safi)
		if (target_index_find(bgp, afi, table_safi(safi)))
			subgroups_of(bgp, afi, safi, &subgroups);
	darr_foreach_p (subgroups, subgroup)
		subgroup_walk_table(*subgroup);
	darr_free(subgroups);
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
	bool for_others = BGP_PATH_IS_NOT_LOCAL(path);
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

static int claim_community(const uint8_t *community)
{
	return is_node_target(community);
}

static int is_chosen_by_targets(struct bgp_adj_out *adj)
{
	return dest_has_node_targets(adj->dest);
}

void targeted_paths_start(void)
{
	hook_register(bgp_path_changed, path_changed);
	hook_register(bgp_path_not_local, is_for_others);
	hook_register(bgp_routerid_update, router_id_changed);
	hook_register(bgp_ecommunity_str, name_community);
	hook_register(bgp_ecommunity_claimed, claim_community);
	hook_register(bgp_show_path_detail, show_targets);
	hook_register(bgp_adj_out_differs, is_chosen_by_targets);
	hook_register(bgp_aggregate_ecommunity, aggregate_communities);
	hook_register(instance_settings_changed, settings_changed);
	hook_register(bgp_path_selecting, selecting);
	hook_register(bgp_snmp_update_stats, path_linked);
}

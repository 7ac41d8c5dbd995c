// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keeps the paths that are for other routers out of local use, and the target index current.
 *
 * Every path with a Node Target is in the target index, whose record on the path has the mark
 * "not_local". bgpd treats a marked path as held down: the path is never selected, installed or
 * aggregated, and hides no other. The export side still finds it, and passes it on
 * (export/choice.h).
 *
 * Invariants:
 * - A path is marked before aggregation or selection first sees it.
 * - After a new router ID, a walk marks each path again and updates its aggregates. Until then the
 *   mark changes only with the path's targets, so an aggregate never counts a marked path.
 * - A marked path has no copy in a VRF, a VNI or an Ethernet Segment.
 */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/module_hooks.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"
#include "bgpd/bgp_evpn.h"
#include "bgpd/bgp_mplsvpn.h"
#include "bgpd/bgp_pbr.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/export/choice.h"
#include "bgpd_ext/export/interests.h"
#include "bgpd_ext/export/subgroup_walk.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/host/ext_communities.h"
#include "bgpd_ext/host/path_record.h"
#include "bgpd_ext/host/release.h"
#include "bgpd_ext/node_target/start.h"
#include "bgpd_ext/settings/instance.h"
#include "bgpd_ext/targets/target_index.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, MARKING_WALK, "Walk over the paths with Node Targets");

/* A path that a VRF has imported is for that VRF, whatever the VRF's own router ID. */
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

static void mark(struct bgp_path_info *path)
{
	bool was_for_others = path_is_for_others(path);

	path_mark_for_others(path, is_for_others(path));
	if (!was_for_others && path_is_for_others(path))
		withdraw_copies(path);
}

static void classify(struct bgp_path_info *path)
{
	const struct target_set *before;

	if (!path->attr || !path->net || (!path->module && !bgp_attr_get_ecommunity(path->attr)))
		return;

	before = target_set_of(path);
	target_index_offer(path);
	if (path_index_record(path) &&
	    (target_set_of(path) != before ||
	     !EXT_INSTANCE_PART(bgp_dest_table(path->net)->bgp, marking_walk)))
		mark(path);
}

/* An aggregate is for every router, so it takes no Node Target from its parts. */
static int aggregate_communities(struct ecommunity **communities)
{
	struct attr attr = {};

	bgp_attr_set_ecommunity(&attr, *communities);
	attr_remove_node_targets(&attr);
	*communities = bgp_attr_get_ecommunity(&attr);
	return 0;
}

/*
 * bgp_best_selection() expects the old best path at the head of the dest's sorted list, and skips a
 * held-down path without moving it. A marked path could so stay ahead of the best one. bgpd does
 * move the leading unsorted paths that it cannot select to the tail, so this makes them such paths.
 * A path that an inbound policy denies has the same mark.
 */
static void unsort_marked_paths(struct bgp_dest *dest)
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
	bool was_targeted = path && node_targets_exist() && target_set_of(path);

	if (path)
		classify(path);
	else
		for (path = bgp_dest_get_bgp_path_info(dest); path; path = path->next)
			classify(path);

	/* With Node Targets, a path that is not the best may still be the one that a peer gets. */
	if (was_targeted || choice_has_node_targets(dest))
		dest->announce_again = true;
	return 0;
}

static int selecting(struct bgp_dest *dest)
{
	if (node_targets_exist() || path_modifications_exist())
		unsort_marked_paths(dest);
	return 0;
}

/* bgpd calls this hook, made for SNMP, whenever a path joins or leaves its dest. */
static int path_linked(struct bgp_dest *dest, struct bgp_path_info *path, bool added)
{
	if (!added)
		target_index_forget(path);
	return 0;
}

/* The path is selected and announced again, and aggregated and imported if now it may be. */
static void mark_again(struct bgp_path_info *path)
{
	struct bgp_dest *dest = path->net;
	const struct bgp_table *table = bgp_dest_table(dest);
	const struct prefix *prefix = bgp_dest_get_prefix(dest);

	if (path_is_for_others(path) != is_for_others(path)) {
		bgp_aggregate_decrement(table->bgp, prefix, path, table->afi, table->safi);
		mark(path);
		bgp_aggregate_increment(table->bgp, prefix, path, table->afi, table->safi);
		path->peer->advmap_table_change = true;
	}
	bgp_process(table->bgp, dest, path, table->afi, table->safi);
	/* Also if the mark stays: bgpd has imported by each router ID since the mark was set. */
	if (path_is_for_others(path))
		withdraw_copies(path);
	else if (!BGP_PATH_HOLDDOWN(path))
		make_copies(path);
}

/* An instance has this while its job is pending. */
struct marking_walk {
	struct job job;
	struct bgp *bgp;
	struct cursor *cursors; /* a darr, with one for each table that is left */
};

static void mark_dest_again(struct bgp_dest *dest)
{
	struct bgp_path_info **paths = NULL, **path;

	/* bgp_process() reorders the dest's paths. */
	for (struct bgp_path_info *each = bgp_dest_get_bgp_path_info(dest); each; each = each->next)
		if (path_index_record(each) && has_node_targets(attr_ext_communities(each->attr)))
			darr_push(paths, each);
	darr_foreach_p (paths, path)
		mark_again(*path);
	darr_free(paths);
}

static bool walk_tables(struct job *job, const struct slice *slice)
{
	struct marking_walk *walk = container_of(job, struct marking_walk, job);

	while (darr_len(walk->cursors) && !slice_is_over(slice)) {
		struct bgp_dest *dest = cursor_next(darr_last(walk->cursors));

		if (dest) {
			mark_dest_again(dest);
			bgp_dest_unlock_node(dest);
		} else {
			(void)darr_pop(walk->cursors);
		}
	}
	return !darr_len(walk->cursors);
}

static void walk_end(struct job *job, bool finished)
{
	struct marking_walk *walk = container_of(job, struct marking_walk, job);
	struct ext_instance *instance = ext_instance_of(walk->bgp);
	struct cursor *cursor;

	darr_foreach_p (walk->cursors, cursor)
		cursor_close(cursor);
	darr_free(walk->cursors);
	XFREE(MTYPE_MARKING_WALK, instance->marking_walk);
}

DEFINE_JOB_TYPE(ext_mark_targeted_paths, .step = walk_tables, .end = walk_end);

static int router_id_changed(struct bgp *bgp, bool withdraw)
{
	struct ext_instance *instance;
	struct marking_walk *walk;
	afi_t afi;
	safi_t safi;

	if (withdraw || !node_targets_exist() || ext_instance_is_going(bgp))
		return 0;
	instance = ext_instance_of(bgp);
	if (instance->marking_walk)
		job_cancel(&instance->marking_walk->job);
	walk = instance->marking_walk = XCALLOC(MTYPE_MARKING_WALK, sizeof(*walk));
	walk->bgp = bgp;
	FOREACH_AFI_SAFI (afi, safi)
		if (target_index_find(bgp, afi, safi))
			cursor_over_table(darr_appendz(walk->cursors), bgp->rib[afi][safi]);
	job_schedule(&walk->job, &ext_mark_targeted_paths, &instance->jobs);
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
			update_groups_subgroups(bgp, afi, safi, &subgroups);
	darr_foreach_p (subgroups, subgroup)
		subgroup_walk_table(*subgroup);
	darr_free(subgroups);
	return 0;
}

static int claim_community(const uint8_t *community)
{
	return is_node_target(community);
}

static int is_chosen_by_targets(struct bgp_adj_out *adj)
{
	return choice_has_node_targets(adj->dest);
}

void node_target_marks_start(void)
{
	hook_register(bgp_path_changed, path_changed);
	hook_register(bgp_path_not_local, is_for_others);
	hook_register(bgp_routerid_update, router_id_changed);
	hook_register(bgp_ecommunity_claimed, claim_community);
	hook_register(bgp_adj_out_differs, is_chosen_by_targets);
	hook_register(bgp_aggregate_ecommunity, aggregate_communities);
	hook_register(instance_settings_changed, settings_changed);
	hook_register(bgp_path_selecting, selecting);
	hook_register(bgp_snmp_update_stats, path_linked);
}

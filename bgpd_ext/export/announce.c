// SPDX-License-Identifier: GPL-2.0-or-later
/* Steers bgpd's announcement of one prefix to one subgroup. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_community.h"
#include "bgpd/bgp_lcommunity.h"
#include "bgpd/bgp_addpath.h"
#include "bgpd/bgp_aspath.h"
#include "bgpd/bgp_label.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/announce.h"
#include "bgpd_ext/export/choice.h"
#include "bgpd_ext/export/interests.h"
#include "bgpd_ext/export/parting.h"
#include "bgpd_ext/export/pipeline.h"
#include "bgpd_ext/export/rehearsal.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/host/ext_communities.h"
#include "bgpd_ext/host/release.h"
#include "bgpd_ext/settings/standby.h"
#include "bgpd_ext/targets/target_index.h"

/* Of the step that is under way. bgpd's own steps are not steered. */
static enum repeat current = REPEAT_AS_BGPD;
static bool steering;

static bool communities_same(const struct attr *a, const struct attr *b)
{
	const struct community *mine = bgp_attr_get_community(a),
			       *theirs = bgp_attr_get_community(b);
	const struct lcommunity *my_large = bgp_attr_get_lcommunity(a),
				*their_large = bgp_attr_get_lcommunity(b);

	return (mine == theirs || community_cmp(mine, theirs)) &&
	       (my_large == their_large || lcommunity_cmp(my_large, their_large));
}

bool attr_same(const struct attr *a, const struct attr *b)
{
	return a->flag == b->flag && a->med == b->med && aspath_cmp(a->aspath, b->aspath) &&
	       a->rmap_change_flags == b->rmap_change_flags && communities_same(a, b) &&
	       reader_same(attr_ext_communities(a), attr_ext_communities(b)) &&
	       attrhash_key_make(a) == attrhash_key_make(b);
}

struct bgp_adj_out *subgroup_entry(struct update_subgroup *subgroup, struct bgp_dest *dest,
				   uint32_t id)
{
	struct bgp_adj_out *adj = bgp_adj_out_first(dest, subgroup);

	while (adj && adj->addpath_tx_id != id)
		adj = bgp_adj_out_next(adj);
	return adj;
}

bool subgroup_holds(struct update_subgroup *subgroup, struct bgp_dest *dest,
		    struct bgp_path_info *path)
{
	for (struct bgp_adj_out *adj = bgp_adj_out_first(dest, subgroup); adj;
	     adj = bgp_adj_out_next(adj))
		if (bgp_adj_out_attr(adj) &&
		    (!path || adj->addpath_tx_id == subgroup_path_id(subgroup, path)))
			return true;
	return false;
}

bool subgroup_originates(const struct update_subgroup *subgroup, const struct prefix *prefix)
{
	return CHECK_FLAG(SUBGRP_AFFLAGS(subgroup), PEER_FLAG_DEFAULT_ORIGINATE) &&
	       is_default_prefix(prefix);
}

static bool is_forced(const struct update_subgroup *subgroup)
{
	return CHECK_FLAG(subgroup->sflags, SUBGRP_STATUS_FORCE_UPDATES);
}

/* Whether the peers have this very route, if need be by dropping a queued withdrawal. */
static bool keep_held_route(struct bgp_adj_out *adj, struct bgp_path_info *path, struct attr *attr)
{
	struct bgp_labels *labels = path->extra ? path->extra->labels : NULL;
	const struct attr *held = bgp_adj_out_attr(adj) ?: adj->attr;

	if (!held || !attr_same(held, attr) || !bgp_labels_cmp(labels, adj->labels))
		return false;
	if (bgp_adj_out_attr(adj))
		return true;

	/* The withdrawal may have replaced an UPDATE with a new label, or a refresh. */
	if ((labels && labels->num_labels) || adj_may_be_outdated(adj))
		return false;
	bgp_advertise_clean_subgroup(adj->subgroup, adj);
	bgp_adj_out_count(adj, 1);
	return true;
}

static int skip_repetition(struct update_subgroup *subgroup, struct bgp_dest *dest, uint32_t id,
			   struct bgp_path_info *path, struct attr *attr)
{
	struct bgp_adj_out *adj;

	/* After a refresh the peers may lack even a route whose withdrawal is queued. */
	if ((!attr && current != REPEAT_ALL) || current == REPEAT_AS_BGPD || rehearsal_peer())
		return 0;
	adj = subgroup_entry(subgroup, dest, id);
	if (current == REPEAT_COUNTING && (!adj || !bgp_adj_out_attr(adj)))
		return 1;
	if (!adj)
		return 0;
	if (current != REPEAT_ALL && keep_held_route(adj, path, attr))
		return 1;
	adj_expect_update(adj);
	return 0;
}

static void step(struct update_subgroup *subgroup, struct bgp_dest *dest, enum repeat repeat)
{
	current = repeat;
	steering = true;
	COND_FLAG(subgroup->sflags, SUBGRP_STATUS_TABLE_REPARSING, repeat == REPEAT_COUNTING);
	subgroup_announce_dest(subgroup, dest, bgp_dest_selected(dest));
	UNSET_FLAG(subgroup->sflags, SUBGRP_STATUS_TABLE_REPARSING);
	steering = false;
	current = REPEAT_AS_BGPD;
}

/* Afterwards any member that is left can stand for all of them. */
static void part_and_serve_forks(struct update_subgroup *subgroup, struct bgp_dest *dest,
				 enum repeat repeat)
{
	struct update_subgroup **forks = NULL, **fork;

	if (!dest_has_node_targets(dest))
		return;
	part(subgroup, dest, &forks);
	darr_foreach_p (forks, fork)
		step(*fork, dest, repeat);
	darr_free(forks);
}

static void announce(struct update_subgroup *subgroup, struct bgp_dest *dest, enum repeat repeat)
{
	part_and_serve_forks(subgroup, dest, repeat);
	step(subgroup, dest, repeat);
}

/* A held prefix that awaits path selection is left to it, so that no passing state is sent. */
void announce_in_walk(struct update_subgroup *subgroup, struct bgp_dest *dest, enum repeat repeat)
{
	if (CHECK_FLAG(dest->flags, BGP_NODE_SELECT_DEFER) ||
	    (CHECK_FLAG(dest->flags, BGP_NODE_PROCESS_SCHEDULED) && repeat == REPEAT_NOTHING &&
	     subgroup_holds(subgroup, dest, NULL)))
		SET_FLAG(dest->flags, BGP_NODE_ANNOUNCE);
	else
		announce(subgroup, dest, repeat);
}

static int choose_best(struct update_subgroup *subgroup, struct bgp_dest *dest,
		       struct bgp_path_info **best)
{
	if (!dest_has_node_targets(dest) || CHECK_FLAG(dest->flags, BGP_NODE_SELECT_DEFER))
		return 0;
	if (!steering && !rehearsal_peer())
		part_and_serve_forks(subgroup, dest, REPEAT_AS_BGPD);
	*best = export_choice(dest, rehearsal_peer() ?: subgroup_member(subgroup));
	return 0;
}

static int is_excluded(struct update_subgroup *subgroup, struct bgp_path_info *path)
{
	return dest_has_node_targets(path->net) &&
	       (!path_is_candidate(path) ||
		path_fit(path, rehearsal_peer() ?: subgroup_member(subgroup)) == FIT_NEVER);
}

static int by_address(const void *a, const void *b)
{
	return numcmp((uintptr_t) * (void *const *)a, (uintptr_t) * (void *const *)b);
}

/* Narrows bgpd's walk over all subgroups to those that the prefix's targets concern. */
static int announce_change(struct bgp *bgp, afi_t afi, safi_t safi, struct bgp_dest *dest)
{
	bool targeted = CHECK_FLAG(dest->flags, BGP_NODE_ANNOUNCE) || dest_has_node_targets(dest);
	bool same_label = !CHECK_FLAG(dest->flags, BGP_NODE_LABEL_CHANGED);
	struct update_subgroup **subgroups = NULL;

	if (!targeted &&
	    (!target_index_is_complete(target_index_find(bgp, afi, table_safi(safi))) ||
	     !bgp_check_advertise(bgp, dest, safi)))
		return 0;

	if (bgp->condition_filter_count || !concerned_subgroups(bgp, afi, safi, dest, &subgroups)) {
		darr_free(subgroups);
		if (!targeted)
			return 0;
		subgroups_of(bgp, afi, safi, &subgroups);
	}
	if (darr_len(subgroups) > 1)
		qsort(subgroups, darr_len(subgroups), sizeof(struct update_subgroup *), by_address);

	for (uint i = 0; i < darr_len(subgroups); i++) {
		struct update_subgroup *subgroup = subgroups[i];

		if (i && subgroup == subgroups[i - 1])
			continue;
		bgp_notify_conditional_adv_scanner(subgroup);
		if (!subgroup->t_coalesce || bgp_adj_out_first(dest, subgroup))
			announce(subgroup, dest,
				 targeted && same_label && !is_forced(subgroup) ? REPEAT_NOTHING
										: REPEAT_AS_BGPD);
	}
	darr_free(subgroups);
	return 1;
}

static int select_path(struct update_subgroup *subgroup, struct bgp_path_info *path, bool *selected)
{
	*selected = export_select(subgroup, path, *selected);
	return 0;
}

static int finish_route(struct update_subgroup *subgroup, struct bgp_path_info *path,
			struct attr *attr)
{
	return !export_finish(subgroup, path, attr);
}

static int follow_routes(void)
{
	hook_register(bgp_adj_out_change, skip_repetition);
	hook_register(bgp_announce_change, announce_change);
	hook_register(bgp_announce_best, choose_best);
	hook_register(bgp_announce_excluded, is_excluded);
	hook_register(bgp_announce_select, select_path);
	return 0;
}

/* In standby, bgpd's scanner alone applies an advertise-map. */
static int map_route_if_asked(struct update_subgroup *subgroup, struct bgp_path_info *path,
			      struct attr *attr)
{
	return (standby_is_over() || rehearsal_peer()) &&
	       export_map_conditionally(subgroup, path, attr);
}

void announce_start(void)
{
	hook_register(bgp_announce_mapped, map_route_if_asked);
	hook_register(bgp_announce_attr, finish_route);
	hook_register(standby_ended, follow_routes);
}

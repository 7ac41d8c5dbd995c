// SPDX-License-Identifier: GPL-2.0-or-later
/* Brings a subgroup's Adj-RIB-Out in line with the export pipeline. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_addpath.h"
#include "bgpd/bgp_aspath.h"
#include "bgpd/bgp_label.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/announce.h"
#include "bgpd_ext/export/choice.h"
#include "bgpd_ext/export/interests.h"
#include "bgpd_ext/export/pipeline.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/export/walk.h"
#include "bgpd_ext/host/ext_communities.h"
#include "bgpd_ext/settings/standby.h"
#include "bgpd_ext/targets/target_index.h"

/* While set, what the peers hold is not sent again, even without "bgp suppress-duplicates". */
static bool differences_only;

bool attr_same(const struct attr *a, const struct attr *b)
{
	return a->flag == b->flag && a->med == b->med && aspath_cmp(a->aspath, b->aspath) &&
	       reader_same(attr_ext_communities(a), attr_ext_communities(b)) &&
	       attrhash_key_make(a) == attrhash_key_make(b);
}

static bool is_forced(const struct update_subgroup *subgroup)
{
	return CHECK_FLAG(subgroup->sflags, SUBGRP_STATUS_FORCE_UPDATES);
}

/*
 * bgpd's own test for a duplicate compares a hash that leaves out whether there is a MED, and that
 * outlives a queued withdrawal. Where it would be wrong, this takes the hash away.
 */
static int skip_duplicate(struct bgp_adj_out *adj, struct bgp_path_info *path, struct attr *attr)
{
	struct bgp_labels *labels = path->extra ? path->extra->labels : NULL;
	struct update_subgroup *subgroup = adj->subgroup;
	bool withdrawing = adj->adv && !adj->adv->baa;
	const struct attr *held = adj->adv && adj->adv->baa ? adj->adv->baa->attr : adj->attr;

	if (!held || withdrawing || held->flag != attr->flag)
		adj->attr_hash = 0;
	if (!held || !differences_only)
		return 0;
	if (!attr_same(held, attr) || !bgp_labels_cmp(labels, adj->labels)) {
		adj->attr_hash = 0;
		return 0;
	}

	if (withdrawing) {
		/* The withdrawal may have replaced an UPDATE with a new label, or a refresh. */
		if ((labels && labels->num_labels) || is_forced(subgroup))
			return 0;
		bgp_advertise_clean_subgroup(subgroup, adj);
		bgp_adj_out_count(adj, 1);
	}
	subgroup->version = MAX(subgroup->version, adj->dest->version);
	return 1;
}

struct bgp_adj_out *first_adj(struct bgp_dest *dest, struct update_subgroup *subgroup)
{
	struct bgp_adj_out key = { .subgroup = subgroup }, *adj;

	adj = RB_NFIND(bgp_adj_out_rb, &dest->adj_out, &key);
	return adj && adj->subgroup == subgroup ? adj : NULL;
}

static uint32_t path_id(const struct update_subgroup *subgroup, struct bgp_path_info *path)
{
	return bgp_addpath_id_for_peer(SUBGRP_PEER(subgroup), SUBGRP_AFI(subgroup),
				       SUBGRP_SAFI(subgroup), &path->tx_addpath);
}

bool subgroup_holds(struct update_subgroup *subgroup, struct bgp_dest *dest,
		    struct bgp_path_info *path)
{
	struct peer *peer = SUBGRP_PEER(subgroup);
	afi_t afi = SUBGRP_AFI(subgroup);
	safi_t safi = SUBGRP_SAFI(subgroup);

	for (struct bgp_adj_out *adj = first_adj(dest, subgroup); adj && adj->subgroup == subgroup;
	     adj = RB_NEXT(bgp_adj_out_rb, adj))
		if ((!adj->adv || adj->adv->baa) &&
		    (!path || !bgp_addpath_encode_tx(peer, afi, safi) ||
		     adj->addpath_tx_id == path_id(subgroup, path)))
			return true;
	return false;
}

bool subgroup_originates(const struct update_subgroup *subgroup, const struct prefix *prefix)
{
	return CHECK_FLAG(SUBGRP_AFFLAGS(subgroup), PEER_FLAG_DEFAULT_ORIGINATE) &&
	       is_default_prefix(prefix);
}

static void withdraw(struct update_subgroup *subgroup, struct bgp_dest *dest)
{
	struct bgp_adj_out *adj = first_adj(dest, subgroup), *next;

	for (; adj && adj->subgroup == subgroup; adj = next) {
		next = RB_NEXT(bgp_adj_out_rb, adj);
		if (!adj->adv || adj->adv->baa)
			bgp_adj_out_unset_subgroup(dest, subgroup, 1, adj->addpath_tx_id);
	}
}

/*
 * Under "bgp suppress-fib-pending" bgpd would wait for ever for a path that is never installed,
 * and it applies an advertise-map only in its scanner.
 */
static bool is_left_to_bgpd(struct update_subgroup *subgroup, struct bgp_path_info *path)
{
	if (CHECK_FLAG(path->flags, BGP_PATH_NOT_LOCAL))
		return false;
	return !has_advertise_map(subgroup) ||
	       !bgp_check_advertise(SUBGRP_INST(subgroup), path->net, SUBGRP_SAFI(subgroup)) ||
	       bgp_check_withdrawal(SUBGRP_INST(subgroup), path->net, SUBGRP_SAFI(subgroup));
}

static void announce_path(struct update_subgroup *subgroup, struct bgp_path_info *path)
{
	afi_t afi = SUBGRP_AFI(subgroup);
	safi_t safi = SUBGRP_SAFI(subgroup);
	uint32_t id = path_id(subgroup, path);
	struct attr attr = {};

	if (is_left_to_bgpd(subgroup, path)) {
		subgroup_process_announce_selected(subgroup, path, path->net, afi, safi, id);
		return;
	}

	if (!export_path(subgroup, path, &attr))
		bgp_adj_out_unset_subgroup(path->net, subgroup, 1, id);
	else if (bgp_adj_out_set_subgroup(path->net, subgroup, &attr, path))
		return;
	bgp_attr_flush(&attr);
}

/* How many paths add-path may send beside the best. */
static size_t further_paths_allowed(const struct update_subgroup *subgroup)
{
	const struct peer *peer = SUBGRP_PEER(subgroup);
	afi_t afi = SUBGRP_AFI(subgroup);
	safi_t safi = SUBGRP_SAFI(subgroup);
	uint16_t limit = peer->addpath_paths_limit[afi][safi].receive;
	size_t allowed = limit ? limit - 1U : SIZE_MAX;

	if (peer->addpath_type[afi][safi] == BGP_ADDPATH_BEST_SELECTED)
		allowed = MIN(allowed, peer->addpath_best_selected[afi][safi]);
	return allowed;
}

static bool is_among(const struct bgp_path_info *path, struct bgp_path_info **paths)
{
	struct bgp_path_info **each;

	darr_foreach_p (paths, each)
		if (*each == path)
			return true;
	return false;
}

/* bgpd would give some of a limited number of places to paths that cannot go to the peer. */
static void announce_further_paths(struct update_subgroup *subgroup, struct bgp_dest *dest,
				   struct bgp_path_info *chosen)
{
	size_t allowed = further_paths_allowed(subgroup);
	struct bgp_path_info **sent = NULL;

	subgrp_withdraw_stale_addpath(dest, subgroup);
	if (has_advertise_map(subgroup))
		subgroup_member(subgroup)->advmap_table_change = true;
	if (!dest_has_node_targets(dest)) {
		subgrp_announce_addpath_others(dest, subgroup, chosen);
		return;
	}

	if (allowed != SIZE_MAX)
		export_runners_up(dest, subgroup_member(subgroup), chosen, allowed, &sent);
	for (struct bgp_path_info *path = bgp_dest_get_bgp_path_info(dest); path;
	     path = path->next) {
		if (path == chosen)
			continue;
		if (allowed == SIZE_MAX || is_among(path, sent))
			announce_path(subgroup, path);
		else
			bgp_adj_out_unset_subgroup(dest, subgroup, 1, path_id(subgroup, path));
	}
	darr_free(sent);
}

static void announce(struct update_subgroup *subgroup, struct bgp_dest *dest)
{
	struct peer *peer = SUBGRP_PEER(subgroup);
	afi_t afi = SUBGRP_AFI(subgroup);
	safi_t safi = SUBGRP_SAFI(subgroup);
	bool addpath = bgp_addpath_encode_tx(peer, afi, safi);
	struct bgp_path_info *path;

	if (subgroup_originates(subgroup, bgp_dest_get_prefix(dest)))
		return;
	/* bgpd takes a subgroup of version 0 for an empty one, which a new peer can join. */
	if (!dest->version)
		bgp_bump_version(dest);

	path = export_choice(dest, subgroup_member(subgroup));
	if (addpath)
		announce_further_paths(subgroup, dest, path);
	if (path)
		announce_path(subgroup, path);
	else if (!addpath)
		withdraw(subgroup, dest);
}

/* A prefix that awaits path selection is left to it, so that no passing state is sent. */
static void announce_when_selected(struct update_subgroup *subgroup, struct bgp_dest *dest)
{
	if (CHECK_FLAG(dest->flags, BGP_NODE_PROCESS_SCHEDULED | BGP_NODE_SELECT_DEFER))
		SET_FLAG(dest->flags, BGP_NODE_ANNOUNCE);
	else
		announce(subgroup, dest);
}

void announce_difference(struct update_subgroup *subgroup, struct bgp_dest *dest)
{
	differences_only = true;
	announce_when_selected(subgroup, dest);
	differences_only = false;
}

void announce_differences(struct update_subgroup *subgroup)
{
	differences_only = true;
	subgroup_announce_route(subgroup);
	differences_only = false;
}

static int by_address(const void *a, const void *b)
{
	return numcmp((uintptr_t) * (void *const *)a, (uintptr_t) * (void *const *)b);
}

static int announce_change(struct bgp *bgp, afi_t afi, safi_t safi, struct bgp_dest *dest)
{
	bool targeted = CHECK_FLAG(dest->flags, BGP_NODE_ANNOUNCE) || dest_has_node_targets(dest);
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
		differences_only = targeted && !is_forced(subgroup) &&
				   !CHECK_FLAG(dest->flags, BGP_NODE_LABEL_CHANGED);
		if (!subgroup->t_coalesce || first_adj(dest, subgroup))
			announce(subgroup, dest);
		bgp_notify_conditional_adv_scanner(subgroup);
	}
	differences_only = false;
	darr_free(subgroups);
	return 1;
}

/* Routes that were served ahead of the first full announcement are not sent twice. */
static bool is_first_announcement(const struct update_subgroup *subgroup)
{
	return !is_forced(subgroup) &&
	       !CHECK_FLAG(subgroup_member(subgroup)
				   ->af_sflags[SUBGRP_AFI(subgroup)][SUBGRP_SAFI(subgroup)],
			   PEER_STATUS_EOR_SEND);
}

/* In bgpd's walk over a whole table, which knows only its own best paths. */
static int announce_dest(struct update_subgroup *subgroup, struct bgp_dest *dest)
{
	bool before = differences_only;

	if (!(subgroup->adj_count && (subgroup_traits(subgroup) & TRAIT_CONSTRAINED)) &&
	    !dest_has_node_targets(dest))
		return 0;
	if (CHECK_FLAG(dest->flags, BGP_NODE_SELECT_DEFER))
		return 1;

	differences_only = before || is_first_announcement(subgroup);
	announce(subgroup, dest);
	differences_only = before;
	return 1;
}

/* In the scanner of an advertise-map, which also knows only bgpd's best paths. */
static int announce_conditionally(struct update_subgroup *subgroup, struct bgp_dest *dest)
{
	if (!dest_has_node_targets(dest))
		return 0;
	announce_difference(subgroup, dest);
	return 1;
}

struct wanted_search {
	const struct update_subgroup *subgroup;
	struct bgp_path_info **paths;
};

static void collect_if_wanted(struct target_set *set, void *arg)
{
	struct wanted_search *search = arg;

	if (subgroup_is_interested(search->subgroup, set))
		target_set_paths(set, &search->paths);
}

/* A constrained subgroup is sent its routes from the index, and the rest are never looked at. */
static int announce_table(struct update_subgroup *subgroup)
{
	afi_t afi = SUBGRP_AFI(subgroup);
	safi_t safi = SUBGRP_SAFI(subgroup);
	struct target_index *index = target_index_find(SUBGRP_INST(subgroup), afi,
						       table_safi(safi));
	struct wanted_search search = { .subgroup = subgroup };
	struct bgp_path_info **path;

	if ((subgroup_traits(subgroup) & (TRAIT_CONSTRAINED | TRAIT_NO_RT_SEND)) !=
		    TRAIT_CONSTRAINED ||
	    !target_index_is_complete(index) || subgroup_counts_prefixes(subgroup) ||
	    CHECK_FLAG(SUBGRP_AFFLAGS(subgroup), PEER_FLAG_DEFAULT_ORIGINATE) ||
	    !is_first_announcement(subgroup))
		return 0;

	target_index_visit(index, collect_if_wanted, &search);
	differences_only = true;
	darr_foreach_p (search.paths, path)
		if (!CHECK_FLAG((*path)->net->flags, BGP_NODE_SELECT_DEFER))
			announce(subgroup, (*path)->net);
	differences_only = false;
	darr_free(search.paths);
	walks_settle_later(SUBGRP_INST(subgroup), afi, safi);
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
	hook_register(bgp_adj_out_set, skip_duplicate);
	hook_register(bgp_announce_change, announce_change);
	hook_register(bgp_announce_dest, announce_dest);
	hook_register(bgp_announce_conditional, announce_conditionally);
	hook_register(bgp_announce_select, select_path);
	return 0;
}

void announce_start(void)
{
	hook_register(bgp_announce_table, announce_table);
	hook_register(bgp_announce_attr, finish_route);
	hook_register(standby_ended, follow_routes);
}

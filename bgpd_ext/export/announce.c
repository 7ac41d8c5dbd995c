// SPDX-License-Identifier: GPL-2.0-or-later
/* Steers bgpd's announcement of one prefix to one subgroup. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_addpath.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/announce.h"
#include "bgpd_ext/export/choice.h"
#include "bgpd_ext/export/interests.h"
#include "bgpd_ext/export/pipeline.h"
#include "bgpd_ext/export/split.h"
#include "bgpd_ext/export/subgroup.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/host/release.h"

struct bgp_adj_out *announce_find_adj_out(struct update_subgroup *subgroup, struct bgp_dest *dest,
					  uint32_t id)
{
	struct bgp_adj_out *adj = bgp_adj_out_first(dest, subgroup);

	while (adj && adj->addpath_tx_id != id)
		adj = bgp_adj_out_next(adj);
	return adj;
}

bool announce_is_in_adj_out(struct update_subgroup *subgroup, struct bgp_dest *dest,
			    struct bgp_path_info *path)
{
	for (struct bgp_adj_out *adj = bgp_adj_out_first(dest, subgroup); adj;
	     adj = bgp_adj_out_next(adj))
		if (bgp_adj_out_attr(adj) &&
		    (!path || adj->addpath_tx_id == subgroup_path_id(subgroup, path)))
			return true;
	return false;
}

bool announce_is_default_originated(const struct update_subgroup *subgroup,
				    const struct prefix *prefix)
{
	return CHECK_FLAG(SUBGRP_AFFLAGS(subgroup), PEER_FLAG_DEFAULT_ORIGINATE) &&
	       is_default_prefix(prefix);
}

/* Whether a route that equals its Adj-RIB-Out entry can be left unsent. */
static bool duplicates_are_known(struct update_subgroup *subgroup, const struct bgp_dest *dest)
{
	return !CHECK_FLAG(subgroup->sflags, SUBGRP_STATUS_FORCE_UPDATES) &&
	       !packer_reads_dest(subgroup, dest);
}

void announce_choose_action(struct bgp_announce_ctx *bgpd, struct update_subgroup *subgroup,
			    struct bgp_path_info *path, enum bgp_adj_out_action *action)
{
	const struct announce_ctx *ctx = announce_ctx_of(bgpd);

	if (!ctx || ctx->repeat == REPEAT_AS_BGPD)
		return;
	if (ctx->repeat == REPEAT_COUNTING && !announce_is_in_adj_out(subgroup, path->net, path))
		*action = BGP_ADJ_OUT_SKIP;
	else
		*action = BGP_ADJ_OUT_IF_CHANGED;
}

static void step(struct update_subgroup *subgroup, struct bgp_dest *dest, enum repeat repeat)
{
	struct announce_ctx ctx = { .repeat = repeat };

	COND_FLAG(subgroup->sflags, SUBGRP_STATUS_TABLE_REPARSING, repeat == REPEAT_COUNTING);
	subgroup_announce_dest(subgroup, dest, bgp_dest_selected(dest), &ctx.bgpd);
	UNSET_FLAG(subgroup->sflags, SUBGRP_STATUS_TABLE_REPARSING);
}

/* Afterwards every member that is left in the subgroup gets the same routes for the prefix. */
static void split_and_announce_forks(struct update_subgroup *subgroup, struct bgp_dest *dest,
				     enum repeat repeat)
{
	struct update_subgroup **forks = NULL, **fork;

	split_by_node_targets(subgroup, dest, &forks);
	darr_foreach_p (forks, fork)
		step(*fork, dest, repeat);
	darr_free(forks);
}

static void announce(struct update_subgroup *subgroup, struct bgp_dest *dest, enum repeat repeat)
{
	if (choice_has_node_targets(dest))
		split_and_announce_forks(subgroup, dest, repeat);
	step(subgroup, dest, repeat);
}

/*
 * A prefix that awaits path selection is left to that selection. Its best path may be about to
 * change, and the peers would be sent a state that never was final. Only a session's first walk
 * cannot leave a prefix that the peers lack, since its End-of-RIB would overtake that route.
 */
void announce_in_walk(struct update_subgroup *subgroup, struct bgp_dest *dest, enum repeat repeat)
{
	if (repeat == REPEAT_ALL)
		bgp_adj_out_outdate(dest, subgroup);
	if (CHECK_FLAG(dest->flags, BGP_NODE_SELECT_DEFER) ||
	    (CHECK_FLAG(dest->flags, BGP_NODE_PROCESS_SCHEDULED) && repeat == REPEAT_NOTHING &&
	     (!ext_subgroup_of(subgroup)->walks.running.first ||
	      announce_is_in_adj_out(subgroup, dest, NULL))))
		dest->announce_again = true;
	else
		announce(subgroup, dest, repeat);
}

void announce_choose_best(struct bgp_announce_ctx *ctx, struct update_subgroup *subgroup,
			  struct bgp_dest *dest, struct bgp_path_info **best)
{
	if (!choice_has_node_targets(dest) || CHECK_FLAG(dest->flags, BGP_NODE_SELECT_DEFER))
		return;
	if (!announce_probe(ctx))
		ext_subgroup_of(subgroup)->fresh_in = 0;
	/* The module splits before its own calls. bgpd's calls have no context. */
	if (!ctx)
		split_and_announce_forks(subgroup, dest, REPEAT_AS_BGPD);
	*best = choice_best_for(dest, export_recipient(subgroup, announce_probe(ctx)));
}

bool announce_excludes(struct bgp_announce_ctx *ctx, struct update_subgroup *subgroup,
		       struct bgp_path_info *path)
{
	if (BGP_PATH_IS_DENIED(path))
		return true;
	return choice_has_node_targets(path->net) &&
	       (!choice_is_candidate(path) ||
		choice_fit(path, export_recipient(subgroup, announce_probe(ctx))) == FIT_NEVER);
}

static int by_address(const void *a, const void *b)
{
	return numcmp((uintptr_t) * (void *const *)a, (uintptr_t) * (void *const *)b);
}

/* Narrows bgpd's walk over all subgroups to those that the prefix's Node Targets concern. */
bool announce_change(struct bgp *bgp, afi_t afi, safi_t safi, struct bgp_dest *dest)
{
	struct update_subgroup **subgroups = NULL;

	if (!dest->announce_again && !choice_has_node_targets(dest))
		return false;
	if (bgp->condition_filter_count || !interests_subgroups(bgp, afi, safi, dest, &subgroups)) {
		darr_reset(subgroups);
		update_groups_subgroups(bgp, afi, safi, &subgroups);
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
				 duplicates_are_known(subgroup, dest) ? REPEAT_NOTHING
								      : REPEAT_AS_BGPD);
	}
	darr_free(subgroups);
	return true;
}

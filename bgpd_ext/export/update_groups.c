// SPDX-License-Identifier: GPL-2.0-or-later
/* Moves peers between bgpd's update groups, without sending them anything again. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/module_hooks.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/subgroup.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/targets/target_index.h"

#define LARGE_TABLE 2000
#define COALESCE_MILLISECONDS 200

/* The first constrained peer of a table has its target index made wide. */
uint64_t update_groups_key(struct peer_af *member)
{
	uint64_t key = group_key(member->peer, member->afi, member->safi);

	if (key & TRAIT_CONSTRAINED)
		target_index_widen(member->peer->bgp, member->afi, table_safi(member->safi));
	return key;
}

/* Moves every member that now has this key, so that they share one copy of the Adj-RIB-Out. */
static void move(struct update_subgroup *from, uint64_t key)
{
	struct peer_af **moving = NULL, *member;

	SUBGRP_FOREACH_PEER (from, member)
		if (update_groups_key(member) == key)
			darr_push(moving, member);
	update_subgroup_rekey(moving, darr_len(moving), key);
	darr_free(moving);
}

static void rekey(struct peer *peer, afi_t afi, safi_t safi, bool alone)
{
	struct peer_af *member = peer_af_find(peer, afi, safi);
	struct ext_subgroup *state;
	uint64_t before, key;
	bool scanned;

	if (!member || !member->subgroup || !peer_established(peer->connection))
		return;
	before = member->subgroup->update_group->module_key;
	key = update_groups_key(member);
	if (key == before)
		return;

	scanned = ext_subgroup_of(member->subgroup)->scanned_in ==
		  member->subgroup->update_group->id;
	if (alone)
		update_subgroup_rekey(&member, 1, key);
	else
		move(member->subgroup, key);
	state = ext_subgroup_of(member->subgroup);
	if (scanned)
		state->scanned_in = member->subgroup->update_group->id;

	if ((key ^ before) & TRAIT_MASK) {
		default_route_refresh(member->subgroup);
		subgroup_walk_table(member->subgroup);
	}
	ext_subgroup_work_done(state);
}

void update_groups_move(struct peer *peer, afi_t afi, safi_t safi)
{
	rekey(peer, afi, safi, false);
}

void update_groups_move_alone(const struct peer_af *member)
{
	rekey(member->peer, member->afi, member->safi, true);
}

/* Whether the subgroup has been sent nothing, and has no pending work but a coalescing timer. */
static bool is_blank(struct update_subgroup *subgroup)
{
	const struct ext_subgroup *state = ext_subgroup_of(subgroup);

	return !subgroup->adj_count && !subgroup->pscount && !state->cow.parent &&
	       !job_is_pending(&state->walks.job) &&
	       bpacket_queue_is_empty(SUBGRP_PKTQ(subgroup)) &&
	       !CHECK_FLAG(SUBGRP_AFFLAGS(subgroup), PEER_FLAG_DEFAULT_ORIGINATE);
}

static bool table_is_large(const struct peer_af *member)
{
	unsigned long count = 0;
	struct listnode *node;
	struct peer *peer;

	for (ALL_LIST_ELEMENTS_RO(member->peer->bgp->peer, node, peer))
		if ((count += peer->pcount[member->afi][member->safi]) >= LARGE_TABLE)
			return true;
	return false;
}

bool update_groups_try_coalesce(struct peer_af *member, bool wants_all)
{
	struct update_subgroup *subgroup = member->subgroup, *other;
	uint32_t wait = MIN(member->peer->bgp->coalesce_time, (uint32_t)COALESCE_MILLISECONDS);

	if (!(subgroup->t_coalesce || (wants_all && wait)) || subgroup->peer_count > 1 ||
	    !is_blank(subgroup) || !table_is_large(member))
		return false;
	UPDGRP_FOREACH_SUBGRP (subgroup->update_group, other) {
		if (other != subgroup && other->t_coalesce && is_blank(other)) {
			update_subgroup_join(member, other);
			return true;
		}
	}
	if (!subgroup->t_coalesce) {
		subgroup->v_coalesce = wait;
		subgroup_announce_all(subgroup);
	}
	return true;
}

void update_groups_move_everywhere(struct peer *peer)
{
	for (int i = BGP_AF_START; i < BGP_AF_MAX; i++)
		if (peer->peer_af_array[i])
			update_groups_move(peer, peer->peer_af_array[i]->afi,
					   peer->peer_af_array[i]->safi);
}

static int collect_subgroups(struct update_group *group, void *arg)
{
	struct update_subgroup ***subgroups = arg, *subgroup;

	UPDGRP_FOREACH_SUBGRP (group, subgroup)
		darr_push(*subgroups, subgroup);
	return UPDWALK_CONTINUE;
}

void update_groups_subgroups(struct bgp *bgp, afi_t afi, safi_t safi,
			     struct update_subgroup ***subgroups)
{
	update_group_af_walk(bgp, afi, safi, collect_subgroups, subgroups);
}

static int config_changed(const struct bgp_config_change *change)
{
	struct listnode *node;
	struct peer *peer;

	if (change->item != BGP_CHANGED_ROUTE_MAP)
		return 0;
	for (ALL_LIST_ELEMENTS_RO(change->bgp->peer, node, peer))
		if (constraint_negotiated(peer, FAMILY_RT_CONSTRAINT))
			update_groups_move_everywhere(peer);
	return 0;
}

void update_groups_start(void)
{
	hook_register(bgp_config_changed, config_changed);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Moves peers between bgpd's update groups, without sending them anything again. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/subgroup.h"
#include "bgpd_ext/export/update_groups.h"

uint64_t update_groups_key(struct peer_af *member)
{
	return group_key(member->peer, member->afi, member->safi);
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

void update_groups_move(struct peer *peer, afi_t afi, safi_t safi)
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

void update_groups_move_everywhere(struct peer *peer)
{
	for (int i = BGP_AF_START; i < BGP_AF_MAX; i++) {
		struct peer_af *member = peer->peer_af_array[i];

		if (!member)
			continue;
		update_groups_move(peer, member->afi, member->safi);
		delivery_filter_changed(member, NULL);
	}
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

// SPDX-License-Identifier: GPL-2.0-or-later
/* Moves peers between bgpd's update groups, without sending them anything again. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/default_route.h"
#include "bgpd_ext/export/indexing.h"
#include "bgpd_ext/export/passes.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/targets/target_index.h"

static uint64_t key_of(const struct peer_af *member)
{
	return group_key(member->peer, member->afi, member->safi);
}

/* Moves a member, and with it those that get its key. */
static void move(struct update_subgroup *from, uint64_t key)
{
	struct peer_af **moving = NULL, *member;

	SUBGRP_FOREACH_PEER (from, member)
		if (key_of(member) == key)
			darr_push(moving, member);
	update_subgroup_rekey(moving, darr_len(moving), key);
	darr_free(moving);
}

void regroup(struct peer *peer, afi_t afi, safi_t safi)
{
	struct peer_af *member = peer_af_find(peer, afi, safi);
	struct ledger *ledger;
	uint64_t before, key;
	bool scanned;

	if (!member || !member->subgroup || !peer_established(peer->connection))
		return;
	before = member->subgroup->update_group->module_key;
	key = key_of(member);
	if (key == before)
		return;

	scanned = ledger_of(member->subgroup)->scanned_in == member->subgroup->update_group->id;
	move(member->subgroup, key);
	ledger = ledger_of(member->subgroup);
	if (scanned)
		ledger->scanned_in = member->subgroup->update_group->id;

	if ((key ^ before) & TRAIT_MASK) {
		default_route_refresh(member->subgroup);
		owe_table(member->subgroup);
	}
	ledger_settle(ledger);
}

void regroup_everywhere(struct peer *peer)
{
	for (int i = BGP_AF_START; i < BGP_AF_MAX; i++)
		if (peer->peer_af_array[i])
			regroup(peer, peer->peer_af_array[i]->afi, peer->peer_af_array[i]->safi);
}

static int collect_subgroups(struct update_group *group, void *arg)
{
	struct update_subgroup ***subgroups = arg, *subgroup;

	UPDGRP_FOREACH_SUBGRP (group, subgroup)
		darr_push(*subgroups, subgroup);
	return UPDWALK_CONTINUE;
}

void subgroups_of(struct bgp *bgp, afi_t afi, safi_t safi, struct update_subgroup ***subgroups)
{
	update_group_af_walk(bgp, afi, safi, collect_subgroups, subgroups);
}

static int make_key(struct peer_af *member, uint64_t *key)
{
	struct bgp *bgp = member->peer->bgp;
	safi_t safi = table_safi(member->safi);

	*key = key_of(member);
	if ((*key & TRAIT_CONSTRAINED) && target_index_widen(bgp, member->afi, safi))
		index_table(bgp, member->afi, safi);
	return 0;
}

void update_groups_start(void)
{
	hook_register(bgp_updgrp_key, make_key);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Moves peers between bgpd's update groups, without sending them anything again. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_label.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/announce.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/export/walk.h"
#include "bgpd_ext/targets/target_index.h"

static bool regrouping;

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
	update_subgroup_adjust(moving, darr_len(moving));
	darr_free(moving);
}

static bool has_traits(const struct update_subgroup *subgroup, uint64_t traits)
{
	return subgroup_traits(subgroup) == traits;
}

void regroup(struct peer *peer, afi_t afi, safi_t safi)
{
	struct peer_af *member = peer_af_find(peer, afi, safi);
	uint64_t before, key;

	if (!member || !member->subgroup || !peer_established(peer->connection))
		return;
	before = member->subgroup->update_group->module_key;
	key = key_of(member);
	if (key == before)
		return;

	regrouping = true;
	move(member->subgroup, key);
	regrouping = false;

	walks_settle_later(peer->bgp, afi, safi);
	if ((key ^ before) & TRAIT_MASK)
		walk_table(peer->bgp, afi, safi,
			   (struct audience){ .includes = has_traits, .token = key & TRAIT_MASK });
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

/*
 * bgpd merges subgroups of equal version. Those that were spared a change because it did not
 * concern them lag behind, though they hold the same routes.
 */
static int settle_group(struct update_group *group, void *arg)
{
	struct update_subgroup *subgroup;
	uint64_t version = 0;
	size_t count = 0;

	UPDGRP_FOREACH_SUBGRP (group, subgroup) {
		if (subgroup_counts_prefixes(subgroup) && update_subgroup_needs_refresh(subgroup))
			announce_differences(subgroup);
		version = MAX(version, subgroup->version);
		count++;
	}
	UPDGRP_FOREACH_SUBGRP (group, subgroup) {
		if (count > 1 && !subgroup->t_coalesce &&
		    !update_subgroup_needs_refresh(subgroup)) {
			subgroup->version = version;
			update_subgroup_trigger_merge_check(subgroup, 0);
		}
	}
	return UPDWALK_CONTINUE;
}

void subgroups_settle(struct bgp *bgp, afi_t afi, safi_t safi)
{
	update_group_af_walk(bgp, afi, safi, settle_group, NULL);
}

static int make_key(struct peer_af *member, uint64_t *key)
{
	struct bgp *bgp = member->peer->bgp;
	safi_t safi = table_safi(member->safi);

	*key = key_of(member);
	if ((*key & TRAIT_CONSTRAINED) && target_index_widen(bgp, member->afi, safi))
		walk_into_index(bgp, member->afi, safi);
	return 0;
}

/*
 * A subgroup that a walk has yet to reach holds other routes than its key promises. So does one
 * that was served some routes ahead of its first full announcement.
 */
static int is_busy(struct update_subgroup *subgroup)
{
	if (subgroup->t_coalesce && subgroup->adj_count)
		return 1;
	if (!regrouping && !walks_pending())
		return 0;
	walks_settle_later(SUBGRP_INST(subgroup), SUBGRP_AFI(subgroup), SUBGRP_SAFI(subgroup));
	return 1;
}

void update_groups_start(void)
{
	hook_register(bgp_updgrp_key, make_key);
	hook_register(bgp_subgroup_busy, is_busy);
}

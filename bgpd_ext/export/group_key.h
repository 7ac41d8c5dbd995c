// SPDX-License-Identifier: GPL-2.0-or-later
/* The module's part of an update group's key. Peers share a group only if their keys are equal. */
#ifndef EXT_EXPORT_GROUP_KEY_H
#define EXT_EXPORT_GROUP_KEY_H

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"
#include "bgpd/bgp_updgrp.h"

/* The low bits of a key. The others are a digest of the policies that select the peer. */
enum group_trait {
	TRAIT_EXEMPT = 1 << 0,
	TRAIT_STRIP = 1 << 1,
	TRAIT_TRANSIT = 1 << 2,
	TRAIT_INSIDE_DOMAIN = 1 << 3,
	TRAIT_CONSTRAINED = 1 << 4, /* delivery.h sends the routes */
};

#define TRAIT_MASK UINT64_C(0x1f)

/* The peer must be established. The key is zero if no feature of the module concerns it. */
uint64_t group_key(struct peer *peer, afi_t afi, safi_t safi);

static inline unsigned int subgroup_traits(const struct update_subgroup *subgroup)
{
	return subgroup->update_group->module_key & TRAIT_MASK;
}

static inline bool subgroup_is_constrained(const struct update_subgroup *subgroup)
{
	return subgroup_traits(subgroup) & TRAIT_CONSTRAINED;
}

/*
 * maximum-prefix-out counts the routes of an Adj-RIB-Out. So such a neighbor, which bgpd keeps in a
 * group of its own, has only the routes there that pass its filter.
 */
static inline bool subgroup_is_counted(const struct update_subgroup *subgroup)
{
	return subgroup_is_constrained(subgroup) &&
	       CHECK_FLAG(SUBGRP_AFFLAGS(subgroup), PEER_FLAG_MAX_PREFIX_OUT);
}

/* Any member stands for the subgroup, except where Node Targets name members: see split.h. */
static inline struct peer *subgroup_member(const struct update_subgroup *subgroup)
{
	return SUBGRP_PFIRST(subgroup)->peer;
}

/* The entries of the Adj-RIB-Out that UPDATEs have announced. default-originate makes no entry. */
static inline uint32_t subgroup_packed_count(const struct update_subgroup *subgroup)
{
	return subgroup->scount -
	       !!CHECK_FLAG(subgroup->sflags, SUBGRP_STATUS_PEER_DEFAULT_ORIGINATED);
}

/* Labeled unicast is announced from the unicast table. */
static inline safi_t table_safi(safi_t safi)
{
	return safi == SAFI_LABELED_UNICAST ? SAFI_UNICAST : safi;
}

static inline struct bgp_table *subgroup_table(const struct update_subgroup *subgroup)
{
	return SUBGRP_INST(subgroup)->rib[SUBGRP_AFI(subgroup)][table_safi(SUBGRP_SAFI(subgroup))];
}

#endif

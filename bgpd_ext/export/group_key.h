// SPDX-License-Identifier: GPL-2.0-or-later
/* The module's part of an update group's key. Peers share a group only if their keys are equal. */
#ifndef EXT_EXPORT_GROUP_KEY_H
#define EXT_EXPORT_GROUP_KEY_H

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"
#include "bgpd/bgp_updgrp.h"

/* The low bits of a key. The others are a digest of the peer's policies and memberships. */
enum group_trait {
	TRAIT_EXEMPT = 1 << 0,
	TRAIT_STRIP = 1 << 1,
	TRAIT_TRANSIT = 1 << 2,
	TRAIT_INSIDE_DOMAIN = 1 << 3,
	TRAIT_CONSTRAINED = 1 << 4,
	TRAIT_NO_RT_SEND = 1 << 5,
	TRAIT_BITMASKS = 1 << 6,
	/* The peer is constrained, and its outbound route-map may change a route's targets. */
	TRAIT_REWRITES = 1 << 7,
};

#define TRAIT_MASK UINT64_C(0xff)

/* The peer must be established. The key is zero if no feature of the module concerns it. */
uint64_t group_key(struct peer *peer, afi_t afi, safi_t safi);

static inline unsigned int subgroup_traits(const struct update_subgroup *subgroup)
{
	return subgroup->update_group->module_key & TRAIT_MASK;
}

/* Whether RT Constraint can judge a path by its targets in the table, before any route-map. */
static inline bool filters_before_policy(unsigned int traits)
{
	return (traits & (TRAIT_CONSTRAINED | TRAIT_REWRITES)) == TRAIT_CONSTRAINED;
}

/* Any member stands for the subgroup, except where Node Targets name members: see split.h. */
static inline struct peer *subgroup_member(const struct update_subgroup *subgroup)
{
	return SUBGRP_PFIRST(subgroup)->peer;
}

/* Labeled unicast is announced from the unicast table. */
static inline safi_t table_safi(safi_t safi)
{
	return safi == SAFI_LABELED_UNICAST ? SAFI_UNICAST : safi;
}

#endif

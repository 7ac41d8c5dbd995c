// SPDX-License-Identifier: GPL-2.0-or-later
/* What, beside bgpd's own configuration, keeps two peers out of one update group. */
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
	TRAIT_REWRITES =
		1 << 7, /* constrained, and a route-map may change targets on their way out */
};

#define TRAIT_MASK UINT64_C(0xff)

/* Zero for an established peer that the module treats like any other. */
uint64_t group_key(struct peer *peer, afi_t afi, safi_t safi);

static inline unsigned int subgroup_traits(const struct update_subgroup *subgroup)
{
	return subgroup->update_group->module_key & TRAIT_MASK;
}

/* Whether the targets that a path has in the table tell if the filter lets it pass. */
static inline bool filters_before_policy(unsigned int traits)
{
	return (traits & (TRAIT_CONSTRAINED | TRAIT_REWRITES)) == TRAIT_CONSTRAINED;
}

/* Any member can stand for all, but in a question about Node Targets: see split.h. */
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

// SPDX-License-Identifier: GPL-2.0-or-later
/* Brings a subgroup's Adj-RIB-Out in line with the export pipeline. */
#ifndef EXT_EXPORT_ANNOUNCE_H
#define EXT_EXPORT_ANNOUNCE_H

#include "bgpd_ext/export/group_key.h"

/* For one prefix, and for all. Neither sends a route that the peers hold already. */
void announce_difference(struct update_subgroup *subgroup, struct bgp_dest *dest);
void announce_differences(struct update_subgroup *subgroup);

/* Under maximum-prefix-out each route depends on all before it, so only whole walks are right. */
static inline bool subgroup_counts_prefixes(const struct update_subgroup *subgroup)
{
	return SUBGRP_PEER(subgroup)->pmax_out[SUBGRP_AFI(subgroup)][SUBGRP_SAFI(subgroup)];
}

/* "default-originate" takes the place of any default route in the table. */
bool subgroup_originates(const struct update_subgroup *subgroup, const struct prefix *prefix);

/* The subgroup's first Adj-RIB-Out entry for the prefix, or NULL. */
struct bgp_adj_out *first_adj(struct bgp_dest *dest, struct update_subgroup *subgroup);

/* Whether the subgroup's Adj-RIB-Out has the prefix or, with a path and add-path, that path. */
bool subgroup_holds(struct update_subgroup *subgroup, struct bgp_dest *dest,
		    struct bgp_path_info *path);

/* Whether two attrs, interned or not, make the same UPDATE. */
bool attr_same(const struct attr *a, const struct attr *b);

void announce_start(void);

#endif

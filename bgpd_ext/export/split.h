// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Splits a subgroup when Node Targets give its members different routes for a prefix.
 *
 * A peer's BGP Identifier is not in its group's key, or every peer would have an Adj-RIB-Out of
 * its own. Instead, before a prefix with Node Targets is announced, a dry run tells what each named
 * member would get, and what the others would. The subgroup splits only if the results differ.
 */
#ifndef EXT_EXPORT_SPLIT_H
#define EXT_EXPORT_SPLIT_H

#include "bgpd_ext/export/group_key.h"

/* Members that get the same routes stay together. Appends the new subgroups to a darr. */
void split_by_node_targets(struct update_subgroup *subgroup, struct bgp_dest *dest,
			   struct update_subgroup ***forks);

#endif

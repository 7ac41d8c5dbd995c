// SPDX-License-Identifier: GPL-2.0-or-later
/* Splits a subgroup when Node Targets give its members different routes for a prefix. */
#ifndef EXT_EXPORT_SPLIT_H
#define EXT_EXPORT_SPLIT_H

#include "bgpd_ext/export/group_key.h"

/* Members that get the same stay together. Appends the new subgroups to a darr. */
void split_by_node_targets(struct update_subgroup *subgroup, struct bgp_dest *dest,
			   struct update_subgroup ***forks);

#endif

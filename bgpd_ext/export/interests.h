// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds the subgroups that a path with Node Targets may go to, so that its change need not visit
 * all. An answer may include too much, and never too little: the pipeline still decides each route.
 */
#ifndef EXT_EXPORT_INTERESTS_H
#define EXT_EXPORT_INTERESTS_H

#include "bgpd_ext/export/group_key.h"
#include "bgpd_ext/targets/target_index.h"

/* Appends the members of the family's subgroups that the path's Node Targets name to a darr. */
void interests_named_members(struct bgp_path_info *path, afi_t afi, safi_t safi,
			     struct peer_af ***members);

/*
 * Appends to a darr the subgroups that hold the prefix or may get one of its paths, some more than
 * once. Returns false if a path has no Node Targets, and so may concern every subgroup.
 */
bool interests_subgroups(struct bgp *bgp, afi_t afi, safi_t safi, struct bgp_dest *dest,
			 struct update_subgroup ***subgroups);

/* Call when an instance's setting changes where a path with Node Targets may go. */
void interests_forget(void);

#endif

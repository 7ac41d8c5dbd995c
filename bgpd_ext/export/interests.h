// SPDX-License-Identifier: GPL-2.0-or-later
/* Which subgroups a change concerns, going by the targets of its paths. */
#ifndef EXT_EXPORT_INTERESTS_H
#define EXT_EXPORT_INTERESTS_H

#include "bgpd_ext/export/group_key.h"
#include "bgpd_ext/targets/target_index.h"

/* Whether the subgroup can get a path with these targets. It errs on the side of yes. */
bool subgroup_is_interested(const struct update_subgroup *subgroup, const struct target_set *set);

/*
 * Appends to a darr those that hold the prefix or may get one of its paths, some more than once.
 * False if that may be any.
 */
bool concerned_subgroups(struct bgp *bgp, afi_t afi, safi_t safi, struct bgp_dest *dest,
			 struct update_subgroup ***subgroups);

/* A setting changed that decides which groups a set of targets interests. */
void interests_forget(void);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* Which subgroups a change concerns, going by the targets of its paths. */
#ifndef EXT_EXPORT_INTERESTS_H
#define EXT_EXPORT_INTERESTS_H

#include "bgpd_ext/export/group_key.h"
#include "bgpd_ext/host/cursor.h"
#include "bgpd_ext/core/scope.h"
#include "bgpd_ext/targets/target_index.h"

/* Appends the members of the family's subgroups that the path's Node Targets name to a darr. */
void members_named_by(struct bgp_path_info *path, afi_t afi, safi_t safi,
		      struct peer_af ***members);

/*
 * Over the routes of one membership, and over those that any of the subgroup's asks for. Each
 * returns false where the index does not help.
 */
bool cursor_over_membership(struct cursor *cursor, const struct update_subgroup *subgroup,
			    enum family_id family, struct reader nlri);
bool cursor_over_interests(struct cursor *cursor, const struct update_subgroup *subgroup);

/*
 * Appends to a darr those that hold the prefix or may get one of its paths, some more than once.
 * False if that may be any.
 */
bool concerned_subgroups(struct bgp *bgp, afi_t afi, safi_t safi, struct bgp_dest *dest,
			 struct update_subgroup ***subgroups);

/* A setting changed that decides which groups a set of targets interests. */
void interests_forget(void);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* Steers bgpd's announcement of one prefix to one subgroup. */
#ifndef EXT_EXPORT_ANNOUNCE_H
#define EXT_EXPORT_ANNOUNCE_H

#include "bgpd_ext/export/group_key.h"

/* Which of the routes that the peers hold already are sent again. */
enum repeat {
	REPEAT_NOTHING,
	REPEAT_AS_BGPD, /* what "bgp suppress-duplicates" lets through */
	REPEAT_ALL,
	REPEAT_COUNTING, /* nothing, and no new route either: each only takes its place in the count
			  */
};

/* The subgroup may split. Its forks are then given the prefix too. */
void announce_in_walk(struct update_subgroup *subgroup, struct bgp_dest *dest, enum repeat repeat);

/* "default-originate" takes the place of any default route in the table. */
bool subgroup_originates(const struct update_subgroup *subgroup, const struct prefix *prefix);

/* Whether the subgroup's Adj-RIB-Out has the prefix or, with a path and add-path, that path. */
bool subgroup_holds(struct update_subgroup *subgroup, struct bgp_dest *dest,
		    struct bgp_path_info *path);

/* Its entry with this path identifier, or NULL. */
struct bgp_adj_out *subgroup_entry(struct update_subgroup *subgroup, struct bgp_dest *dest,
				   uint32_t id);

/* Operations of struct bgp_announce_ops. */
bool announce_change(struct bgp *bgp, afi_t afi, safi_t safi, struct bgp_dest *dest);
void announce_choose_best(struct update_subgroup *subgroup, struct bgp_dest *dest,
			  struct bgp_path_info **best);
bool announce_excludes(struct update_subgroup *subgroup, struct bgp_path_info *path);
bool announce_maps(struct update_subgroup *subgroup, struct bgp_path_info *path, struct attr *attr);
void announce_choose_action(struct update_subgroup *subgroup, struct bgp_dest *dest, uint32_t id,
			    struct bgp_path_info *path, struct attr *attr,
			    enum bgp_adj_out_action *action);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Announces a range of unicast prefixes again, after a policy for that range has changed.
 *
 * One walk serves every subgroup that the policy selects, and sends only what differs. Each
 * instance has one job, which takes its walks in order. A walk that has not begun stands for any
 * equal one that is asked for later. A walk that has begun does not, since it has passed prefixes.
 *
 * An inbound walk serves no subgroup. It applies the inbound policies to the paths again, and path
 * selection announces the result. While one is pending, every walk does that first for each prefix,
 * so that no walk sends what old inbound and new outbound policies would make of a route.
 */
#ifndef EXT_EXPORT_RANGE_WALK_H
#define EXT_EXPORT_RANGE_WALK_H

#include "bgpd_ext/wire/policy.h"

struct bgp;
struct update_subgroup;

/* Subgroups come and go during a walk, so it asks in each slice. All zero includes them all. */
struct subgroup_filter {
	bool (*includes)(const struct update_subgroup *subgroup, uint64_t token);
	uint64_t token;
};

void range_walk_schedule(struct bgp *bgp, const struct prefix_range *range,
			 struct subgroup_filter filter);

void range_walk_schedule_inbound(struct bgp *bgp, const struct prefix_range *range);

bool range_walks_pending(const struct bgp *bgp);
bool range_walks_pending_inbound(const struct bgp *bgp);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The module's record of one of bgpd's update subgroups: its pending work, and what decides
 * whether it may merge.
 *
 * bgpd keeps one Adj-RIB-Out for each subgroup, and assumes that a subgroup is up to date when
 * its version equals the table's. The module breaks that assumption in two ways. It spares a
 * subgroup the changes that do not concern it, and it spreads a walk over many events. So it
 * answers two questions in bgpd's place.
 *
 * Is the subgroup up to date? Not while it has pending work, which is any of:
 * - a walk over the table (subgroup_walk.h);
 * - sending to constrained members (delivery.h);
 * - a walk over a policy's ranges, anywhere in the instance, if it is unicast (range_walk.h);
 * - the rest of a copied Adj-RIB-Out (adj_out_cow.h);
 * - the route of default-originate (default_route.h);
 * - bgpd's own coalescing timer.
 * Until then bgpd does not merge it, and holds back its End-of-RIB and End-of-Route-Refresh.
 *
 * May two subgroups merge? Only if their peers hold the same routes. Each record keeps a digest
 * of its Adj-RIB-Out, which bgpd updates with each change of an entry.
 *
 * Invariants:
 * - Whatever ends a piece of pending work calls ext_subgroup_work_done().
 * - After a split, the new subgroup has the routes and all the pending work of the old one.
 * - A deleted subgroup has no update_group and no jobs. It stays allocated only for its
 *   Adj-RIB-Out, which adj_out_cow.c passes on and frees.
 */
#ifndef EXT_EXPORT_SUBGROUP_H
#define EXT_EXPORT_SUBGROUP_H

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/export/adj_out_cow.h"
#include "bgpd_ext/export/default_route.h"
#include "bgpd_ext/export/delivery.h"
#include "bgpd_ext/export/interval.h"
#include "bgpd_ext/export/partition.h"
#include "bgpd_ext/export/subgroup_walk.h"

struct ext_subgroup {
	struct update_subgroup *subgroup;
	struct bgp *bgp;
	struct owned_jobs_head jobs;

	struct subgroup_walks walks;
	struct adj_out_cow cow;
	struct default_route default_route;
	struct partitions partitions;
	struct delivery delivery;
	struct interval interval;
	bool awaits_range_walks;

	uint64_t digest;   /* a sum over the routes that the peers hold or will hold */
	uint64_t fresh_in; /* see newcomers.h */
	/* The ID of the update group in which bgpd's scanner last evaluated the advertise-map. */
	uint64_t scanned_in;
	struct event *merge_delay;
};

static inline struct ext_subgroup *ext_subgroup_find(const struct update_subgroup *subgroup)
{
	return subgroup->module_data;
}

/* Makes the record if there is none yet. */
struct ext_subgroup *ext_subgroup_of(struct update_subgroup *subgroup);

/* Frees a deleted subgroup, with its record and what is left of its Adj-RIB-Out. */
void ext_subgroup_free(struct ext_subgroup *state);

/* Call when pending work ends. Triggers bgpd's merge check and any delayed End-of-RIB. */
void ext_subgroup_work_done(struct ext_subgroup *state);

/* Keeps a large subgroup from merging for a minute, since a new split would copy it again. */
void ext_subgroup_delay_merge(struct ext_subgroup *state);

/* Operations of struct bgp_announce_ops. */
bool ext_subgroup_has_pending_work(struct update_subgroup *subgroup);
void ext_subgroup_count(const struct bgp_adj_out *adj, int sign);
void ext_subgroup_compare(struct update_subgroup *a, struct update_subgroup *b, bool *alike);
bool ext_subgroup_forked(struct update_subgroup *from, struct update_subgroup *to);
bool ext_subgroup_deleted(struct update_subgroup *subgroup);

#endif

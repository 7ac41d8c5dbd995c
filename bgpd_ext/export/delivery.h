// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Sends each member of a constrained subgroup the routes that its memberships ask for.
 *
 * Memberships are no part of an update group's key. Neighbors that differ only in them share one
 * subgroup, whose Adj-RIB-Out has every route, as it would without RT Constraint. The filter acts
 * last, on whole UPDATEs, all of whose routes have the same targets:
 *
 *	the subgroup's packed routes, by their targets (partition.h)	A	B	C	A+C
 *	member 1, which asks for A (member.h)				held	-	-	held
 *	member 2, which asks for B and C				-	held	held	held
 *
 * One job for each subgroup does the sending in bgpd's place, straight into the output queues:
 *
 * - A route has changed. bgpd packs it once, and the members that hold its partition get the
 *   packet. Those that hold only the partition that the route has left get a withdrawal.
 * - A filter has changed. The sets of targets that it may concern become due for that member. If
 *   the filter now says otherwise than the member's bit, the member alone is sent the partition's
 *   announcements or withdrawals, and the bit flips in the same moment. A large partition takes
 *   several slices to pack, and no changed route is packed meanwhile.
 *
 * Neither kind of work may act on the other's outdated state. A partition is announced only once
 * the changes queued for its routes have gone, or a joining member would get a route that is dead.
 * And a change goes to a member only once that set is no longer due, or a member that has left
 * would get a route that it does not ask for.
 *
 * A member whose output queue is full is sent no partition. Changes go on for as long as any member
 * has room. A member that falls behind by a second queue's length is split off, so a neighbor that
 * stops reading delays no other, and its further changes wait in an Adj-RIB-Out as in bgpd.
 *
 * Invariants:
 * - Only this job packs routes for a constrained subgroup, and only when the partitions are
 *   complete and every member has its record.
 * - A member with a record is in a constrained subgroup. When RT Constraint is turned off, the
 *   member first gets the routes that it lacks, and then loses its record and leaves.
 * - While there is something to send, the job is pending, or else bgpd calls delivery_offer() when
 *   the reason for waiting has gone, or the advertisement interval is running (interval.h).
 */
#ifndef EXT_EXPORT_DELIVERY_H
#define EXT_EXPORT_DELIVERY_H

#include "bgpd_ext/core/jobs.h"
#include "bgpd_ext/wire/membership.h"

struct bgp_adj_out;
struct bgp_path_info;
struct ext_subgroup;
struct peer_af;
struct update_subgroup;

struct delivery {
	struct job job;
	bool changes_go_first;	      /* in the next slice; they take turns with partitions */
	bool is_half_packed;	      /* the served member has had only a part of a partition */
	const struct peer_af *served; /* whose turn it is; it may be gone, so it is only compared */

	/* While bgpd packs an UPDATE. */
	struct partition *packing;
	struct route_move *moves; /* a darr */
};

/* The member's filter has changed for the targets within a membership or, with NULL, for any. */
void delivery_filter_changed(struct peer_af *paf, const struct rt_membership *membership);

/* The member can be sent UPDATEs. Schedules the job if that has anything to do. */
void delivery_offer(struct peer_af *paf);

void delivery_inherit(struct ext_subgroup *child, const struct ext_subgroup *parent);

/* Operations of struct bgp_announce_ops. */
bool delivery_packs(const struct update_subgroup *subgroup);
void delivery_schedule(struct update_subgroup *subgroup);
void delivery_route_packed(struct bgp_adj_out *adj, struct bgp_path_info *path);
void delivery_route_freed(struct bgp_adj_out *adj);
bool delivery_hides(const struct peer_af *paf, const struct bgp_adj_out *adj);
uint32_t delivery_hidden_count(const struct peer_af *paf);

#endif

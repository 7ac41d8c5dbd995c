// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Divides the packed routes of a subgroup by the targets that they were sent with. delivery.h gives
 * the overview.
 *
 * A route is packed if an UPDATE has announced it and none has withdrawn it: its Adj-RIB-Out entry
 * has attributes. What is only queued for the entry plays no part here.
 *
 * A partition keeps the UPDATEs that announce its routes, and those that withdraw them, until one
 * of those routes changes or leaves. So when many members join, the routes are packed at most once.
 *
 * Invariants:
 * - An entry is in at most one partition: that of its packed attributes.
 * - While is_complete is set, every packed entry of the subgroup is in one. A subgroup whose
 *   Adj-RIB-Out is still being copied lacks the entries that adj_out_cow.h has yet to give it.
 * - A partition is empty only while an UPDATE is packed into it.
 */
#ifndef EXT_EXPORT_PARTITION_H
#define EXT_EXPORT_PARTITION_H

#include "bgpd_ext/core/jobs.h"
#include "bgpd_ext/host/cursor.h"
#include "bgpd_ext/targets/sent_targets.h"

struct bgp_adj_out;
struct bpacket;
struct partition;
struct update_subgroup;

struct partitions {
	struct partition **by_number; /* a darr, by the numbers of the sets */
	bool is_complete;
	struct cursor cursor; /* for partitions_complete() */
	bool is_cursor_open;
};

/* The number of no set, for a route that is not packed. */
#define NO_SET UINT32_MAX

/* Takes in what bgpd has packed by itself. Returns false if the slice ends before that is done. */
bool partitions_complete(struct update_subgroup *subgroup, const struct slice *slice);
/* Makes the next partitions_complete() begin again, and unlocks the table meanwhile. */
void partitions_interrupt(struct partitions *partitions);

/* NULL if the subgroup has no such route. */
struct partition *partition_find(const struct update_subgroup *subgroup, uint32_t number);
/* Makes the partition if there is none. Pair it with partition_close(), which frees an empty one.
 */
struct partition *partition_open(struct update_subgroup *subgroup, const struct attr *attr);
void partition_close(struct partition *partition);

uint32_t partition_number(const struct partition *partition);
uint32_t partition_size(const struct partition *partition);

/* Whether a change is queued for any of the partition's routes. */
bool partition_is_outdated(const struct partition *partition);

/* The number of the set whose partition has the entry, or NO_SET. */
uint32_t partition_number_of(const struct bgp_adj_out *adj);

/* The entry has just been packed for this path, if that is known. It leaves any other partition. */
void partition_put(struct partition *partition, struct bgp_adj_out *adj,
		   struct bgp_path_info *path);
void partition_remove(struct bgp_adj_out *adj);

/* Offers the UPDATE for which routes were just put into the partition, which had this size. */
void partition_keep(struct partition *partition, const struct bpacket *packet,
		    uint32_t size_before);

/*
 * Gives a darr of the UPDATEs that announce, or withdraw, all the partition's routes. It lasts
 * until the partition changes. Returns false if the slice ends before they are all packed.
 */
bool partition_packets(struct partition *partition, bool announce, const struct slice *slice,
		       struct bpacket ***packets);

/* Operations of struct bgp_announce_ops. */
void partition_follow_path(struct bgp_adj_out *adj, struct bgp_path_info *path);
void partition_copy(struct bgp_adj_out *copy, const struct bgp_adj_out *adj);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Packs UPDATEs for some members of a subgroup, and leaves the subgroup's Adj-RIB-Out alone.
 *
 * bgpd packs only what is queued in a subgroup. So the routes are queued in a stand-in, which has
 * the real subgroup's settings and no members, and bgpd's own code encodes them.
 *
 * Invariant: a packer begins and finishes within one event, since its entries hang on real dests.
 */
#ifndef EXT_EXPORT_PACKER_H
#define EXT_EXPORT_PACKER_H

#include "bgpd_ext/export/group_key.h"

struct packer {
	struct update_subgroup stand_in;
	struct bgp_synchronize queues;
};

/* bgpd numbers its own subgroups from 1. */
static inline bool is_stand_in(const struct update_subgroup *subgroup)
{
	return !subgroup->id;
}

void packer_begin(struct packer *packer, const struct update_subgroup *subgroup);

/* The entry must have been packed before. It is packed with the attributes that it had then. */
void packer_announce(struct packer *packer, const struct bgp_adj_out *adj,
		     struct bgp_path_info *path, struct bgp_labels *labels);
void packer_withdraw(struct packer *packer, const struct bgp_adj_out *adj);

/* Appends the packets to a darr, which packets_free() frees with them. */
void packer_finish(struct packer *packer, struct bpacket ***packets);
void packets_free(struct bpacket ***packets);

#endif

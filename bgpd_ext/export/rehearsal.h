// SPDX-License-Identifier: GPL-2.0-or-later
/* Runs bgpd's announcement of a prefix for one peer, and records in place of sending. */
#ifndef EXT_EXPORT_REHEARSAL_H
#define EXT_EXPORT_REHEARSAL_H

#include "bgpd_ext/export/group_key.h"
#include "bgpd_ext/targets/probe.h"

struct rehearsed_route {
	uint32_t id;
	struct bgp_path_info *path; /* NULL, like attr, for a route that is not to be held */
	struct attr *attr;	    /* interned */
};

/*
 * Fills an empty darr. maximum-prefix-out is left aside. A route that bgpd would not touch, such
 * as one that waits for the FIB, is not in it.
 */
void rehearse(struct update_subgroup *subgroup, struct bgp_dest *dest, struct export_probe *probe,
	      struct rehearsed_route **routes);
void rehearsal_free(struct rehearsed_route **routes);

/* The peer of the rehearsal that is under way, or NULL. */
struct peer *rehearsal_peer(void);

/* During a rehearsal, takes the place of a change to the Adj-RIB-Out. */
void rehearsal_record(uint32_t id, struct bgp_path_info *path, struct attr *attr);

/* Whether both leave the peer with the same routes. */
bool rehearsals_agree(const struct rehearsed_route *a, const struct rehearsed_route *b);

#endif

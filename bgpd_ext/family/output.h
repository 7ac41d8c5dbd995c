// SPDX-License-Identifier: GPL-2.0-or-later
/* Which path a neighbor gets for an NLRI, and with which attributes. */
#ifndef EXT_FAMILY_OUTPUT_H
#define EXT_FAMILY_OUTPUT_H

#include "bgpd_ext/family/peer_af.h"

struct export_probe;

/* More than the headers, the next hop and one NLRI can take in an UPDATE. */
#define OUTPUT_OVERHEAD_MAX 512

/* The last rewritten path, as consecutive dests tend to share attributes. For one event only. */
struct output_memo {
	const struct ext_attr *attributes;
	const struct adj_in *from;
	struct ext_attr *result; /* the owner of the memo drops this reference */
};

/*
 * Returns a reference to the attributes that the neighbor should have for the dest, or NULL for no
 * route. A probe, if there is one, records each decision.
 */
struct ext_attr *output_for(struct ext_peer_af *to, struct ext_dest *dest, struct output_memo *memo,
			    struct export_probe *probe);

/* Whether routes of the family can pass from one neighbor to another (RFC 4456 §6). */
bool output_passes(const struct peer *from, const struct ext_peer_af *to);

/* The rest is for a family's own output operation. */

/* The best path that Node Targets allow, under the rules of RFC 4271 and RFC 4456. */
struct ext_attr *output_standard(struct ext_peer_af *to, struct ext_dest *dest,
				 struct output_memo *memo, struct export_probe *probe);
/* Returns a reference to a chosen path's attributes, as they are sent to the neighbor. */
struct ext_attr *output_path(const struct ext_peer_af *to, const struct ext_path *path,
			     struct output_memo *memo);

/* output_path() in two halves, for a family that edits the attributes between them. */
void output_edit(struct attribute_set *set, const struct ext_peer_af *to,
		 const struct ext_path *path, uint64_t as_flags);
struct ext_attr *output_intern(struct attribute_set *set, const struct ext_peer_af *to,
			       struct reader next_hop);

/* Whether the rules of reflection let a learned path go to the neighbor. */
bool output_path_passes(const struct ext_path *path, const struct ext_peer_af *to);
bool output_is_reflected(const struct ext_path *path, const struct ext_peer_af *to);
bool output_communities_permit(const struct ext_attr *attributes, const struct peer *to);
void output_explain_choice(struct export_probe *probe, const struct ext_path *chosen);

#endif

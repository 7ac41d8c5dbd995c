// SPDX-License-Identifier: GPL-2.0-or-later
/* Which path a neighbor gets for an NLRI, and with which attributes. */
#ifndef EXT_FAMILY_OUTPUT_H
#define EXT_FAMILY_OUTPUT_H

#include "bgpd_ext/family/peer_af.h"

struct export_probe;

/* Whether routes of the family can pass from one neighbor to another (RFC 4456 §6). */
bool output_passes(const struct peer *from, const struct ext_peer_af *to);

/* Remembers the last result, as neighboring routes tend to share attributes. For one event only. */
struct output_memo {
	const struct ext_path *path;
	struct ext_attr *result;
	bool roomy; /* any NLRI fits in a message with it */
};

/*
 * Returns a reference, or NULL if the neighbor is to have no route for the entry. A probe, if there
 * is one, records each decision; the entry must then have a usable path.
 */
struct ext_attr *output_for(struct ext_peer_af *to, struct ext_dest *dest, struct output_memo *memo,
			    struct export_probe *probe);

#endif

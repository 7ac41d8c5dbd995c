// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Decides whether to keep a foreign path: a received path whose Node Targets name other routers.
 *
 * A foreign path is kept only if this router can pass it on. A reflector can, and so can a router
 * with a transit neighbor, whomever the path names. Any other router can only while a Node Target
 * names one of its established eBGP neighbors.
 *
 * A dropped path leaves no trace, so a change of that answer cannot be applied to the table. The
 * module instead records, for each sender and family, what its answers depended on. When that
 * changes, it asks the sender for its routes again, as bgpd does after a change of inbound policy.
 * The routers that the sender's paths named are kept in a Bloom filter, where a false match only
 * costs a needless route refresh.
 *
 * Invariants:
 * - A sender has a record only while its session is established.
 * - No path is dropped that could not be asked for again.
 */
#ifndef EXT_NODE_TARGET_FOREIGN_H
#define EXT_NODE_TARGET_FOREIGN_H

#include "bgpd/bgpd.h"

#include "bgpd_ext/wire/reader.h"

/* The SAFI is the table's, which is unicast for a labeled path. */
bool foreign_path_is_kept(struct peer *from, afi_t afi, safi_t safi, struct reader ext_communities);

/* Call when a neighbor of the instance may have become, or ceased to be, a client or transit. */
void foreign_paths_review(const struct bgp *bgp);

/* For lifecycle.c. */
void foreign_paths_peer_changed(struct peer *peer);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Inbound policies: keeps the paths in bgpd's table as the policies would have them.
 *
 * A policy acts after bgpd's own inbound policy, and must be undone with no route refresh and no
 * soft reconfiguration. So a path that a policy changes keeps a reference to its unmodified
 * attributes (host/path_record.h), and every evaluation starts from those (evaluate.h). A denied
 * path stays in the table, with the mark that holds it down. Any other path has no record at all.
 *
 * A path is evaluated on two occasions:
 *
 * - An UPDATE brings it, or changes it. bgpd then does all that follows from the result. bgpd
 *   compares an UPDATE with the unmodified attributes, so a repeated route is still a duplicate.
 * - An inbound walk passes it (export/range_walk.h), after a change of a policy, a guard, or
 *   anything else that an evaluation reads. The module then does what bgpd does for changed
 *   attributes: aggregates, exports, BMP and path selection. Dampening hears nothing, since the
 *   neighbor has not flapped.
 *
 * Invariants:
 * - While no inbound walk is pending, each path is as inbound_evaluate() says. The audit checks it.
 * - An aggregate uncounts a path in the state in which it has counted that path.
 * - A denied path is not selected, aggregated or announced, and has no copy in a VPN, in EVPN or in
 *   another VRF.
 */
#ifndef EXT_RPD_INBOUND_PATHS_H
#define EXT_RPD_INBOUND_PATHS_H

#include <stdbool.h>

struct bgp;
struct bgp_dest;
struct peer;

/* Whether the instance has an inbound policy, or may have a path that one has modified. */
bool inbound_is_in_use(const struct bgp *bgp);

/* The step of an inbound walk. */
void inbound_review(struct bgp_dest *dest);

/* For lifecycle.c. */
void inbound_peer_changed(struct peer *peer);

void inbound_start(void);
void inbound_stop(void);

#endif

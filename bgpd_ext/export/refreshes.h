// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keeps constrained members together when the table is announced to them again.
 *
 * bgpd gives a member a subgroup of its own for a route refresh, and for a new outbound policy even
 * if its whole peer group gets that. A constrained subgroup's Adj-RIB-Out has every route, so a
 * thousand clients that each want a few would need a thousand copies of the table. Instead:
 *
 * - The members that are due for an announcement and hold the same routes share one subgroup.
 * - While one subgroup of an update group walks the table, no member splits off for another walk.
 *   The members that ask meanwhile wait, for three seconds at most, and then go together.
 */
#ifndef EXT_EXPORT_REFRESHES_H
#define EXT_EXPORT_REFRESHES_H

#include <stdbool.h>

struct peer_af;

/* An operation of struct bgp_announce_ops. */
bool refresh_is_postponed(struct peer_af *paf);

#endif

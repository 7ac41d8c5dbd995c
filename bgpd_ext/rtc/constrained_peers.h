// SPDX-License-Identifier: GPL-2.0-or-later
/* What a neighbor's memberships do to its announcements in bgpd's own families. */
#ifndef EXT_RTC_CONSTRAINED_PEERS_H
#define EXT_RTC_CONSTRAINED_PEERS_H

#include "bgpd_ext/core/scope.h"
#include "bgpd_ext/wire/reader.h"

struct peer;

void constrained_peers_start(void);

/*
 * Moves the peer to the update groups for its new filter. Returns a bit for each entry of its
 * peer_af_array in which the routes of the changed memberships must be announced again.
 */
unsigned int constrained_peers_filter_changed(struct peer *peer);
void constrained_peers_walk(struct peer *peer, unsigned int families, enum family_id family,
			    struct reader nlri);

/* When the peer's memberships began to come, if they are unfinished and constrain that family. */
time_t constrained_peers_memberships_since(const struct peer *peer, scope_t scope);
/* Call when the peer's End-of-RIB for memberships has arrived. */
void constrained_peers_offer_end_of_rib(struct peer *peer);

#endif

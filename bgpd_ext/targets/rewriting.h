// SPDX-License-Identifier: GPL-2.0-or-later
/* Whether a neighbor's route-maps can change the targets of routes. */
#ifndef EXT_TARGETS_REWRITING_H
#define EXT_TARGETS_REWRITING_H

#include "bgpd/bgpd.h"

bool rewriting_inbound(const struct peer *peer, afi_t afi, safi_t safi);

/* An unsuppress-map and an advertise-map count, since each takes the outbound route-map's place. */
bool rewriting_outbound(const struct peer *peer, afi_t afi, safi_t safi);

#endif

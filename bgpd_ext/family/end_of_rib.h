// SPDX-License-Identifier: GPL-2.0-or-later
/* When End-of-RIB would be premature. */
#ifndef EXT_FAMILY_END_OF_RIB_H
#define EXT_FAMILY_END_OF_RIB_H

#include "bgpd_ext/family/peer_af.h"

/*
 * The neighbor has all that we have. If more is expected, this is the number of seconds after which
 * to ask again; otherwise zero.
 */
time_t end_of_rib_delay(const struct ext_peer_af *paf);

/* Whether update-delay should go on, for policies that have not arrived yet. */
bool end_of_rib_awaited(const struct bgp *bgp, enum family_id family);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Applies the rule of readiness.h to bgpd's neighbors, and asks again when the answer may differ.
 *
 * While anything in a table waits, the table's review is scheduled: for the earliest deadline, and
 * in a few seconds at the latest, since bgpd does not tell of every change that ends a wait.
 */
#ifndef EXT_FAMILY_END_OF_RIB_H
#define EXT_FAMILY_END_OF_RIB_H

#include "bgpd_ext/family/peer_af.h"

/* Call when the neighbor was sent all routes. After a false answer, send_soon() follows in time. */
bool end_of_rib_is_due(struct ext_peer_af *paf);

/* An operation of struct bgp_family_ops. */
bool end_of_rib_holds_update_delay(struct bgp *bgp);
/* The same for one family, whether or not the instance has an update-delay. */
bool end_of_rib_would_hold_update_delay(struct bgp *bgp, enum family_id family);

/* Call when a wait may have ended. */
void end_of_rib_review(struct bgp *bgp);

/* Each writes a phrase that follows "waiting for", and returns it; or NULL if there is no wait. */
#define END_OF_RIB_TEXT_SIZE 512
const char *end_of_rib_wait_text(const struct peer *peer, enum family_id family,
				 char text[END_OF_RIB_TEXT_SIZE]);
const char *end_of_rib_update_delay_text(struct bgp *bgp, char text[END_OF_RIB_TEXT_SIZE]);

void end_of_rib_start(void);

#endif

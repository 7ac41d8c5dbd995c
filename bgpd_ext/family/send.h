// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Brings a neighbor's Adj-RIB-Out up to date, as fast as the neighbor reads.
 *
 * A job follows the table's journal from the neighbor's position, asks output_for() about each
 * dest, and sends what differs from the Adj-RIB-Out. A pass over the whole table is the same from
 * position zero. The job stops while bgpd's output queue is full, so the neighbor is later sent the
 * present state and not the history.
 */
#ifndef EXT_FAMILY_SEND_H
#define EXT_FAMILY_SEND_H

#include "bgpd_ext/family/peer_af.h"

void send_stop(struct ext_peer_af *paf);

/* The attributes in the Adj-RIB-Out, or NULL. */
const struct ext_attr *send_advertised(struct ext_peer_af *paf, struct ext_dest *dest);
/* Whether pending work may yet change what the neighbor has for the dest. */
bool send_is_pending(const struct ext_peer_af *paf, const struct ext_dest *dest);

/* The rest do nothing unless the family is up. */
void send_soon(struct ext_peer_af *paf);
/* Looks at every dest again, and sends the routes whose result differs. */
void send_differences(struct ext_peer_af *paf);
/* Looks at one dest again. Returns false if a pass over every dest is due anyway. */
bool send_dest_again(struct ext_peer_af *paf, struct ext_dest *dest);
/* Answers a route refresh. */
void send_everything(struct ext_peer_af *paf);
void send_refresh_request(struct ext_peer_af *paf);

#endif

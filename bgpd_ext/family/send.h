// SPDX-License-Identifier: GPL-2.0-or-later
/* Brings a neighbor's Adj-RIB-Out up to date, as fast as the neighbor reads. */
#ifndef EXT_FAMILY_SEND_H
#define EXT_FAMILY_SEND_H

#include "bgpd_ext/family/peer_af.h"

void send_start(struct ext_peer_af *paf);
void send_stop(struct ext_peer_af *paf);
size_t send_count(const struct ext_peer_af *paf);

/* What the neighbor was last sent for the entry, or NULL; and whether that is yet to be updated. */
const struct ext_attr *send_held(struct ext_peer_af *paf, struct ext_dest *dest);
bool send_is_pending(const struct ext_peer_af *paf, const struct ext_dest *dest);

/* These do nothing for a link that is down. */
void send_soon(struct ext_peer_af *paf);
/* Looks at every route again, and sends those whose result differs. */
void send_differences(struct ext_peer_af *paf);
/* The same for the routes that a membership of the neighbor concerns. */
void send_concerned(struct ext_peer_af *paf, enum family_id family, struct reader nlri);
/* Answers a route refresh. */
void send_everything(struct ext_peer_af *paf);
void send_refresh_request(struct ext_peer_af *paf);

#endif

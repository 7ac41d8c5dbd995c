// SPDX-License-Identifier: GPL-2.0-or-later
/* What the family engine does to bgpd's sessions. */
#ifndef EXT_FAMILY_SESSION_H
#define EXT_FAMILY_SESSION_H

#include "bgpd_ext/core/scope.h"
#include "bgpd_ext/wire/reader.h"

struct bgp;
struct peer;

/* How many more messages the output queue takes. */
size_t session_room(const struct peer *peer);
void session_send(struct peer *peer, uint8_t type, struct reader body);
/* The same in two steps, so that several messages wake the I/O thread once. */
void session_queue(struct peer *peer, uint8_t type, struct reader body);
void session_flush(struct peer *peer);

/* Brings the family's link up or down, as the capabilities of the established session say. */
void session_follow_terms(struct peer *peer, enum family_id family);

/* For new capabilities: ends the connections that have sent an OPEN, or starts the first. */
void session_reset(struct peer *peer, uint8_t reason);

/* Ends the session as bgpd's maximum-prefix does, until it is cleared or the limit changes. */
void session_exceeded(struct peer *peer, enum family_id family, uint32_t limit);

void session_end_of_rib(struct peer *peer);
/* May delete the peer, and its links with it. */
void session_long_lived_over(struct peer *peer);

/* Operations of struct bgp_family_ops. */
void session_has_room(struct peer *peer);
void session_restart_abandoned(struct peer *peer);
bool sessions_await_policies(struct bgp *bgp);

#endif

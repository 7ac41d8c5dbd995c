// SPDX-License-Identifier: GPL-2.0-or-later
/* What the family engine does to bgpd's sessions. */
#ifndef EXT_FAMILY_SESSION_H
#define EXT_FAMILY_SESSION_H

#include "bgpd_ext/core/scope.h"
#include "bgpd_ext/wire/reader.h"

struct bgp;
struct peer;

/* How many more messages the output queue takes. */
size_t family_session_room(const struct peer *peer);
void family_session_send(struct peer *peer, uint8_t type, struct reader body);
/* Sends in two steps, so that several messages wake the I/O thread once. */
void family_session_queue(struct peer *peer, uint8_t type, struct reader body);
void family_session_flush(struct peer *peer);

/*
 * Brings the family up or down, as the capabilities of the established session say. "late" means
 * that a dynamic capability made the change, and not the OPEN.
 */
void family_session_follow_terms(struct peer *peer, enum family_id family, bool late);

/* For new capabilities: ends the connections that have sent an OPEN, or starts the first. */
void family_session_reset(struct peer *peer, uint8_t reason);

/* Ends the session as bgpd's maximum-prefix does, until it is cleared or the limit changes. */
void family_session_exceeded(struct peer *peer, enum family_id family, uint32_t limit);

void family_session_end_of_rib(struct peer *peer);
/* May delete the peer, and each of its struct ext_peer_af. */
void family_session_long_lived_over(struct peer *peer);

/* Operations of struct bgp_family_ops. */
void family_session_has_room(struct peer *peer);
void family_session_restart_abandoned(struct peer *peer);

#endif

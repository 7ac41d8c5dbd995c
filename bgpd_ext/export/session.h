// SPDX-License-Identifier: GPL-2.0-or-later
/* What the export pipeline remembers about each established session. */
#ifndef EXT_EXPORT_SESSION_H
#define EXT_EXPORT_SESSION_H

#include "lib/typesafe.h"

struct event;
struct peer;

PREDECL_RBTREE_UNIQ(identified_sessions);

/* Lives from the first export_session_of() until export_session_end(). */
struct export_session {
	struct identified_sessions_item by_identifier;
	struct in_addr identifier;
	struct peer *peer;
	struct timeval start;
	uint64_t serial; /* never zero, and never used again */

	uint64_t policy_signature; /* equal for peers that the same policies select */

	struct event *end_of_rib_deadline;
};

/* The peer must be established. */
struct export_session *export_session_of(struct peer *peer);
struct export_session *export_session_find(const struct peer *peer);
void export_session_end(struct peer *peer);

/* Has bgpd look whether it can send the peer anything, such as End-of-RIB. */
void export_session_wake(struct peer *peer);

/* All sessions, of all instances, in no order. */
struct export_session *export_session_first(void);
struct export_session *export_session_next(struct export_session *session);

/* The sessions, of all instances, whose neighbor has this BGP Identifier. */
struct export_session *export_session_first_with(struct in_addr identifier);
struct export_session *export_session_next_with(struct export_session *session);

#endif

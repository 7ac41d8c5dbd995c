// SPDX-License-Identifier: GPL-2.0-or-later
/* The filter that a peer's memberships make (RFC 4684, draft-ietf-idr-rtc-no-rt). */
#ifndef EXT_TARGETS_CONSTRAINT_H
#define EXT_TARGETS_CONSTRAINT_H

#include "lib/hook.h"

#include "bgpd_ext/core/scope.h"
#include "bgpd_ext/wire/reader.h"

struct peer;

/*
 * A membership entered or left the peer's Adj-RIB-In, in FAMILY_RT_CONSTRAINT or
 * FAMILY_BITMASK_CONSTRAINT. The NLRI is as on the wire, and has been validated.
 */
void constraint_join(struct peer *peer, enum family_id family, struct reader nlri);
void constraint_leave(struct peer *peer, enum family_id family, struct reader nlri);

/* One of those two families came up or went down on the peer's session. */
void constraint_set_negotiated(struct peer *peer, enum family_id family, bool up);
bool constraint_negotiated(const struct peer *peer, enum family_id family);

/* Whether it has the default membership. */
bool constraint_wants_all(const struct peer *peer);

/* Whether the filter is in force toward this peer in this family. */
bool constraint_applies(const struct peer *peer, scope_t scope);

/* Whether a route with these attribute values passes. True where no filter is in force. */
bool constraint_permits(const struct peer *peer, scope_t scope, struct reader ext_communities,
			struct reader containers);

/* Until the matching end, which comes in the same event, the hook is not called. */
void constraint_batch_begin(void);
void constraint_batch_end(void);

struct membership_change {
	enum family_id family;
	struct reader nlri;
};

/* Called when joins and leaves have altered the filter. */
DECLARE_HOOK(constraint_altered, (struct peer *peer, const struct membership_change *list, size_t count),
	     (peer, list, count));

/* Equal for peers whose memberships, origin ASes aside, are the same. */
uint64_t constraint_signature(const struct peer *peer);

void constraint_free(struct peer *peer);

#endif

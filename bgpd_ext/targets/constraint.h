// SPDX-License-Identifier: GPL-2.0-or-later
/* The filter that a peer's memberships make (RFC 4684, draft-ietf-idr-rtc-no-rt). */
#ifndef EXT_TARGETS_CONSTRAINT_H
#define EXT_TARGETS_CONSTRAINT_H

#include "bgpd_ext/core/scope.h"
#include "bgpd_ext/wire/membership.h"

struct peer;

/*
 * Adds a valid NLRI of a membership family to the peer's filter, or takes it out. Returns whether
 * that changed the filter: it does not if another path has the same target.
 */
bool constraint_change(struct peer *peer, enum family_id family, struct reader nlri, bool joins);
/* Takes out all the memberships of one family. */
void constraint_clear(struct peer *peer, enum family_id family);

/* Whether a membership family is up on the peer's session, or has a proxy. */
void constraint_set_negotiated(struct peer *peer, enum family_id family, bool up);
bool constraint_negotiated(const struct peer *peer, enum family_id family);

/* Whether one of the peer's memberships covers the route target. */
bool constraint_wants_target(const struct peer *peer, const uint8_t *target);

/* Whether the peer is active in a family that carries routes, and is to be constrained there. */
bool constraint_is_configured(const struct peer *peer, scope_t scope);
/* Whether the filter is in force toward this peer in this family. */
bool constraint_applies(const struct peer *peer, scope_t scope);

/* Whether a route with these targets passes. True where no filter is in force. */
bool constraint_permits(const struct peer *peer, scope_t scope, const struct route_targets *route);

void constraint_free(struct peer *peer);

#endif

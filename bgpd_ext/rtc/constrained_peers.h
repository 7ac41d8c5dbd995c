// SPDX-License-Identifier: GPL-2.0-or-later
/* What a neighbor's memberships do to its announcements in bgpd's own families. */
#ifndef EXT_RTC_CONSTRAINED_PEERS_H
#define EXT_RTC_CONSTRAINED_PEERS_H

#include "bgpd_ext/core/scope.h"
#include "bgpd_ext/wire/reader.h"

struct peer;

void constrained_peers_start(void);

/* A membership has entered or left the peer's filter. */
void constrained_peers_follow(struct peer *peer, enum family_id family, struct reader nlri);

/* When the peer's memberships began to come, if they are unfinished and constrain that family. */
time_t constrained_peers_memberships_since(const struct peer *peer, scope_t scope);

#endif

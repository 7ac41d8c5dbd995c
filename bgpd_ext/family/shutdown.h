// SPDX-License-Identifier: GPL-2.0-or-later
/* Graceful shutdown (RFC 8326) in the module's families, as bgpd does it in its own. */
#ifndef EXT_FAMILY_SHUTDOWN_H
#define EXT_FAMILY_SHUTDOWN_H

#include "bgpd_ext/wire/attributes.h"

struct bgp;
struct peer;

/* from is NULL for our own routes. */
void shutdown_enter(struct attribute_set *set, struct bgp *bgp, const struct peer *from);
void shutdown_leave(struct attribute_set *set, const struct peer *to);

#endif

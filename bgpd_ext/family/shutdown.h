// SPDX-License-Identifier: GPL-2.0-or-later
/* Graceful shutdown (RFC 8326) in the module's families, as bgpd does it in its own. */
#ifndef EXT_FAMILY_SHUTDOWN_H
#define EXT_FAMILY_SHUTDOWN_H

#include "bgpd_ext/wire/attributes.h"

struct peer;

void shutdown_enter(struct attribute_set *set, const struct peer *from);
/* is_own: this router originates the route. */
void shutdown_leave(struct attribute_set *set, const struct peer *to, bool is_own);

#endif

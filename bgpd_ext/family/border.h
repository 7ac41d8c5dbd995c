// SPDX-License-Identifier: GPL-2.0-or-later
/* What Node Targets, other extended communities and containers lose on a session. */
#ifndef EXT_FAMILY_BORDER_H
#define EXT_FAMILY_BORDER_H

#include "bgpd_ext/wire/attributes.h"

struct peer;

void border_enter(struct attribute_set *set, const struct peer *from);
void border_leave(struct attribute_set *set, const struct peer *to);

#endif

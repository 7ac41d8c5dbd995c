// SPDX-License-Identifier: GPL-2.0-or-later
/* What the configuration adds to the memberships that a BGP instance originates. */
#ifndef EXT_RTC_STATIC_H
#define EXT_RTC_STATIC_H

#include "bgpd_ext/wire/membership.h"

struct bgp;

/* Each member is a darr, in which duplicates are harmless. */
struct static_memberships {
	struct rt_membership *targets; /* without their origin AS */
	struct bitmask_target *bitmasks;
	uint32_t *evpn_ases;
};

/* Never NULL. Valid until the next change of the configuration. */
const struct static_memberships *static_memberships_of(const struct bgp *bgp);

/* The caller may change the lists. What then differs is sent from a later event. */
struct static_memberships *static_memberships_edit(struct bgp *bgp);
void static_memberships_free(struct bgp *bgp);

#endif

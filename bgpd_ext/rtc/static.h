// SPDX-License-Identifier: GPL-2.0-or-later
/* What the configuration adds to the memberships that a BGP instance originates. */
#ifndef EXT_RTC_STATIC_H
#define EXT_RTC_STATIC_H

#include "bgpd_ext/wire/membership.h"

struct bgp;

struct static_memberships;
typedef void memberships_reader(const struct bgp *bgp, struct static_memberships *lists);

/* Each list is a darr, in which duplicates are harmless. */
struct static_memberships {
	struct rt_membership *targets; /* without their origin AS */
	struct bitmask_target *bitmasks;
	uint32_t *evpn_ases;
	memberships_reader *read; /* set while the lists lag behind the configuration */
};

/* Never NULL. Valid until the next change of the configuration. */
const struct static_memberships *static_memberships_of(const struct bgp *bgp);

/* The lists are read when they are next needed, so a line costs no time for the other lines. */
void static_memberships_changed(struct bgp *bgp, memberships_reader *read);
void static_memberships_free(struct bgp *bgp);

#endif

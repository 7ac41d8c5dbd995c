// SPDX-License-Identifier: GPL-2.0-or-later
/* Makes bitmask targets count where bgpd leaks routes between VRFs and the VPN table. */
#ifndef EXT_BITMASK_RT_LEAKING_H
#define EXT_BITMASK_RT_LEAKING_H

#include "bgpd_ext/bitmask_rt/vrf.h"

/* Copies the list, and adds and removes the leaked routes at once. */
void vpn_targets_replace(struct bgp *bgp, afi_t afi, enum vpn_policy_direction dir,
			 const struct bitmask_list *list);

void vpn_targets_start(void);

#endif

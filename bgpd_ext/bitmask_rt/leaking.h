// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Bitmask Route Targets, where bgpd leaks routes between VRFs and the VPN table.
 *
 * bgpd does the leaking, and asks the module through struct bgp_vpn_target_ops whether a VRF has
 * bitmask targets, and whether a route's match them. A VRF imports a route when a target of either
 * kind matches, and holds one copy.
 *
 * Invariants:
 * - A VRF's targets change only between vpn_leak_prechange() and vpn_leak_postchange(), so bgpd
 *   withdraws its copies by the old targets and makes them by the new.
 * - An imported copy carries no bitmask target.
 */
#ifndef EXT_BITMASK_RT_LEAKING_H
#define EXT_BITMASK_RT_LEAKING_H

#include "bgpd_ext/bitmask_rt/vrf.h"

/* Gives the VRF a copy of the list, and has bgpd leak its routes again before this returns. */
void leaking_replace_targets(struct bgp *bgp, afi_t afi, enum vpn_policy_direction dir,
			     const struct bitmask_list *list);

void leaking_start(void);

#endif

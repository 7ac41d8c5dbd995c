// SPDX-License-Identifier: GPL-2.0-or-later
/* The bitmask targets with which a BGP instance imports and exports VPN routes. */
#ifndef EXT_BITMASK_RT_VRF_H
#define EXT_BITMASK_RT_VRF_H

#include "bgpd/bgpd.h"

#include "bgpd_ext/wire/bitmask_list.h"

/* Never NULL. Valid until the instance's targets next change. */
const struct bitmask_list *bitmask_vrf_configured(const struct bgp *bgp, afi_t afi,
						  enum vpn_policy_direction dir);

/* The same, but empty unless "import vpn" or "export vpn" is configured too. */
const struct bitmask_list *bitmask_vrf_in_force(const struct bgp *bgp, afi_t afi,
						enum vpn_policy_direction dir);

/* Visits the import targets in force, IPv4's and then IPv6's; one that both have comes up twice. */
typedef void bitmask_visitor(const struct bitmask_target *target, void *arg);
void bitmask_imports_visit(const struct bgp *bgp, bitmask_visitor *visit, void *arg);

/* Stores a copy of the list and leaks nothing: see leaking_replace_targets(). */
void bitmask_vrf_store(struct bgp *bgp, afi_t afi, enum vpn_policy_direction dir,
		       const struct bitmask_list *list);

/* Call once every list of the instance is empty. */
void bitmask_vrf_free(struct bgp *bgp);

#endif

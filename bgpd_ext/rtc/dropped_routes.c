// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * With "no bgp retain route-target all", bgpd drops the VPN routes that no VRF imports, and asks
 * every neighbor for a refresh when an import is added. A neighbor with RT Constraint answers the
 * new membership instead, unless it has sent such routes before and believes that we hold them.
 */
#include <zebra.h>

#include "lib/module_hooks.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/family/routes.h"
#include "bgpd_ext/rtc/dropped_routes.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, DROPPED_ROUTES, "Dropped VPN routes");

struct dropped_routes {
	bool in[AFI_MAX];
};

static int route_dropped(struct peer *peer, afi_t afi)
{
	struct ext_peer *owner;

	if (!peer_established(peer->connection))
		return 0;
	owner = ext_peer_of(peer);
	if (!owner->dropped_routes)
		owner->dropped_routes = XCALLOC(MTYPE_DROPPED_ROUTES,
						sizeof(struct dropped_routes));
	owner->dropped_routes->in[afi] = true;
	return 0;
}

static int routes_needed(struct bgp *bgp, afi_t afi, safi_t safi)
{
	struct listnode *node;
	struct peer *peer;

	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer)) {
		struct dropped_routes *dropped = EXT_PEER_PART(peer, dropped_routes);

		if (dropped && dropped->in[afi])
			dropped->in[afi] = false;
		else if (family_negotiated(peer, FAMILY_RT_CONSTRAINT))
			continue;
		peer_clear_soft(peer, afi, safi, BGP_CLEAR_SOFT_IN);
	}
	return true;
}

void dropped_routes_free(struct peer *peer)
{
	if (ext_peer_find(peer))
		XFREE(MTYPE_DROPPED_ROUTES, ext_peer_find(peer)->dropped_routes);
}

void dropped_routes_start(void)
{
	hook_register(bgp_vpn_route_dropped, route_dropped);
	hook_register(bgp_vpn_routes_needed, routes_needed);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Stops containers at borders, and has routes read again when the rules for that change. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_packet.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/containers/attribute.h"
#include "bgpd_ext/containers/borders.h"
#include "bgpd_ext/containers/start.h"
#include "bgpd_ext/host/release.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/code_points.h"

bool containers_inside_domain(const struct peer *peer)
{
	return neighbor_setting(peer, SETTING_INSIDE_DOMAIN, SCOPE_NEIGHBOR) ||
	       neighbor_setting(peer, SETTING_ACTIVATE, FAMILY_RPD);
}

static bool is_external(const struct peer *peer)
{
	return peer->sort == BGP_PEER_EBGP || peer->sort == BGP_PEER_CONFED;
}

enum border containers_border(const struct peer *peer)
{
	if (!is_external(peer) || containers_inside_domain(peer))
		return BORDER_NONE;
	return peer->sort == BGP_PEER_EBGP ? BORDER_DOMAIN : BORDER_CONFEDERATION;
}

void containers_export(struct attr *attr, const struct peer *to)
{
	if (bgp_attr_get_transit(attr))
		attr_stop_containers(attr, containers_border(to));
}

/* Runs after the Adj-RIB-In has the route, so soft reconfiguration can restore the containers. */
static int import_containers(struct peer *from, struct attr *attr)
{
	containers_export(attr, from);
	return 0;
}

static int border_moved(struct peer *peer, enum neighbor_setting setting, scope_t scope)
{
	afi_t afi;
	safi_t safi;

	if (!is_external(peer) || !(setting == SETTING_INSIDE_DOMAIN ||
				    (setting == SETTING_ACTIVATE && scope == FAMILY_RPD)))
		return 0;
	FOREACH_AFI_SAFI (afi, safi)
		if (peer->afc_nego[afi][safi])
			peer_on_policy_change(peer, afi, safi, false);
	return 0;
}

/* Prefers a route refresh, since the Adj-RIB-In was parsed with the old code points. */
static void exchange_routes_again(struct peer *peer)
{
	afi_t afi;
	safi_t safi;

	FOREACH_AFI_SAFI (afi, safi) {
		if (!peer->afc_nego[afi][safi])
			continue;
		if (CHECK_FLAG(peer->cap, PEER_CAP_REFRESH_RCV))
			peer_ask_for_routes(peer, afi, safi);
		else
			peer_on_policy_change(peer, afi, safi, false);
		peer_on_policy_change(peer, afi, safi, true);
	}
}

static int encoding_changed(const struct code_points *before)
{
	struct listnode *bgp_node, *peer_node;
	struct peer *peer;
	struct bgp *bgp;

	if (bm->terminating || !bitmask_encoding_differs(before))
		return 0;
	for (ALL_LIST_ELEMENTS_RO(bm->bgp, bgp_node, bgp))
		for (ALL_LIST_ELEMENTS_RO(bgp->peer, peer_node, peer))
			if (peer_established(peer->connection))
				exchange_routes_again(peer);
	return 0;
}

void container_borders_start(void)
{
	hook_register(neighbor_setting_changed, border_moved);
	hook_register(code_points_changed, encoding_changed);
	hook_register(bgp_path_received, import_containers);
}

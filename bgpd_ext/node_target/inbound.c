// SPDX-License-Identifier: GPL-2.0-or-later
/* Strips the Node Targets of a received path, or drops the path because of them. */
#include <zebra.h>

#include "lib/module_hooks.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/host/ext_communities.h"
#include "bgpd_ext/node_target/foreign.h"
#include "bgpd_ext/node_target/start.h"
#include "bgpd_ext/settings/debug.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/targets/node_target_fit.h"

static bool strips(const struct peer *peer)
{
	return neighbor_setting(peer, SETTING_NODE_TARGET_STRIP, SCOPE_NEIGHBOR);
}

static int path_received(struct peer *peer, struct attr *attr)
{
	if (bgp_attr_get_ecommunity(attr) && strips(peer))
		attr_remove_node_targets(attr);
	return 0;
}

/* A path that only our own inbound route-map addresses to other routers is always kept. */
static int refuse_path(struct peer *peer, afi_t afi, safi_t safi, struct attr *received,
		       struct attr *attr)
{
	struct in_addr self = peer->bgp->router_id;
	bool kept;

	if (!bgp_attr_get_ecommunity(received) ||
	    node_target_is_for(attr_ext_communities(received), self) || strips(peer) ||
	    node_target_is_for(attr_ext_communities(attr), self))
		return 0;

	kept = foreign_path_is_kept(peer, afi, safi, attr_ext_communities(attr));
	if (debugging(DEBUG_NODE_TARGET))
		zlog_debug("%pBP sent a path for other routers (%s), which is %s", peer,
			   ecommunity_str(bgp_attr_get_ecommunity(attr)),
			   kept ? "kept" : "dropped");
	return !kept;
}

static int config_changed(const struct bgp_config_change *change)
{
	if (change->item == BGP_CHANGED_PEER_AF_FLAGS &&
	    CHECK_FLAG(change->flags, PEER_FLAG_REFLECTOR_CLIENT))
		foreign_paths_review(change->peer->bgp);
	return 0;
}

static int setting_changed(struct peer *peer, enum neighbor_setting setting, scope_t scope)
{
	afi_t afi;
	safi_t safi;

	if (setting == SETTING_NODE_TARGET_TRANSIT)
		foreign_paths_review(peer->bgp);
	if (setting == SETTING_NODE_TARGET_STRIP)
		FOREACH_AFI_SAFI (afi, safi)
			if (peer->afc_nego[afi][safi])
				peer_on_policy_change(peer, afi, safi, 0);
	return 0;
}

void node_target_inbound_start(void)
{
	hook_register(bgp_config_changed, config_changed);
	hook_register(neighbor_setting_changed, setting_changed);
	hook_register(bgp_path_received, path_received);
	hook_register(bgp_path_refuse, refuse_path);
}

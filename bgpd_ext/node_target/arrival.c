// SPDX-License-Identifier: GPL-2.0-or-later
/* Strips or drops received paths by their Node Targets, and asks again when the answer changes. */
#include <zebra.h>

#include "lib/libfrr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/host/ext_communities.h"
#include "bgpd_ext/node_target/keeping.h"
#include "bgpd_ext/node_target/start.h"
#include "bgpd_ext/settings/debug.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/targets/node_target_fit.h"

static bool foreign_paths_seen;
static struct event *review;

static bool is_any_node_target(const uint8_t *community, const void *arg)
{
	return is_node_target(community);
}

static bool strips(const struct peer *peer)
{
	return neighbor_setting(peer, SETTING_NODE_TARGET_STRIP, SCOPE_NEIGHBOR);
}

static int path_received(struct peer *peer, struct attr *attr)
{
	if (bgp_attr_get_ecommunity(attr) && strips(peer))
		attr_remove_ext_communities(attr, is_any_node_target, NULL);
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

	foreign_paths_seen = true;
	kept = keeps_foreign_path(peer, afi, safi, attr_ext_communities(attr));
	if (debugging(DEBUG_NODE_TARGET))
		zlog_debug("%pBP sent a path for other routers (%s), which is %s", peer,
			   ecommunity_str(bgp_attr_get_ecommunity(attr)),
			   kept ? "kept" : "dropped");
	return !kept;
}

static void ask_again(struct export_session *session, afi_t afi, safi_t safi)
{
	struct peer *peer = session->peer;

	session->foreign[afi][safi] = FOREIGN_NONE;
	if (peer->afc_nego[afi][safi])
		peer_on_policy_change(peer, afi, safi, 0);
	if (safi == SAFI_UNICAST && peer->afc_nego[afi][SAFI_LABELED_UNICAST])
		peer_on_policy_change(peer, afi, SAFI_LABELED_UNICAST, 0);
}

static void review_answers(struct event *event)
{
	afi_t afi;
	safi_t safi;

	for (struct export_session *session = export_session_first(); session;
	     session = export_session_next(session)) {
		FOREACH_AFI_SAFI (afi, safi) {
			if (session->foreign[afi][safi] == FOREIGN_OUTDATED ||
			    keeping_outdated(session, afi, safi))
				ask_again(session, afi, safi);
		}
	}
}

static void review_soon(void)
{
	if (foreign_paths_seen && !bm->terminating)
		event_add_event(bm->master, review_answers, NULL, 0, &review);
}

void node_target_peer_changed(struct peer *peer)
{
	const struct peer_connection *connection = peer->connection;
	bool came_or_went = connection->status == Established || connection->ostatus == Established;
	afi_t afi;
	safi_t safi;

	if (!foreign_paths_seen || (!came_or_went && connection->status != Deleted))
		return;

	if (came_or_went && peer->sort != BGP_PEER_IBGP)
		for (struct export_session *session = export_session_first(); session;
		     session = export_session_next(session))
			FOREACH_AFI_SAFI (afi, safi)
				if (keeping_hangs_on(session, afi, safi, peer))
					session->foreign[afi][safi] = FOREIGN_OUTDATED;
	review_soon();
}

static int config_changed(const struct bgp_config_change *change)
{
	if (change->item == BGP_CHANGED_PEER_AF_FLAGS &&
	    CHECK_FLAG(change->flags, PEER_FLAG_REFLECTOR_CLIENT))
		review_soon();
	return 0;
}

static int setting_changed(struct peer *peer, enum neighbor_setting setting, scope_t scope)
{
	afi_t afi;
	safi_t safi;

	if (setting == SETTING_NODE_TARGET_TRANSIT)
		review_soon();
	if (setting == SETTING_NODE_TARGET_STRIP)
		FOREACH_AFI_SAFI (afi, safi)
			if (peer->afc_nego[afi][safi])
				peer_on_policy_change(peer, afi, safi, 0);
	return 0;
}

void node_target_stop(void)
{
	event_cancel(&review);
}

void received_targets_start(void)
{
	hook_register(bgp_config_changed, config_changed);
	hook_register(neighbor_setting_changed, setting_changed);
	hook_register(bgp_path_received, path_received);
	hook_register(bgp_path_refuse, refuse_path);
}

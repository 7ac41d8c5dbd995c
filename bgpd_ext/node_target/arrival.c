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
#include "bgpd_ext/settings/standby.h"
#include "bgpd_ext/targets/node_target_fit.h"

/* Of the path in hand. One that our own inbound route-map addresses to others is kept. */
static bool arrived_for_others;
static bool foreign_paths_seen;
static struct event *review;

static bool is_any_node_target(const uint8_t *community, const void *arg)
{
	return is_node_target(community);
}

static int path_received(struct peer *peer, struct attr *attr)
{
	arrived_for_others = false;
	if (!has_node_targets(attr_ext_communities(attr)))
		return 0;

	if (neighbor_setting(peer, SETTING_NODE_TARGET_STRIP, SCOPE_NEIGHBOR))
		attr_remove_ext_communities(attr, is_any_node_target, NULL);
	else
		arrived_for_others = !node_target_is_for(attr_ext_communities(attr),
							 peer->bgp->router_id);
	return 0;
}

static int refuse_path(struct peer *peer, afi_t afi, safi_t safi, struct attr *attr)
{
	bool kept;

	if (!arrived_for_others ||
	    node_target_is_for(attr_ext_communities(attr), peer->bgp->router_id))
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

	for (struct export_session *session = session_first(); session;
	     session = session_next(session)) {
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

static int status_changed(struct peer *peer)
{
	const struct peer_connection *connection = peer->connection;
	bool came_or_went = connection->status == Established || connection->ostatus == Established;
	afi_t afi;
	safi_t safi;

	if (!foreign_paths_seen || (!came_or_went && connection->status != Deleted))
		return 0;

	if (came_or_went && peer->sort != BGP_PEER_IBGP)
		for (struct export_session *session = session_first(); session;
		     session = session_next(session))
			FOREACH_AFI_SAFI (afi, safi)
				if (keeping_hangs_on(session, afi, safi, peer))
					session->foreign[afi][safi] = FOREIGN_OUTDATED;
	review_soon();
	return 0;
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

static int stop(void)
{
	event_cancel(&review);
	return 0;
}

static int follow_routes(void)
{
	hook_register(bgp_path_received, path_received);
	hook_register(bgp_path_refuse, refuse_path);
	return 0;
}

void received_targets_start(void)
{
	hook_register(bgp_config_changed, config_changed);
	hook_register(peer_status_changed, status_changed);
	hook_register(neighbor_setting_changed, setting_changed);
	hook_register(frr_early_fini, stop);
	hook_register(standby_ended, follow_routes);
}

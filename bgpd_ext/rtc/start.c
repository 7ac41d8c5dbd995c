// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts RT Constraint, and tells its parts of the changes that concern them. */
#include <zebra.h>

#include "lib/module_hooks.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_packet.h"

#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/rtc/constrained_peers.h"
#include "bgpd_ext/rtc/constrained_routes.h"
#include "bgpd_ext/rtc/default.h"
#include "bgpd_ext/rtc/dropped_routes.h"
#include "bgpd_ext/rtc/membership_family.h"
#include "bgpd_ext/rtc/originate.h"
#include "bgpd_ext/rtc/proxy.h"
#include "bgpd_ext/rtc/route_target_lists.h"
#include "bgpd_ext/rtc/start.h"
#include "bgpd_ext/rtc/static.h"

static int instance_changed(struct bgp *bgp)
{
	originate_soon();
	return 0;
}

static int code_points_moved(const struct code_points *before)
{
	originate_soon();
	return 0;
}

static int negotiation_changed(struct peer *peer, enum family_id family)
{
	bool memberships = scope_carries_memberships(family);
	const struct ext_peer_af *paf = ext_peer_af_find(peer, family);

	if (family == FAMILY_RT_CONSTRAINT && paf && !paf->is_proxy)
		proxy_review(peer);
	default_review_peer(peer);
	/* Before End-of-RIB. A new confederation identifier, too, shows only by its resets. */
	if (memberships && family_negotiated(peer, family)) {
		originate_now(peer->bgp);
		default_review_now(peer);
	}
	if (memberships)
		constrained_routes_resend(peer);
	update_groups_move_everywhere(peer);
	return 0;
}

/* A dynamic capability can add or remove one of bgpd's families. */
static int message_passed(struct peer *peer, uint8_t type, bgp_size_t size, struct stream *s)
{
	if (type == BGP_MSG_CAPABILITY)
		default_review_peer(peer);
	return 0;
}

static int setting_changed(struct peer *peer, enum neighbor_setting setting, scope_t scope)
{
	if (setting == SETTING_PROXY)
		proxy_targets_changed(peer);
	default_review_peer(peer);
	return 0;
}

static int config_changed(const struct bgp_config_change *change)
{
	if (change->item == BGP_CHANGED_IMPORTS)
		originate_soon();
	else if (change->item == BGP_CHANGED_ROUTE_MAP)
		default_review_instance(change->bgp);
	else if (change->item == BGP_CHANGED_PEER_POLICY)
		default_review_peer(change->peer);
	else if (change->item == BGP_CHANGED_PEER_AF_FLAGS)
		membership_family_flags_changing(change->peer, change->flags);
	return 0;
}

void rtc_peer_changed(struct peer *peer)
{
	proxy_review(peer);
	default_review_peer(peer);
	if (!peer_established(peer->connection))
		dropped_routes_free(peer);
}

void rtc_instance_deleted(struct bgp *bgp)
{
	default_free(bgp);
	static_memberships_free(bgp);
	originate_forget_causes(bgp);
	originate_soon();
}

void rtc_stop(void)
{
	originate_stop();
	route_target_lists_stop();
}

void rtc_start(void)
{
	membership_family_register();
	constrained_peers_start();
	dropped_routes_start();
	hook_register(bgp_config_changed, config_changed);
	hook_register(bgp_instance_state, instance_changed);
	hook_register(code_points_changed, code_points_moved);
	hook_register(family_negotiation_changed, negotiation_changed);
	hook_register(neighbor_setting_changed, setting_changed);
	hook_register(bgp_packet_dump, message_passed);
	hook_register(bgp_packet_send, message_passed);
}

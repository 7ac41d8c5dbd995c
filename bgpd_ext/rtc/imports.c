// SPDX-License-Identifier: GPL-2.0-or-later
/* Has memberships follow bgpd's imports and sessions, and spares the refreshes they replace. */
#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/module_hooks.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_fsm.h"
#include "bgpd/bgp_packet.h"

#include "bgpd_ext/bitmask_rt/vrf.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/end_of_rib.h"
#include "bgpd_ext/host/release.h"
#include "bgpd_ext/rtc/default.h"
#include "bgpd_ext/rtc/originate.h"
#include "bgpd_ext/rtc/start.h"
#include "bgpd_ext/rtc/static.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, LOSS, "Dropped VPN routes");

#define ZEBRA_SECONDS 5

PREDECL_RBTREE_UNIQ(losses);

/* The peer believes that we hold routes that "no bgp retain route-target all" has dropped. */
struct loss {
	struct losses_item item;
	const struct peer *peer;
	afi_t afi;
};

static int loss_compare(const struct loss *a, const struct loss *b)
{
	return a->peer == b->peer ? numcmp(a->afi, b->afi)
				  : numcmp((uintptr_t)a->peer, (uintptr_t)b->peer);
}

DECLARE_RBTREE_UNIQ(losses, struct loss, item, loss_compare);

static struct losses_head losses = INIT_RBTREE_UNIQ(losses);

static int route_dropped(struct peer *peer, afi_t afi)
{
	struct loss key = { .peer = peer, .afi = afi }, *loss;

	if (peer_established(peer->connection) && !losses_find(&losses, &key)) {
		loss = XCALLOC(MTYPE_LOSS, sizeof(*loss));
		*loss = key;
		losses_add(&losses, loss);
	}
	return 0;
}

/* Returns whether there was one. */
static bool loss_forget(const struct peer *peer, afi_t afi)
{
	struct loss key = { .peer = peer, .afi = afi }, *loss = losses_find(&losses, &key);

	if (!loss)
		return false;
	losses_del(&losses, loss);
	XFREE(MTYPE_LOSS, loss);
	return true;
}

/* A neighbor with RT Constraint answers the new membership, unless it sent the routes before. */
static int routes_needed(struct bgp *bgp, afi_t afi, safi_t safi)
{
	struct listnode *node;
	struct peer *peer;

	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
		if (loss_forget(peer, afi) || !family_negotiated(peer, FAMILY_RT_CONSTRAINT))
			peer_clear_soft(peer, afi, safi, BGP_CLEAR_SOFT_IN);
	return true;
}

static int imports_changed(void)
{
	memberships_review();
	return 0;
}

static int instance_changed(struct bgp *bgp)
{
	return imports_changed();
}

void rtc_instance_deleted(struct bgp *bgp)
{
	static_lists_forget(bgp);
	imports_changed();
}

static int code_points_moved(const struct code_points *before)
{
	return imports_changed();
}

void rtc_peer_changed(struct peer *peer)
{
	if (peer_established(peer->connection))
		default_memberships_review();
}

static int session_ended(struct peer *peer)
{
	loss_forget(peer, AFI_IP);
	loss_forget(peer, AFI_IP6);
	default_memberships_review();
	return 0;
}

static int negotiation_changed(struct peer *peer, enum family_id family)
{
	/* Before End-of-RIB; and a new confederation identifier shows only by its resets. */
	if (families[family]->memberships && family_negotiated(peer, family))
		memberships_review_now(peer->bgp);
	default_memberships_review();
	return 0;
}

/* A dynamic capability can add or remove one of bgpd's families. */
static int message_passed(struct peer *peer, uint8_t type, bgp_size_t size, struct stream *s)
{
	if (type == BGP_MSG_CAPABILITY)
		default_memberships_review();
	return 0;
}

static int setting_changed(struct peer *peer, enum neighbor_setting setting, scope_t scope)
{
	default_memberships_review();
	return 0;
}

static int config_changed(const struct bgp_config_change *change)
{
	if (change->item == BGP_CHANGED_IMPORTS)
		memberships_review();
	else if (change->item == BGP_CHANGED_ROUTE_MAP || change->item == BGP_CHANGED_PEER_POLICY)
		default_memberships_review();
	return 0;
}

/* zebra tells of the VNIs and Ethernet Segments once bgpd has reached it. */
static int are_unsettled(struct bgp *bgp)
{
	return memberships_pending() || default_memberships_pending() ||
	       (bgp == bgp_get_evpn() && bgp->advertise_all_vni &&
		!bgp_option_check(BGP_OPT_NO_ZEBRA) &&
		(!zebra_is_connected() || monotime(NULL) - bm->start_time < ZEBRA_SECONDS));
}

void rtc_stop(void)
{
	memberships_stop();
	default_memberships_stop();
}

void imports_start(void)
{
	hook_register(bgp_config_changed, config_changed);
	hook_register(bitmask_imports_changed, instance_changed);
	hook_register(bgp_instance_state, instance_changed);
	hook_register(code_points_changed, code_points_moved);
	hook_register(peer_backward_transition, session_ended);
	hook_register(family_negotiation_changed, negotiation_changed);
	hook_register(neighbor_setting_changed, setting_changed);
	hook_register(bgp_vpn_route_dropped, route_dropped);
	hook_register(bgp_vpn_routes_needed, routes_needed);
	hook_register(own_memberships_unsettled, are_unsettled);
	hook_register(bgp_packet_dump, message_passed);
	hook_register(bgp_packet_send, message_passed);
}

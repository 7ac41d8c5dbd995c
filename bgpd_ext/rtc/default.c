// SPDX-License-Identifier: GPL-2.0-or-later
/* Decides which neighbors are sent the default membership as our own. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/rtc/default.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/targets/rewriting.h"

/* bgpd does not tell when it gives up on a restarting neighbor. */
#define RESTART_CHECK_SECONDS 2

static struct event *review, *restart_check;

/* One family that carries routes, ours or bgpd's, on one session. */
struct role {
	bool negotiated;
	bool unconstrained; /* any route may be for it */
	bool rewrites_in;   /* any route of its own may be for us */
	bool relayed;	    /* an eBGP neighbor or a client: routes pass between it and any other */
	bool filters;	    /* we expect it to send only what our memberships ask for */
};

/* The routes stay for such a neighbor, or its End-of-RIB could be sent before they are back. */
static bool restarts_unconstrained(const struct peer *peer, afi_t afi, safi_t safi)
{
	const struct ext_peer_af *paf;

	if (!CHECK_FLAG(peer->sflags, PEER_STATUS_NSF_WAIT) || !peer->nsf[afi][safi])
		return false;
	paf = ext_peer_af_find(peer, FAMILY_RT_CONSTRAINT);
	return !paf || !(paf->up_since || paf->is_proxy) ||
	       !neighbor_setting(peer, SETTING_RT_CONSTRAINT, scope_of(afi, safi));
}

static struct role role_of(const struct peer *peer, scope_t scope)
{
	struct role role = { .relayed = peer->sort != BGP_PEER_IBGP };

	if (scope < FAMILY_COUNT) {
		role.negotiated = families[scope]->constrained &&
				  neighbor_setting(peer, SETTING_ACTIVATE, scope) &&
				  family_negotiated(peer, scope);
		role.filters = true;
		role.relayed |= role.negotiated &&
				neighbor_setting(peer, SETTING_REFLECTOR_CLIENT, scope);
	} else {
		afi_t afi = scope_afi(scope);
		safi_t safi = scope_safi(scope);

		role.negotiated = peer_established(peer->connection)
					  ? peer->afc_nego[afi][safi]
					  : restarts_unconstrained(peer, afi, safi);
		role.filters = safi == SAFI_MPLS_VPN || safi == SAFI_EVPN;
		role.relayed |= !!CHECK_FLAG(peer->af_flags[afi][safi], PEER_FLAG_REFLECTOR_CLIENT);
	}
	if (!role.negotiated)
		return (struct role){};
	role.unconstrained = !constraint_applies(peer, scope);
	role.filters |= !role.unconstrained;
	if (scope >= FAMILY_COUNT && role.filters) {
		role.unconstrained |= rewrites_outbound(peer, scope_afi(scope), scope_safi(scope));
		role.rewrites_in = rewrites_inbound(peer, scope_afi(scope), scope_safi(scope));
	}
	return role;
}

/* The neighbors that are sent every route of a family. */
struct demand {
	size_t all, relayed;
};

static bool needs_every_route(const struct peer *from, const struct demand demand[])
{
	bool passes_on = !neighbor_setting(from, SETTING_LOCAL_ONLY, FAMILY_RT_CONSTRAINT);

	for (scope_t scope = 0; scope < SCOPE_NEIGHBOR; scope++) {
		struct role role = role_of(from, scope);
		size_t others = role.relayed ? demand[scope].all - role.unconstrained
					     : demand[scope].relayed;

		if (role.rewrites_in || (role.filters && others && passes_on))
			return true;
	}
	return false;
}

static bool configured(const struct peer *peer, enum family_id family)
{
	return neighbor_setting(peer, SETTING_DEFAULT_ORIGINATE, family);
}

/* Returns whether the result rests on a neighbor that is restarting. */
static bool review_instance(const struct bgp *bgp)
{
	bool restarting = false, offered = false;
	struct demand demand[SCOPE_NEIGHBOR] = {};
	struct listnode *node;
	struct peer *peer;

	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer)) {
		for (scope_t scope = 0; scope < SCOPE_NEIGHBOR; scope++) {
			struct role role = role_of(peer, scope);

			demand[scope].all += role.unconstrained;
			demand[scope].relayed += role.unconstrained && role.relayed;
			restarting |= role.unconstrained && !peer_established(peer->connection);
		}
	}
	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer)) {
		bool needed = family_negotiated(peer, FAMILY_RT_CONSTRAINT) &&
			      needs_every_route(peer, demand);

		offered |= needed;
		family_offer_default(peer, FAMILY_RT_CONSTRAINT,
				     needed || configured(peer, FAMILY_RT_CONSTRAINT));
		family_offer_default(peer, FAMILY_BITMASK_CONSTRAINT,
				     configured(peer, FAMILY_BITMASK_CONSTRAINT));
	}
	return restarting && offered;
}

static void review_all(struct event *event)
{
	struct listnode *node;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp))
		if (review_instance(bgp))
			event_add_timer(bm->master, review_all, NULL, RESTART_CHECK_SECONDS,
					&restart_check);
}

void default_memberships_review(void)
{
	event_add_event(bm->master, review_all, NULL, 0, &review);
}

bool default_memberships_pending(void)
{
	return review;
}

static bool is_asked_for(const struct peer *cause, struct role role, scope_t scope,
			 const struct peer *asked)
{
	struct listnode *node;
	struct peer *peer;

	for (ALL_LIST_ELEMENTS_RO(cause->bgp->peer, node, peer)) {
		struct role source;

		if (peer == cause || (asked && peer != asked) ||
		    !family_negotiated(peer, FAMILY_RT_CONSTRAINT) ||
		    neighbor_setting(peer, SETTING_LOCAL_ONLY, FAMILY_RT_CONSTRAINT))
			continue;
		source = role_of(peer, scope);
		if (source.filters && (source.relayed || role.relayed))
			return true;
	}
	return false;
}

void default_causes_visit(const struct bgp *bgp, const struct peer *asked, cause_visitor *visit,
			  void *arg)
{
	struct listnode *node;
	struct peer *peer;

	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer)) {
		for (scope_t scope = 0; scope < SCOPE_NEIGHBOR; scope++) {
			struct role role = role_of(peer, scope);

			if (role.unconstrained && is_asked_for(peer, role, scope, asked))
				visit(peer, scope,
				      constraint_applies(peer, scope)
					      ? "has an outbound route-map that can change targets"
					      : "is sent every route, without RT Constraint",
				      arg);
			if (role.rewrites_in && (!asked || peer == asked) &&
			    family_negotiated(peer, FAMILY_RT_CONSTRAINT))
				visit(peer, scope,
				      "has an inbound route-map that can change targets", arg);
		}
	}
}

void default_memberships_stop(void)
{
	event_cancel(&review);
	event_cancel(&restart_check);
}

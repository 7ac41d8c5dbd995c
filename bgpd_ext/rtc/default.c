// SPDX-License-Identifier: GPL-2.0-or-later
/* Decides which neighbors are sent the default membership as our own. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/rtc/default.h"
#include "bgpd_ext/rtc/membership_family.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/targets/rewriting.h"
#include "bgpd_ext/wire/memory.h"

/* bgpd does not tell when it gives up on a restarting neighbor. */
#define RESTART_CHECK_SECONDS 2

DEFINE_MTYPE_STATIC(EXT, DEFAULT_MEMBERSHIP, "Default membership state");

PREDECL_DLIST(default_peers);

/* The record of a neighbor that is up or restarting, or has been. */
struct default_peer {
	struct default_peers_item item;
	struct default_peers_head *queue; /* the one that it is in, or NULL */
	struct peer *peer;
	/* What the neighbor adds to the demand. */
	bool unconstrained[SCOPE_NEIGHBOR], relayed[SCOPE_NEIGHBOR];
	struct event *restart_check;
};

DECLARE_DLIST(default_peers, struct default_peer, item);

struct default_demand {
	struct bgp *bgp;
	struct job job;
	/* No offer changes while a count is pending, or the default membership could flap. */
	struct default_peers_head to_count, to_offer;
	bool count_all, offer_all;
	/* For each family: the unconstrained neighbors, and the relayed ones among them. */
	size_t all[SCOPE_NEIGHBOR], relayed[SCOPE_NEIGHBOR];
};

/* A neighbor's part in one family that carries routes, ours or bgpd's. */
struct role {
	bool unconstrained; /* the neighbor may be sent any route */
	bool rewrites_in;   /* any route from the neighbor may become one that we import */
	bool relayed;	    /* eBGP or a client: routes pass to and from any other neighbor */
	bool filters;	    /* the neighbor should send only what our memberships ask for */
};

/* We keep asking for the routes of such a neighbor, or its End-of-RIB could precede them. */
static bool restarts_unconstrained(const struct peer *peer, afi_t afi, safi_t safi)
{
	const struct ext_peer_af *paf;

	if (!CHECK_FLAG(peer->sflags, PEER_STATUS_NSF_WAIT) || !peer->nsf[afi][safi])
		return false;
	paf = ext_peer_af_find(peer, FAMILY_RT_CONSTRAINT);
	return !paf || !(paf->up_since || paf->is_proxy) ||
	       !neighbor_setting(peer, SETTING_RT_CONSTRAINT, scope_of(afi, safi));
}

static bool is_negotiated(const struct peer *peer, scope_t scope)
{
	if (scope < FAMILY_COUNT)
		return scope_carries_vpn_routes(scope) &&
		       neighbor_setting(peer, SETTING_ACTIVATE, scope) &&
		       family_negotiated(peer, scope);
	if (peer_established(peer->connection))
		return peer->afc_nego[scope_afi(scope)][scope_safi(scope)];
	return restarts_unconstrained(peer, scope_afi(scope), scope_safi(scope));
}

static struct role bitmask_role_of(const struct peer *peer)
{
	const struct ext_peer_af *bitmasks = ext_peer_af_find(peer, FAMILY_BITMASK_CONSTRAINT);
	bool asks = bitmasks && bitmasks->in->accepted;

	return (struct role){
		.unconstrained = asks,
		.filters = !bitmasks || !bitmasks->up,
		.relayed = peer->sort != BGP_PEER_IBGP ||
			   membership_family_is_client(peer, asks ? FAMILY_BITMASK_CONSTRAINT
								  : FAMILY_RT_CONSTRAINT),
	};
}

static bool needs_it_for_own_bitmasks(const struct peer *from)
{
	const struct ext_table *table = ext_table_find(from->bgp, FAMILY_BITMASK_CONSTRAINT);

	return table && table->own.accepted && bitmask_role_of(from).filters;
}

static struct role role_of(const struct peer *peer, scope_t scope)
{
	struct role role = {};

	if (scope == FAMILY_BITMASK_CONSTRAINT)
		return bitmask_role_of(peer);
	if (!is_negotiated(peer, scope))
		return role;
	role.relayed = peer->sort != BGP_PEER_IBGP || membership_family_is_client(peer, scope);
	role.unconstrained = !constraint_applies(peer, scope);
	/* Once the family is negotiated, the neighbor may filter even if we do not filter yet. */
	role.filters = scope_carries_vpn_routes(scope) || !role.unconstrained ||
		       (family_negotiated(peer, FAMILY_RT_CONSTRAINT) &&
			neighbor_setting(peer, SETTING_RT_CONSTRAINT, scope));
	if (scope >= FAMILY_COUNT && role.filters) {
		role.unconstrained |= rewriting_outbound(peer, scope_afi(scope), scope_safi(scope));
		role.rewrites_in = rewriting_inbound(peer, scope_afi(scope), scope_safi(scope));
	}
	return role;
}

static bool needs_every_route(const struct peer *from, const struct default_demand *demand)
{
	bool passes_on = !neighbor_setting(from, SETTING_LOCAL_ONLY, FAMILY_RT_CONSTRAINT);

	for (scope_t scope = 0; scope < SCOPE_NEIGHBOR; scope++) {
		struct role role = role_of(from, scope);
		size_t others = role.relayed ? demand->all[scope] - role.unconstrained
					     : demand->relayed[scope];

		if (role.rewrites_in || (role.filters && others && passes_on))
			return true;
	}
	return needs_it_for_own_bitmasks(from);
}

static void offer(struct peer *peer, const struct default_demand *demand)
{
	for (enum family_id family = 0; family < FAMILY_COUNT; family++)
		if (scope_carries_memberships(family) && family_negotiated(peer, family))
			membership_family_offer_default(
				peer, family,
				neighbor_setting(peer, SETTING_DEFAULT_ORIGINATE, family) ||
					(family == FAMILY_RT_CONSTRAINT &&
					 needs_every_route(peer, demand)));
}

/* needs_every_route() tells apart only none, one and more. */
static void add_to_count(struct default_demand *demand, size_t *count, bool *counted, bool counts)
{
	size_t before = *count;

	*count += (size_t)counts - *counted;
	*counted = counts;
	demand->offer_all |= MIN(before, 2U) != MIN(*count, 2U);
}

static void restart_check(struct event *event)
{
	default_review_peer(EVENT_ARG(event));
}

static void count_peer(struct default_demand *demand, struct default_peer *record, bool leaves)
{
	struct peer *peer = record->peer;

	event_cancel(&record->restart_check);
	for (scope_t scope = 0; scope < SCOPE_NEIGHBOR; scope++) {
		struct role role = leaves ? (struct role){} : role_of(peer, scope);

		add_to_count(demand, &demand->all[scope], &record->unconstrained[scope],
			     role.unconstrained);
		add_to_count(demand, &demand->relayed[scope], &record->relayed[scope],
			     role.unconstrained && role.relayed);
		if (role.unconstrained && !peer_established(peer->connection) &&
		    (scope_carries_vpn_routes(scope) ||
		     neighbor_setting(peer, SETTING_RT_CONSTRAINT, scope)))
			event_add_timer(bm->master, restart_check, peer, RESTART_CHECK_SECONDS,
					&record->restart_check);
	}
}

static void move_to(struct default_peer *record, struct default_peers_head *queue)
{
	if (record->queue)
		default_peers_del(record->queue, record);
	record->queue = queue;
	if (queue)
		default_peers_add_tail(queue, record);
}

/* Returns false for a neighbor that cannot matter. */
static bool enqueue(struct peer *peer, struct default_peers_head *queue)
{
	struct default_peer *record = EXT_PEER_PART(peer, default_peer);

	if (!record) {
		if (!peer_established(peer->connection) &&
		    !CHECK_FLAG(peer->sflags, PEER_STATUS_NSF_WAIT))
			return false;
		record = XCALLOC(MTYPE_DEFAULT_MEMBERSHIP, sizeof(*record));
		record->peer = peer;
		ext_peer_of(peer)->default_peer = record;
	}
	move_to(record, queue);
	return true;
}

static void enqueue_all(struct default_demand *demand, struct default_peers_head *queue)
{
	struct listnode *node;
	struct peer *peer;

	for (ALL_LIST_ELEMENTS_RO(demand->bgp->peer, node, peer))
		if (peer->connection->status != Deleted)
			enqueue(peer, queue);
}

static bool review_step(struct job *job, const struct slice *slice)
{
	struct default_demand *demand = container_of(job, struct default_demand, job);
	struct default_peer *record;

	do {
		if (demand->count_all) {
			demand->count_all = false;
			enqueue_all(demand, &demand->to_count);
		} else if ((record = default_peers_first(&demand->to_count))) {
			count_peer(demand, record, false);
			move_to(record, &demand->to_offer);
		} else if (demand->offer_all) {
			demand->offer_all = false;
			enqueue_all(demand, &demand->to_offer);
		} else if ((record = default_peers_first(&demand->to_offer))) {
			move_to(record, NULL);
			offer(record->peer, demand);
		} else {
			return true;
		}
	} while (!slice_is_over(slice));
	return false;
}

DEFINE_JOB_TYPE(ext_review_default_memberships, .step = review_step);

static void schedule(struct default_demand *demand)
{
	job_schedule(&demand->job, &ext_review_default_memberships,
		     &ext_instance_of(demand->bgp)->jobs);
}

static void forget_peer(struct default_demand *demand, const struct peer *peer)
{
	struct default_peer *record = EXT_PEER_PART(peer, default_peer);

	if (!record)
		return;
	count_peer(demand, record, true);
	move_to(record, NULL);
	XFREE(MTYPE_DEFAULT_MEMBERSHIP, ext_peer_find(peer)->default_peer);
}

void default_review_instance(struct bgp *bgp)
{
	struct default_demand *demand = EXT_INSTANCE_PART(bgp, default_demand);

	if (!demand)
		return;
	demand->count_all = true;
	schedule(demand);
}

void default_review_peer(struct peer *peer)
{
	struct default_demand *demand = EXT_INSTANCE_PART(peer->bgp, default_demand);

	if (!demand)
		return;
	if (peer->connection->status == Deleted)
		forget_peer(demand, peer);
	else if (CHECK_FLAG(peer->sflags, PEER_STATUS_GROUP))
		demand->count_all = true;
	else if (!enqueue(peer, &demand->to_count))
		return;
	schedule(demand);
}

void default_bitmasks_changed(const struct adj_in *source)
{
	if (source->accepted > 1)
		return;
	if (source->paf)
		default_review_peer(source->peer);
	else if (!source->peer)
		default_review_instance(source->table->bgp);
}

void default_review_now(struct peer *peer)
{
	struct ext_instance *instance = ext_instance_of(peer->bgp);
	struct default_demand *demand = instance->default_demand;

	if (!demand) {
		demand = XCALLOC(MTYPE_DEFAULT_MEMBERSHIP, sizeof(*demand));
		demand->bgp = peer->bgp;
		demand->count_all = true;
		default_peers_init(&demand->to_count);
		default_peers_init(&demand->to_offer);
		instance->default_demand = demand;
	}
	default_review_peer(peer);
	job_finish(&demand->job);
}

bool default_is_pending(const struct bgp *bgp)
{
	const struct default_demand *demand = EXT_INSTANCE_PART(bgp, default_demand);

	return demand && job_is_pending(&demand->job);
}

void default_free(struct bgp *bgp)
{
	struct default_demand *demand = EXT_INSTANCE_PART(bgp, default_demand);
	struct listnode *node;
	struct peer *peer;

	if (!demand)
		return;
	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
		forget_peer(demand, peer);
	job_cancel(&demand->job);
	XFREE(MTYPE_DEFAULT_MEMBERSHIP, ext_instance_of(bgp)->default_demand);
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

static const char *why_unconstrained(const struct peer *peer, scope_t scope)
{
	if (scope == FAMILY_BITMASK_CONSTRAINT)
		return "asks for a Bitmask Route Target, and another has no bitmask-constraint";
	return constraint_applies(peer, scope) ? "has an outbound route-map that can change targets"
					       : "is sent every route, without RT Constraint";
}

void default_causes_visit(const struct bgp *bgp, const struct peer *asked, cause_visitor *visit,
			  void *arg)
{
	struct listnode *node;
	struct peer *peer;

	for (int i = 0; i < OWN_DEFAULT_CAUSES; i++)
		if (EXT_INSTANCE_PART(bgp, own_default_causes[i]))
			visit(NULL, scope_of(AFI_L2VPN, SAFI_EVPN),
			      EXT_INSTANCE_PART(bgp, own_default_causes[i]), arg);
	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer)) {
		bool is_asked = (!asked || peer == asked) &&
				family_negotiated(peer, FAMILY_RT_CONSTRAINT);

		if (is_asked &&
		    neighbor_setting(peer, SETTING_DEFAULT_ORIGINATE, FAMILY_RT_CONSTRAINT))
			visit(peer, FAMILY_RT_CONSTRAINT, "has \"default-originate\"", arg);
		if (is_asked && needs_it_for_own_bitmasks(peer))
			visit(peer, FAMILY_BITMASK_CONSTRAINT,
			      "has no bitmask-constraint, and this router asks for a Bitmask Route Target",
			      arg);
		for (scope_t scope = 0; scope < SCOPE_NEIGHBOR; scope++) {
			struct role role = role_of(peer, scope);

			if (role.unconstrained && is_asked_for(peer, role, scope, asked))
				visit(peer, scope, why_unconstrained(peer, scope), arg);
			if (role.rewrites_in && is_asked)
				visit(peer, scope,
				      "has an inbound route-map that can change targets", arg);
		}
	}
}

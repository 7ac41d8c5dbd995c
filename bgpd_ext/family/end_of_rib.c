// SPDX-License-Identifier: GPL-2.0-or-later
/* Holds End-of-RIB back while it would make a neighbor drop routes that are about to return. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/end_of_rib.h"
#include "bgpd_ext/family/output.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/targets/constraint.h"

/* RFC 4684 §6 allows 60, and our clock counts whole seconds. */
#define MEMBERSHIP_SECONDS 59
/* For neighbors whose End-of-RIB may never come, or may be waiting for ours. */
#define SETTLE_SECONDS 5

/* A neighbor that is to send us routes of the family, and has not finished. */
static bool unfinished(const struct peer *peer, enum family_id family)
{
	if (!CHECK_FLAG(peer->flags, PEER_FLAG_CONFIG_NODE) ||
	    CHECK_FLAG(peer->flags, PEER_FLAG_SHUTDOWN) ||
	    !neighbor_setting(peer, SETTING_ACTIVATE, family) ||
	    neighbor_setting(peer, SETTING_SEND_ONLY, family))
		return false;
	if (!peer_established(peer->connection))
		return true;
	return family_negotiated(peer, family) && !family_end_of_rib_received(peer, family);
}

/* RFC 4724 §4.1 */
static bool worth_waiting_for(const struct peer *peer, enum family_id family, time_t first_session)
{
	const struct ext_peer_af *paf = ext_peer_af_find(peer, family);
	time_t now = monotime(NULL);

	if (!paf || !paf->up)
		return bgp_gr_is_forwarding_preserved(peer->bgp) ||
		       now - first_session < SETTLE_SECONDS;
	if (CHECK_FLAG(peer->cap, PEER_CAP_RESTART_RCV) &&
	    !CHECK_FLAG(peer->cap, PEER_CAP_GRACEFUL_RESTART_R_BIT_RCV))
		return true;
	return now - paf->up_since < SETTLE_SECONDS;
}

/* What it may send, or what it does not filter, adds to the routes of the family that we have. */
static bool bears_on(const struct peer *peer, enum family_id family)
{
	if (CHECK_FLAG(peer->flags, PEER_FLAG_SHUTDOWN))
		return false;
	if (neighbor_setting(peer, SETTING_ACTIVATE, family))
		return !neighbor_setting(peer, SETTING_SEND_ONLY, family);
	for (scope_t scope = 0; family == FAMILY_RT_CONSTRAINT && scope < SCOPE_NEIGHBOR; scope++)
		if (constraint_is_configured(peer, scope))
			return true;
	return false;
}

static bool is_awaited(const struct peer *peer, const struct ext_peer_af *to)
{
	if (scope_carries_memberships(to->family) && !peer_established(peer->connection))
		return CHECK_FLAG(peer->flags, PEER_FLAG_CONFIG_NODE) && bears_on(peer, to->family);
	return unfinished(peer, to->family) && output_passes(peer, to);
}

/* Nobody knows when the last neighbor of a listen range is back. For memberships it counts as down.
 */
static bool awaits_a_range(const struct ext_peer_af *to)
{
	struct bgp *bgp = to->peer->bgp;
	time_t latest = to->table->first_session;
	struct listnode *node, *member_node;
	struct peer_group *group;
	struct peer *member;
	bool listens = false;

	for (ALL_LIST_ELEMENTS_RO(bgp->group, node, group)) {
		if ((list_isempty(group->listen_range[AFI_IP]) &&
		     list_isempty(group->listen_range[AFI_IP6])) ||
		    !bears_on(group->conf, to->family))
			continue;
		listens = true;
		for (ALL_LIST_ELEMENTS_RO(group->peer, member_node, member))
			latest = MAX(latest, member->uptime);
	}
	return listens &&
	       (monotime(NULL) - latest <= SETTLE_SECONDS ||
		(scope_carries_memberships(to->family) && bgp_gr_is_forwarding_preserved(bgp)));
}

/* bgpd starts its timer before it has read "restart-time". */
static bool is_restarting(const struct ext_peer_af *to)
{
	const struct bgp *bgp = to->peer->bgp;

	return bgp->t_startup && monotime(NULL) - to->table->first_session < bgp->restart_time &&
	       CHECK_FLAG(to->peer->flags, PEER_FLAG_GRACEFUL_RESTART) &&
	       CHECK_FLAG(to->peer->cap, PEER_CAP_RESTART_RCV);
}

/* We have restarted, and the neighbor may hold routes of ours that we have yet to learn again. */
static bool relearning(const struct ext_peer_af *to)
{
	const struct bgp *bgp = to->peer->bgp;
	struct listnode *node;
	struct peer *peer;

	if (to->own_routes_only)
		return false;
	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
		if (is_awaited(peer, to) &&
		    worth_waiting_for(peer, to->family, to->table->first_session))
			return true;
	return awaits_a_range(to);
}

static bool awaiting_memberships(const struct ext_peer_af *paf)
{
	if (!scope_carries_vpn_routes(paf->family) || !constraint_applies(paf->peer, paf->family))
		return false;
	return unfinished(paf->peer, FAMILY_RT_CONSTRAINT) ||
	       unfinished(paf->peer, FAMILY_BITMASK_CONSTRAINT);
}

time_t end_of_rib_delay(const struct ext_peer_af *paf)
{
	time_t left = paf->up_since + MEMBERSHIP_SECONDS - monotime(NULL);

	if (is_restarting(paf) && relearning(paf))
		return SETTLE_SECONDS;
	if (is_restarting(paf) && families[paf->family]->is_unsettled &&
	    families[paf->family]->is_unsettled(paf->peer->bgp))
		return 1;
	return left > 0 && awaiting_memberships(paf) ? left : 0;
}

/* A neighbor that is down is waited for only until another one has sent its policies. */
bool end_of_rib_awaited(const struct bgp *bgp, enum family_id family)
{
	bool missing = false, heard = false;
	struct listnode *node;
	struct peer *peer;

	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer)) {
		heard |= family_end_of_rib_received(peer, family);
		if (!unfinished(peer, family))
			continue;
		if (peer_established(peer->connection))
			return true;
		missing = true;
	}
	return missing && !heard;
}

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
	const struct link *link = link_find(peer, family);
	time_t now = monotime(NULL);

	if (!link || !link->up)
		return bgp_gr_is_forwarding_preserved(peer->bgp) ||
		       now - first_session < SETTLE_SECONDS;
	if (CHECK_FLAG(peer->cap, PEER_CAP_RESTART_RCV) &&
	    !CHECK_FLAG(peer->cap, PEER_CAP_GRACEFUL_RESTART_R_BIT_RCV))
		return true;
	return now - link->up_since < SETTLE_SECONDS;
}

/* We have restarted, and the neighbor may hold routes of ours that we have yet to learn again. */
static bool relearning(const struct link *to)
{
	const struct bgp *bgp = to->peer->bgp;
	struct listnode *node;
	struct peer *peer;

	if (!bgp->t_startup || !CHECK_FLAG(to->peer->flags, PEER_FLAG_GRACEFUL_RESTART) ||
	    !CHECK_FLAG(to->peer->cap, PEER_CAP_RESTART_RCV))
		return false;
	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
		if (unfinished(peer, to->family) && output_passes(peer, to->peer, to->family) &&
		    worth_waiting_for(peer, to->family, to->table->first_session))
			return true;
	return false;
}

static bool awaiting_memberships(const struct link *link)
{
	if (!families[link->family]->constrained || !constraint_applies(link->peer, link->family))
		return false;
	return unfinished(link->peer, FAMILY_RT_CONSTRAINT) ||
	       unfinished(link->peer, FAMILY_BITMASK_CONSTRAINT);
}

time_t end_of_rib_delay(const struct link *link)
{
	time_t left = link->up_since + MEMBERSHIP_SECONDS - monotime(NULL);

	if (relearning(link))
		return SETTLE_SECONDS;
	return left > 0 && awaiting_memberships(link) ? left : 0;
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

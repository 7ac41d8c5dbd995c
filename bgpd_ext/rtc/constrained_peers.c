// SPDX-License-Identifier: GPL-2.0-or-later
/* Acts on a peer's memberships in bgpd's families, and holds back their End-of-RIB meanwhile. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/export/session.h"
#include "bgpd_ext/export/subgroup_walk.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/family/readiness.h"
#include "bgpd_ext/rtc/constrained_peers.h"
#include "bgpd_ext/targets/constraint.h"

static bool is_constrained(const struct peer_af *member)
{
	return member && member->subgroup &&
	       (subgroup_traits(member->subgroup) & TRAIT_CONSTRAINED);
}

unsigned int constrained_peers_filter_changed(struct peer *peer)
{
	unsigned int families = 0;

	for (int i = BGP_AF_START; i < BGP_AF_MAX; i++) {
		struct peer_af *member = peer->peer_af_array[i];

		if (!is_constrained(member))
			continue;
		update_groups_move_alone(member);
		if (!update_groups_try_coalesce(member, constraint_wants_all(peer)))
			families |= 1U << i;
	}
	return families;
}

void constrained_peers_walk(struct peer *peer, unsigned int families, enum family_id family,
			    struct reader nlri)
{
	for (int i = BGP_AF_START; i < BGP_AF_MAX; i++)
		if (CHECK_FLAG(families, 1U << i))
			subgroup_walk_membership(peer->peer_af_array[i]->subgroup, family, nlri);
}

void constrained_peers_offer_end_of_rib(struct peer *peer)
{
	for (int i = BGP_AF_START; i < BGP_AF_MAX; i++) {
		const struct peer_af *member = peer->peer_af_array[i];

		if (member && member->subgroup &&
		    !CHECK_FLAG(peer->af_sflags[member->afi][member->safi], PEER_STATUS_EOR_SEND))
			subgroup_trigger_write(member->subgroup);
	}
}

time_t constrained_peers_memberships_since(const struct peer *peer, scope_t scope)
{
	time_t since = 0;

	for (enum family_id family = 0; family < FAMILY_COUNT; family++) {
		const struct ext_peer_af *paf = ext_peer_af_find(peer, family);

		if (scope_carries_memberships(family) && paf && paf->up && !paf->rx.end_of_rib)
			since = MAX(since, paf->up_since);
	}
	return since && constraint_applies(peer, scope) ? since : 0;
}

static void give_up_waiting(struct event *event)
{
	constrained_peers_offer_end_of_rib(EVENT_ARG(event));
}

/* A restarting peer would drop the stale routes that it has not yet asked for again. */
static int hold_end_of_rib(struct peer_af *member)
{
	struct peer *peer = member->peer;
	scope_t scope = scope_of(member->afi, member->safi);
	struct readiness_facts facts = { .now = monotime(NULL) };
	struct readiness_recipient to = {
		.name = peer->host,
		.memberships_since = constrained_peers_memberships_since(peer, scope),
	};
	struct readiness readiness = readiness_of(&facts, &to);

	if (readiness.verdict == READY)
		return false;
	event_add_timer(bm->master, give_up_waiting, peer, readiness.until - facts.now,
			&export_session_of(peer)->end_of_rib_deadline);
	return true;
}

void constrained_peers_start(void)
{
	hook_register(bgp_eor_hold, hold_end_of_rib);
}

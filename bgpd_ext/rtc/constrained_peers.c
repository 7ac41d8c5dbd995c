// SPDX-License-Identifier: GPL-2.0-or-later
/* Acts on a peer's memberships in bgpd's families, and holds back their End-of-RIB meanwhile. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/export/delivery.h"
#include "bgpd_ext/export/group_key.h"
#include "bgpd_ext/export/session.h"
#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/family/readiness.h"
#include "bgpd_ext/rtc/constrained_peers.h"
#include "bgpd_ext/targets/constraint.h"

void constrained_peers_follow(struct peer *peer, enum family_id family, struct reader nlri)
{
	struct rt_membership membership = {};
	bool names_targets = family == FAMILY_RT_CONSTRAINT &&
			     read_rt_membership(&nlri, &membership) == FAULT_NONE &&
			     membership.length > RT_MEMBERSHIP_SHORTEST;

	for (int i = BGP_AF_START; i < BGP_AF_MAX; i++)
		if (peer->peer_af_array[i])
			delivery_filter_changed(peer->peer_af_array[i],
						names_targets ? &membership : NULL);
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

static void end_of_rib_may_be_due(struct event *event)
{
	export_session_wake(EVENT_ARG(event));
}

/* Both waits below share the timer, so the earlier deadline must replace a later one. */
static void wake_within(struct peer *peer, unsigned long milliseconds)
{
	struct event **timer = &export_session_of(peer)->end_of_rib_deadline;

	if (*timer && event_timer_remain_msec(*timer) > milliseconds)
		event_cancel(timer);
	event_add_timer_msec(bm->master, end_of_rib_may_be_due, peer, milliseconds, timer);
}

/*
 * A constrained neighbor's routes do not wait for coalesce-time (export/newcomers.h). Its
 * End-of-RIB still does, so that its stale routes last no shorter than they do without RT
 * Constraint.
 */
static bool is_coalescing(struct peer_af *member)
{
	struct export_session *session = export_session_of(member->peer);
	int64_t left = member->peer->bgp->coalesce_time -
		       monotime_since(&session->start, NULL) / 1000;

	if (left <= 0 || !subgroup_is_constrained(member->subgroup))
		return false;
	wake_within(member->peer, left);
	return true;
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

	if (is_coalescing(member))
		return true;
	if (readiness.verdict == READY)
		return false;
	wake_within(peer, 1000 * (readiness.until - facts.now));
	return true;
}

void constrained_peers_start(void)
{
	hook_register(bgp_eor_hold, hold_end_of_rib);
}

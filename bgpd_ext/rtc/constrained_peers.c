// SPDX-License-Identifier: GPL-2.0-or-later
/* Acts on a peer's memberships in bgpd's families, and holds back their End-of-RIB meanwhile. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/export/subgroup_walk.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/family/input.h"
#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/family/routes.h"
#include "bgpd_ext/rtc/start.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/targets/probe.h"
#include "bgpd_ext/export/session.h"
#include "bgpd_ext/wire/membership.h"

/* RFC 4684 §6 */
#define END_OF_RIB_WAIT_SECONDS 60

static bool is_constrained(const struct peer_af *member)
{
	return member && member->subgroup &&
	       (subgroup_traits(member->subgroup) & TRAIT_CONSTRAINED);
}

static int follow_memberships(struct peer *peer, const struct membership_change *list, size_t count)
{
	for (int i = BGP_AF_START; i < BGP_AF_MAX; i++) {
		struct peer_af *member = peer->peer_af_array[i];

		if (!is_constrained(member))
			continue;
		regroup_alone(member);
		if (regroup_try_coalesce(member, constraint_wants_all(peer)))
			continue;
		for (size_t k = 0; k < count; k++)
			subgroup_walk_membership(member->subgroup, list[k].family, list[k].nlri);
	}
	return 0;
}

static const char *fate_of(const struct ext_path *path)
{
	if (path->counts)
		return path->from->is_proxy ? "is configured, by \"proxy route-target\"" : NULL;
	if (path->attributes)
		return "does not count: other eBGP neighbors have better paths, and \"external-paths\" is set";
	return input_admits(path->from, path->dest->nlri)
		       ? "does not count: it has looped"
		       : "does not count: the inbound route-target-list denies it";
}

static int explain_memberships(struct export_probe *probe, struct reader communities)
{
	const struct ext_peer_af *paf = ext_peer_af_find(probe->to, FAMILY_RT_CONSTRAINT);
	char text[RT_MEMBERSHIP_TEXT_SIZE];
	const struct ext_path *path;

	if (!paf)
		return 0;
	frr_each (source_paths_const, &paf->paths, path) {
		struct reader nlri = path->dest->nlri, rest = communities;
		const char *fate = fate_of(path);
		struct rt_membership membership;
		const uint8_t *target = NULL;

		if (fate && !read_rt_membership(&nlri, &membership))
			while ((target = next_route_target(&rest)) &&
			       !rt_membership_match(&membership, target))
				;
		if (target)
			record_step(probe, "rt-constraint", STEP_PASSED,
				    "the neighbor's membership %s %s",
				    rt_membership_text(&membership, text), fate);
	}
	return 0;
}

static int negotiation_changed(struct peer *peer, enum family_id family)
{
	regroup_everywhere(peer);
	return 0;
}

static void offer_end_of_rib(struct peer *peer)
{
	for (int i = BGP_AF_START; i < BGP_AF_MAX; i++) {
		const struct peer_af *member = peer->peer_af_array[i];

		if (member && member->subgroup &&
		    !CHECK_FLAG(peer->af_sflags[member->afi][member->safi], PEER_STATUS_EOR_SEND))
			subgroup_trigger_write(member->subgroup);
	}
}

static void give_up_waiting(struct event *event)
{
	struct export_session *session = EVENT_ARG(event);

	session->end_of_rib_overdue = true;
	offer_end_of_rib(session->peer);
}

static bool awaits(const struct peer *peer, enum family_id family)
{
	return family_negotiated(peer, family) && !family_end_of_rib_received(peer, family);
}

/* A restarting peer would drop the stale routes that it has not yet asked for again. */
static int hold_end_of_rib(struct peer_af *member)
{
	struct peer *peer = member->peer;
	struct export_session *session;

	if (!is_constrained(member))
		return 0;
	session = export_session_of(peer);
	if (session->end_of_rib_overdue)
		return 0;
	if (!awaits(peer, FAMILY_RT_CONSTRAINT) && !awaits(peer, FAMILY_BITMASK_CONSTRAINT))
		return 0;
	event_add_timer(bm->master, give_up_waiting, session,
			MAX(END_OF_RIB_WAIT_SECONDS - 1 - (monotime(NULL) - peer->uptime), 0),
			&session->end_of_rib_deadline);
	return 1;
}

static int memberships_complete(struct peer *peer, enum family_id family)
{
	offer_end_of_rib(peer);
	return 0;
}

void constrained_peers_start(void)
{
	hook_register(constraint_altered, follow_memberships);
	hook_register(constraint_explaining, explain_memberships);
	hook_register(family_negotiation_changed, negotiation_changed);
	hook_register(bgp_eor_hold, hold_end_of_rib);
	hook_register(family_end_of_rib, memberships_complete);
}

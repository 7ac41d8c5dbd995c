// SPDX-License-Identifier: GPL-2.0-or-later
/* The module's part of an update group's key. */
#include <zebra.h>

#include "bgpd_ext/containers/borders.h"
#include "bgpd_ext/export/group_key.h"
#include "bgpd_ext/export/member.h"
#include "bgpd_ext/export/session.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/targets/constraint.h"

static unsigned int traits_of(struct peer *peer, afi_t afi, safi_t safi)
{
	const struct peer_af *paf = peer_af_find(peer, afi, safi);
	unsigned int traits = 0;

	if (safi == SAFI_UNICAST && neighbor_setting(peer, SETTING_RPD_EXEMPT, SCOPE_NEIGHBOR))
		traits |= TRAIT_EXEMPT;
	if (neighbor_setting(peer, SETTING_NODE_TARGET_STRIP, SCOPE_NEIGHBOR))
		traits |= TRAIT_STRIP;
	if (neighbor_setting(peer, SETTING_NODE_TARGET_TRANSIT, SCOPE_NEIGHBOR))
		traits |= TRAIT_TRANSIT;
	if (peer->sort != BGP_PEER_IBGP && containers_inside_domain(peer))
		traits |= TRAIT_INSIDE_DOMAIN;
	if (constraint_applies(peer, scope_of(afi, safi)) || (paf && member_of(paf)))
		traits |= TRAIT_CONSTRAINED;
	return traits;
}

uint64_t group_key(struct peer *peer, afi_t afi, safi_t safi)
{
	struct export_session *session = export_session_of(peer);
	unsigned int traits = traits_of(peer, afi, safi);

	if (safi != SAFI_UNICAST || (traits & TRAIT_EXEMPT))
		return traits;
	return (session->policy_signature & ~TRAIT_MASK) | traits;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* The module's part of an update group's key. */
#include <zebra.h>

#include "bgpd_ext/containers/borders.h"
#include "bgpd_ext/export/group_key.h"
#include "bgpd_ext/export/session.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/targets/rewriting.h"

static unsigned int traits_of(const struct peer *peer, afi_t afi, safi_t safi)
{
	scope_t scope = scope_of(afi, safi);
	unsigned int traits = 0;

	if (safi == SAFI_UNICAST && neighbor_setting(peer, SETTING_RPD_EXEMPT, SCOPE_NEIGHBOR))
		traits |= TRAIT_EXEMPT;
	if (neighbor_setting(peer, SETTING_NODE_TARGET_STRIP, SCOPE_NEIGHBOR))
		traits |= TRAIT_STRIP;
	if (neighbor_setting(peer, SETTING_NODE_TARGET_TRANSIT, SCOPE_NEIGHBOR))
		traits |= TRAIT_TRANSIT;
	if (peer->sort != BGP_PEER_IBGP && containers_inside_domain(peer))
		traits |= TRAIT_INSIDE_DOMAIN;
	if (!constraint_applies(peer, scope))
		return traits;

	traits |= TRAIT_CONSTRAINED;
	if (neighbor_setting(peer, SETTING_NO_RT_SEND, scope))
		traits |= TRAIT_NO_RT_SEND;
	if (rewriting_outbound(peer, afi, safi))
		traits |= TRAIT_REWRITES;
	if (constraint_negotiated(peer, FAMILY_BITMASK_CONSTRAINT))
		traits |= TRAIT_BITMASKS;
	return traits;
}

uint64_t group_key(struct peer *peer, afi_t afi, safi_t safi)
{
	struct export_session *session = export_session_of(peer);
	unsigned int traits = traits_of(peer, afi, safi);
	uint64_t digest = 0;

	if (safi == SAFI_UNICAST && !(traits & TRAIT_EXEMPT))
		digest += session->policy_signature;
	if (traits & TRAIT_CONSTRAINED)
		digest += constraint_signature(peer);

	return (digest & ~TRAIT_MASK) | traits;
}

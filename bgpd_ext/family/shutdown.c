// SPDX-License-Identifier: GPL-2.0-or-later
/* Makes the routes of a router or a session that is being drained the least preferred. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_community.h"

#include "bgpd_ext/family/attr.h"
#include "bgpd_ext/family/shutdown.h"

static bool is_drained(const struct peer *peer)
{
	return bgp_in_graceful_shutdown(peer->bgp) ||
	       CHECK_FLAG(peer->flags, PEER_FLAG_GRACEFUL_SHUTDOWN);
}

static bool is_marked(const struct attribute_set *set)
{
	return list_has_u32(set->of[ATTRIBUTE_COMMUNITIES].value, COMMUNITY_GSHUT);
}

static void mark(struct attribute_set *set)
{
	if (is_marked(set))
		return;
	write_rest(&set->scratch, set->of[ATTRIBUTE_COMMUNITIES].value);
	write_u32(&set->scratch, COMMUNITY_GSHUT);
	attribute_put(set, ATTRIBUTE_COMMUNITIES, attribute_scratch_take(set));
}

void shutdown_enter(struct attribute_set *set, const struct peer *from)
{
	if (from->sort != BGP_PEER_EBGP)
		return;
	if (is_drained(from))
		mark(set);
	if (is_marked(set))
		attribute_put_u32(set, ATTRIBUTE_LOCAL_PREF, BGP_GSHUT_LOCAL_PREF);
}

void shutdown_leave(struct attribute_set *set, const struct peer *to, bool is_own)
{
	if (!is_drained(to))
		return;
	if (to->sort == BGP_PEER_EBGP || (is_own && bgp_in_graceful_shutdown(to->bgp)))
		mark(set);
	if (to->sort != BGP_PEER_EBGP)
		attribute_put_u32(set, ATTRIBUTE_LOCAL_PREF, BGP_GSHUT_LOCAL_PREF);
}

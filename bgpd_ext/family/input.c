// SPDX-License-Identifier: GPL-2.0-or-later
/* Loop checks, borders and defaults for a received path. They can be run again at any time. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_community.h"

#include "bgpd_ext/family/border.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/input.h"
#include "bgpd_ext/family/link.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/as_path.h"

uint32_t cluster_id_of(const struct bgp *bgp)
{
	bool configured = CHECK_FLAG(bgp->config, BGP_CONFIG_CLUSTER_ID);

	return ntohl(configured ? bgp->cluster_id.s_addr : bgp->router_id.s_addr);
}

/* Where VPN routes may pass through our AS again, so must the memberships that ask for them. */
static unsigned int own_as_allowed(const struct link *from)
{
	const struct peer *peer = from->peer;
	unsigned int allowed = 0;
	afi_t afi;
	safi_t safi;

	if (!families[from->family]->memberships)
		return 0;
	FOREACH_AFI_SAFI (afi, safi) {
		if (!peer->afc[afi][safi] || (safi != SAFI_MPLS_VPN && safi != SAFI_EVPN))
			continue;
		if (CHECK_FLAG(peer->af_flags[afi][safi], PEER_FLAG_ALLOWAS_IN))
			allowed = MAX(allowed, MAX((unsigned int)peer->allowas_in[afi][safi], 1U));
	}
	return allowed;
}

/* RFC 4271 §9.1.2, RFC 4456 §8, RFC 5065 §5 */
static bool has_looped(const struct link *from, const struct bundle *received)
{
	const struct bgp *bgp = from->peer->bgp;
	const as_t own[] = { bgp->as, bgp->confed_id, from->peer->change_local_as };
	unsigned int allowed = own_as_allowed(from);

	for (size_t i = 0; i < array_size(own); i++)
		if (as_path_occurrences(received->as_path, own[i]) > allowed)
			return true;
	return (received->originator && received->originator == ntohl(bgp->router_id.s_addr)) ||
	       list_has_u32(received->cluster_list, cluster_id_of(bgp));
}

struct bundle *input_rules(const struct table *table, const struct link *from,
			   const struct bundle *received, bool long_lived_stale)
{
	const struct peer *peer = from ? from->peer : NULL;
	struct attribute_set *set;

	if (peer && (neighbor_setting(peer, SETTING_SEND_ONLY, table->family) ||
		     has_looped(from, received)))
		return NULL;

	set = bundle_edit(received->attributes);
	if (!set->of[ATTRIBUTE_LOCAL_PREF].present)
		attribute_put_u32(set, ATTRIBUTE_LOCAL_PREF, table->bgp->default_local_pref);
	if (peer)
		border_enter(set, peer);
	if (peer && peer->sort == BGP_PEER_EBGP && peer->change_local_as &&
	    !CHECK_FLAG(peer->flags, PEER_FLAG_LOCAL_AS_NO_PREPEND)) {
		as_path_prepend(&set->scratch, received->as_path, SEGMENT_SEQUENCE,
				peer->change_local_as);
		attribute_put(set, ATTRIBUTE_AS_PATH, attribute_scratch_take(set));
	}
	if (long_lived_stale && !received->long_lived_stale) {
		write_rest(&set->scratch, received->communities);
		write_u32(&set->scratch, COMMUNITY_LLGR_STALE);
		attribute_put(set, ATTRIBUTE_COMMUNITIES, attribute_scratch_take(set));
	}
	return bundle_make(received->next_hop, set);
}

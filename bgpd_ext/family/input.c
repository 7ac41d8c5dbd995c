// SPDX-License-Identifier: GPL-2.0-or-later
/* Loop checks, borders and defaults for a received path. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_community.h"

#include "bgpd_ext/family/as_rules.h"
#include "bgpd_ext/family/border.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/input.h"
#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/family/shutdown.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/as_path.h"

uint32_t cluster_id_of(const struct bgp *bgp)
{
	bool configured = CHECK_FLAG(bgp->config, BGP_CONFIG_CLUSTER_ID);

	return ntohl(configured ? bgp->cluster_id.s_addr : bgp->router_id.s_addr);
}

/* RFC 4456 §8 */
static bool has_looped(const struct peer *from, enum family_id family,
		       const struct ext_attr *received)
{
	unsigned int times = neighbor_allowas_in(from, family);
	const struct bgp *bgp = from->bgp;

	return as_rules_looped(from, received->as_path,
			       (struct as_allowance){ times, times, times }) ||
	       (received->originator && received->originator == ntohl(bgp->router_id.s_addr)) ||
	       list_has_u32(received->cluster_list, cluster_id_of(bgp));
}

bool input_admits(const struct ext_peer_af *from, struct reader nlri)
{
	const struct family *family = families[from->family];

	return !family->admits || family->admits(from, nlri);
}

void input_edit(struct attribute_set *set, const struct bgp *bgp, const struct peer *from,
		const struct ext_attr *received, bool long_lived_stale)
{
	read_attribute_set(received->attributes, set);
	if (!set->of[ATTRIBUTE_LOCAL_PREF].present)
		attribute_put_u32(set, ATTRIBUTE_LOCAL_PREF, bgp->default_local_pref);
	if (from) {
		border_enter(set, from);
		as_rules_enter(set, from);
		shutdown_enter(set, from);
	}
	if (long_lived_stale && !received->long_lived_stale) {
		write_rest(&set->scratch, set->of[ATTRIBUTE_COMMUNITIES].value);
		write_u32(&set->scratch, COMMUNITY_LLGR_STALE);
		attribute_put(set, ATTRIBUTE_COMMUNITIES, attribute_scratch_take(set));
	}
}

bool input_rejects_sets(const struct bgp *bgp, const struct ext_attr *received)
{
	return bgp->reject_as_sets && as_path_has_set(received->as_path);
}

static struct ext_attr *accept_route(const struct bgp *bgp, const struct peer *from,
				     const struct ext_attr *received, bool long_lived_stale)
{
	struct attribute_set set;

	input_edit(&set, bgp, from, received, long_lived_stale);
	return ext_attr_intern(received->next_hop, &set);
}

struct ext_attr *input_standard(struct ext_peer_af *from, const struct ext_attr *received,
				bool long_lived_stale)
{
	const struct peer *peer = from->peer;

	if (input_rejects_sets(peer->bgp, received) || has_looped(peer, from->family, received))
		return NULL;
	return accept_route(peer->bgp, peer, received, long_lived_stale);
}

struct ext_attr *input_rules(const struct ext_table *table, struct ext_peer_af *from,
			     const struct ext_attr *received, bool long_lived_stale)
{
	if (!from)
		return accept_route(table->bgp, NULL, received, false);
	if (neighbor_setting(from->peer, SETTING_SEND_ONLY, table->family))
		return NULL;
	return (families[table->family]->input ?: input_standard)(from, received, long_lived_stale);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Where a path may go, by its Node Targets (draft-dong-idr-node-target-ext-comm §3). */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/settings/instance.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/targets/node_target_fit.h"
#include "bgpd_ext/wire/ext_community.h"

bool node_target_is_for(struct reader ext_communities, struct in_addr identifier)
{
	struct node_target target;
	bool untargeted = true;

	while (next_node_target(&ext_communities, &target)) {
		if (identifier.s_addr && target.identifier.s_addr == identifier.s_addr)
			return true;
		untargeted = false;
	}
	return untargeted;
}

static bool has_non_transitive(struct reader ext_communities)
{
	struct node_target target;

	while (next_node_target(&ext_communities, &target))
		if (target.type == NODE_TARGET_NON_TRANSITIVE)
			return true;
	return false;
}

enum target_fit node_target_unnamed_fit(struct reader ext_communities, bool learned,
					const struct peer *to)
{
	bool external = to->sort == BGP_PEER_EBGP;

	if (!has_node_targets(ext_communities))
		return FIT_FOR_IT;
	/* Without those targets, the path would be for everyone beyond the border. */
	if (external && has_non_transitive(ext_communities))
		return FIT_NEVER;
	if (neighbor_setting(to, SETTING_NODE_TARGET_TRANSIT, SCOPE_NEIGHBOR))
		return FIT_FALLBACK;
	if ((external && learned) || instance_settings(to->bgp)->reflect_targeted ||
	    neighbor_setting(to, SETTING_NODE_TARGET_STRIP, SCOPE_NEIGHBOR))
		return FIT_NEVER;
	return FIT_FALLBACK;
}

/* A confederation's inner borders are no AS borders (RFC 4360 §6). */
bool node_target_removed(uint8_t type, const struct peer *to)
{
	return (type == NODE_TARGET_NON_TRANSITIVE && to->sort == BGP_PEER_EBGP) ||
	       neighbor_setting(to, SETTING_NODE_TARGET_STRIP, SCOPE_NEIGHBOR);
}

enum target_fit node_target_fit(struct reader ext_communities, bool learned, const struct peer *to)
{
	return node_target_is_for(ext_communities, to->remote_id)
		       ? FIT_FOR_IT
		       : node_target_unnamed_fit(ext_communities, learned, to);
}

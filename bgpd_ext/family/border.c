// SPDX-License-Identifier: GPL-2.0-or-later
/* Removes the communities and containers that may not cross a session. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/containers/borders.h"
#include "bgpd_ext/family/border.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/targets/node_target_fit.h"
#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/ext_community.h"

#define TYPE_NON_TRANSITIVE 0x40

static void remove_communities(struct attribute_set *set, const struct peer *peer,
			       bool (*removed)(const uint8_t *community, const struct peer *peer))
{
	struct reader communities = set->of[ATTRIBUTE_EXT_COMMUNITIES].value;
	const uint8_t *community;

	while ((community = next_ext_community(&communities)))
		if (!removed(community, peer))
			write_bytes(&set->scratch, community, EXT_COMMUNITY_SIZE);
	attribute_put_list(set, ATTRIBUTE_EXT_COMMUNITIES, attribute_scratch_take(set));
}

static void remove_containers(struct attribute_set *set, const struct peer *peer)
{
	uint8_t type = code_point(CODE_CONTAINER_ATTRIBUTE);

	if (!set->of[type].present)
		return;
	write_containers_crossing(&set->scratch, set->of[type].value, containers_border(peer));
	attribute_put_list(set, type, attribute_scratch_take(set));
}

static bool stripped(const uint8_t *community, const struct peer *from)
{
	return is_node_target(community) &&
	       neighbor_setting(from, SETTING_NODE_TARGET_STRIP, SCOPE_NEIGHBOR);
}

void border_enter(struct attribute_set *set, const struct peer *from)
{
	remove_communities(set, from, stripped);
	remove_containers(set, from);
}

/* RFC 4360 §6 */
static bool stays_behind(const uint8_t *community, const struct peer *to)
{
	if (is_node_target(community))
		return node_target_removed(community[0], to);
	return to->sort == BGP_PEER_EBGP && (community[0] & TYPE_NON_TRANSITIVE);
}

void border_leave(struct attribute_set *set, const struct peer *to)
{
	remove_communities(set, to, stays_behind);
	remove_containers(set, to);
}

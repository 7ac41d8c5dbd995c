// SPDX-License-Identifier: GPL-2.0-or-later
/* The extended communities of bgpd's attributes, as the module reads and trims them. */
#include <zebra.h>

#include "bgpd_ext/host/ext_communities.h"

bool attr_remove_ext_communities(struct attr *attr,
				 bool (*picks)(const uint8_t *community, const void *arg),
				 const void *arg)
{
	struct ecommunity *before = bgp_attr_get_ecommunity(attr), *after = NULL;
	struct reader all = attr_ext_communities(attr);
	const uint8_t *community;
	size_t kept = 0;

	while ((community = next_ext_community(&all))) {
		if (!picks(community, arg)) {
			if (after)
				memcpy(&after->val[kept * EXT_COMMUNITY_SIZE], community,
				       EXT_COMMUNITY_SIZE);
			kept++;
		} else if (!after) {
			after = ecommunity_dup(before);
			after->disable_ieee_floating = before->disable_ieee_floating;
		}
	}
	if (!after)
		return false;

	after->size = kept;
	if (!kept)
		ecommunity_free(&after);
	if (!before->refcnt)
		ecommunity_free(&before);
	bgp_attr_set_ecommunity(attr, kept ? after : NULL);
	return true;
}

static bool picks_node_target(const uint8_t *community, const void *arg)
{
	return is_node_target(community);
}

void attr_remove_node_targets(struct attr *attr)
{
	attr_remove_ext_communities(attr, picks_node_target, NULL);
}

static int by_octets(const void *a, const void *b)
{
	return memcmp(a, b, EXT_COMMUNITY_SIZE);
}

bool ext_community_set_has(struct ext_community_set *set, const uint8_t *community)
{
	size_t count = set->all.left / EXT_COMMUNITY_SIZE;

	if (!count)
		return false;
	if (!set->sorted) {
		set->sorted = XMALLOC(MTYPE_TMP, set->all.left);
		memcpy(set->sorted, set->all.at, set->all.left);
		qsort(set->sorted, count, EXT_COMMUNITY_SIZE, by_octets);
	}
	return bsearch(community, set->sorted, count, EXT_COMMUNITY_SIZE, by_octets);
}

void ext_community_set_free(struct ext_community_set *set)
{
	XFREE(MTYPE_TMP, set->sorted);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* The extended communities of bgpd's attributes, as the module reads and trims them. */
#ifndef EXT_HOST_EXT_COMMUNITIES_H
#define EXT_HOST_EXT_COMMUNITIES_H

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_ecommunity.h"

#include "bgpd_ext/wire/membership.h"

/* Points to the value of the extended communities attribute. Empty if there is none. */
static inline struct reader attr_ext_communities(const struct attr *attr)
{
	const struct ecommunity *communities = bgp_attr_get_ecommunity(attr);

	if (!communities)
		return reader_of(NULL, 0);
	return reader_of(communities->val, (size_t)communities->size * EXT_COMMUNITY_SIZE);
}

static inline bool attr_has_ipv6_route_target(const struct attr *attr)
{
	const struct ecommunity *communities = bgp_attr_get_ipv6_ecommunity(attr);

	return communities &&
	       has_ipv6_route_target(reader_of(communities->val,
					       (size_t)communities->size * communities->unit_size));
}

/*
 * Removes from an attr that is not interned each community that the function picks, and returns
 * whether there was one. bgp_attr_intern() or bgp_attr_flush() takes care of what this allocates.
 */
bool attr_remove_ext_communities(struct attr *attr,
				 bool (*picks)(const uint8_t *community, const void *arg),
				 const void *arg);

void attr_remove_node_targets(struct attr *attr);

/* For many lookups in one long list of communities. The first lookup sorts a copy. */
struct ext_community_set {
	struct reader all;
	uint8_t *sorted;
};

bool ext_community_set_has(struct ext_community_set *set, const uint8_t *community);
void ext_community_set_free(struct ext_community_set *set);

#endif

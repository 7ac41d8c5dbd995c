// SPDX-License-Identifier: GPL-2.0-or-later
/* Compares bgpd's attributes before they are interned. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_aspath.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_community.h"
#include "bgpd/bgp_ecommunity.h"
#include "bgpd/bgp_lcommunity.h"

#include "bgpd_ext/host/attr.h"
#include "bgpd_ext/host/release.h"

static bool transit_same(const struct transit *a, const struct transit *b)
{
	return a == b || (a && b && a->length == b->length && !memcmp(a->val, b->val, a->length));
}

/* These are the parts that a route-map, bgpd or a policy can make anew for an outbound route. */
static bool outbound_parts_same(const struct attr *a, const struct attr *b)
{
	return aspath_cmp(a->aspath, b->aspath) &&
	       community_cmp(bgp_attr_get_community(a), bgp_attr_get_community(b)) &&
	       lcommunity_cmp(bgp_attr_get_lcommunity(a), bgp_attr_get_lcommunity(b)) &&
	       ecommunity_cmp(bgp_attr_get_ecommunity(a), bgp_attr_get_ecommunity(b)) &&
	       ecommunity_cmp(bgp_attr_get_ipv6_ecommunity(a), bgp_attr_get_ipv6_ecommunity(b)) &&
	       transit_same(bgp_attr_get_transit(a), bgp_attr_get_transit(b));
}

/*
 * attrhash_cmp() knows every field but the PMSI tunnel's label, which it leaves to the hash. It
 * compares parts such as the AS path by address. So those are compared here by value, and it is
 * given a copy of the first attr that points to the second one's parts.
 */
bool attr_same(const struct attr *a, const struct attr *b)
{
	struct attr copy;
	bool same;

	if (a->flag != b->flag || a->label != b->label || !outbound_parts_same(a, b))
		return false;
	attr_copy(&copy, a);
	copy.aspath = b->aspath;
	bgp_attr_set_community(&copy, bgp_attr_get_community(b));
	bgp_attr_set_lcommunity(&copy, bgp_attr_get_lcommunity(b));
	bgp_attr_set_ecommunity(&copy, bgp_attr_get_ecommunity(b));
	bgp_attr_set_ipv6_ecommunity(&copy, bgp_attr_get_ipv6_ecommunity(b));
	bgp_attr_set_transit(&copy, bgp_attr_get_transit(b));
	copy.flag = b->flag;
	same = attrhash_cmp(&copy, b);
	attr_drop_copy(&copy);
	return same;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* The communities that policies add to routes. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_community.h"
#include "bgpd/bgp_lcommunity.h"

#include "bgpd_ext/rpd/action/communities.h"
#include "bgpd_ext/rpd/action/guards.h"

/* The limit for one policy, since each community is looked for in every route and in a list. */
#define ADDED_MAX 255

static int standard_order(const void *a, const void *b)
{
	return memcmp(a, b, COMMUNITY_SIZE);
}

static int large_order(const void *a, const void *b)
{
	return memcmp(a, b, LCOMMUNITY_SIZE);
}

/* bgpd keeps communities sorted and unique. community_uniq_sort() would take quadratic time. */
bool add_communities(struct attr *attr, const struct community_set *set)
{
	struct community *old = bgp_attr_get_community(attr), *new = NULL, none = {};

	for (size_t i = 0; i < set->count; i++) {
		if (community_include(new ?: old ?: &none, set->standard[i]))
			continue;
		new = new ?: community_dup(old ?: &none);
		community_add_val(new, set->standard[i]);
	}
	if (!new)
		return false;
	qsort(new->val, new->size, COMMUNITY_SIZE, standard_order);
	if (old && !old->refcnt)
		community_free(&old);
	bgp_attr_set_community(attr, new);
	return true;
}

bool add_large_communities(struct attr *attr, const struct community_set *set)
{
	struct lcommunity *old = bgp_attr_get_lcommunity(attr), *new = NULL, none = {};

	for (size_t i = 0; i < set->large_count; i++) {
		struct lcommunity one = { .size = 1, .val = set->large[i].octets };

		if (lcommunity_include(new ?: old ?: &none, one.val))
			continue;
		new = lcommunity_merge(new ?: lcommunity_dup(old ?: &none), &one);
	}
	if (!new)
		return false;
	qsort(new->val, new->size, LCOMMUNITY_SIZE, large_order);
	if (old && !old->refcnt)
		lcommunity_free(&old);
	bgp_attr_set_lcommunity(attr, new);
	return true;
}

bool note_addition(const struct policy_run *run, const char *kind, bool added)
{
	if (added)
		policy_run_note(run, STEP_CHANGED, "adds %s", kind);
	else
		policy_run_note(run, STEP_PASSED, "matches, and the route has its %s already",
				kind);
	return added;
}

const char *communities_refusal(const struct bgp *bgp, const struct policy *policy)
{
	size_t total = 0;

	for (size_t i = 0; i < policy->rule_count; i++) {
		const struct community_set *set = &policy->rules[i].added;

		total += set->count + set->large_count;
		if (total > ADDED_MAX)
			return "it adds more than 255 communities";
		for (size_t k = 0; k < set->count; k++)
			if (!guard_list_permits_community(guards_list(bgp, GUARD_COMMUNITIES),
							  set->standard[k]))
				return "it adds a community that no \"allow community-list\" permits";
		for (size_t k = 0; k < set->large_count; k++)
			if (!guard_list_permits_large(guards_list(bgp, GUARD_LARGE_COMMUNITIES),
						      &set->large[k]))
				return "it adds a large community that no \"allow large-community-list\" permits";
	}
	return NULL;
}

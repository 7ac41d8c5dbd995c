// SPDX-License-Identifier: GPL-2.0-or-later
/* The operator's guards against a wrong or rogue controller. */
#include <zebra.h>

#include "lib/plist.h"
#include "lib/plist_int.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/rpd/action/as_path.h"
#include "bgpd_ext/rpd/action/guards.h"
#include "bgpd_ext/rpd/action/peer_selector.h"
#include "bgpd_ext/rpd/action/installed.h"
#include "bgpd_ext/settings/instance.h"

/* A longer list is not searched for the sake of a status. */
#define ENTRIES_SEARCHED 256

/* As in a route-map, a list that does not exist permits nothing. */
static bool list_permits(const char *name, const struct prefix *prefix)
{
	return prefix_list_apply(prefix_list_lookup(family2afi(prefix->family), name), prefix) ==
	       PREFIX_PERMIT;
}

const char *guard_on_route(const struct bgp *bgp, const struct prefix *prefix)
{
	const struct instance_settings *settings = instance_settings(bgp);

	if (settings->rpd_suspend)
		return "policies are suspended";
	if (settings->lists[ACTED_ON_PREFIXES] &&
	    !list_permits(settings->lists[ACTED_ON_PREFIXES], prefix))
		return "\"restrict prefix-list\" keeps policies off this route";
	return NULL;
}

const char *guard_on_policy(const struct installed_policy *policy, const struct peer *to)
{
	const struct bgp *bgp = policy->bgp;

	if (installed_policy_barred(policy))
		return installed_policy_barred(policy);
	if (!policy->prepended[0] || !instance_settings(bgp)->rpd_restrict_prepend)
		return NULL;
	for (int i = 0; i < PREPENDED_KEPT && policy->prepended[i]; i++)
		if (policy->prepended[i] != bgp->as && policy->prepended[i] != bgp->confed_id &&
		    (!to || policy->prepended[i] != shown_as(to)))
			return "it prepends an AS other than the local one";
	return NULL;
}

bool instance_has_guards(const struct bgp *bgp)
{
	const struct instance_settings *settings = instance_settings(bgp);

	return settings->rpd_suspend || settings->lists[ACTED_ON_PREFIXES] ||
	       settings->rpd_restrict_prepend;
}

/* Whether, among the neighbors that it selects, one is guarded from it, or else one is not. */
static bool has_neighbor(const struct installed_policy *policy, bool guarded)
{
	struct listnode *node;
	struct peer *peer;

	for (ALL_LIST_ELEMENTS_RO(policy->bgp->peer, node, peer)) {
		if (!policies_may_touch(peer) || !!guard_on_policy(policy, peer) != guarded)
			continue;
		for (size_t i = 0; i < policy->def->rule_count; i++)
			if (policy_selects_peer(&policy->key, &policy->def->rules[i], peer))
				return true;
	}
	return false;
}

static struct prefix_range entry_range(const struct prefix_list_entry *entry)
{
	struct prefix_range range = { .prefix = entry->prefix };

	range.shortest = MAX(entry->ge, entry->prefix.prefixlen);
	if (entry->le)
		range.longest = entry->le;
	else
		range.longest = entry->ge ? prefix_blen(&entry->prefix) * CHAR_BIT : range.shortest;
	return range;
}

static bool ranges_meet(const struct prefix_range *a, const struct prefix_range *b)
{
	return MAX(a->shortest, b->shortest) <= MIN(a->longest, b->longest) &&
	       (prefix_match(&a->prefix, &b->prefix) || prefix_match(&b->prefix, &a->prefix));
}

static bool range_covers(const struct prefix_range *outer, const struct prefix_range *inner)
{
	return outer->shortest <= inner->shortest && outer->longest >= inner->longest &&
	       prefix_match(&outer->prefix, &inner->prefix);
}

/* It errs on the side of yes. */
static bool list_permits_some(const char *name, const struct prefix_range *range)
{
	const struct prefix_list *list = prefix_list_lookup(family2afi(range->prefix.family), name);

	if (!list || range->longest == range->prefix.prefixlen)
		return list_permits(name, &range->prefix);
	if (!list->count || list->count > ENTRIES_SEARCHED)
		return true;

	for (const struct prefix_list_entry *entry = list->head; entry; entry = entry->next) {
		struct prefix_range listed = entry_range(entry);

		if (entry->type == PREFIX_PERMIT && ranges_meet(&listed, range))
			return true;
		if (entry->type == PREFIX_DENY && range_covers(&listed, range))
			return false;
	}
	return false;
}

static bool list_leaves_a_route(const char *name, const struct policy *policy)
{
	for (size_t i = 0; i < policy->rule_count; i++) {
		const struct policy_targets *targets = &policy->rules[i].targets;

		for (size_t k = 0; k < targets->route_count; k++)
			for (size_t r = 0; r < targets->routes[k].range_count; r++)
				if (list_permits_some(name, &targets->routes[k].ranges[r]))
					return true;
	}
	return false;
}

enum policy_status guarded_status(const struct installed_policy *policy, const char **reason)
{
	const struct instance_settings *settings = instance_settings(policy->bgp);

	*reason = NULL;
	if (settings->rpd_suspend)
		return POLICY_SUSPENDED;
	*reason = guard_on_policy(policy, NULL);
	if (*reason && has_neighbor(policy, false))
		*reason = NULL;
	if (!*reason && settings->lists[ACTED_ON_PREFIXES] &&
	    !list_leaves_a_route(settings->lists[ACTED_ON_PREFIXES], policy->def))
		*reason = "the prefix list permits none of its routes";
	return *reason ? POLICY_RESTRICTED : POLICY_APPLIED;
}

const char *remark_on_neighbors(const struct installed_policy *policy)
{
	enum reach reach = REACH_NONE;

	for (size_t i = 0; i < policy->def->rule_count; i++)
		reach = MAX(reach, selector_reach(policy->rules[i].selector, policy->bgp));
	if (reach == REACH_NONE)
		return "but it selects no neighbor here";
	if (reach == REACH_DOWN)
		return "but it selects no neighbor here that is up";
	if (guard_on_policy(policy, NULL) && has_neighbor(policy, true))
		return "but only toward the neighbors whose local-as it prepends";
	return NULL;
}

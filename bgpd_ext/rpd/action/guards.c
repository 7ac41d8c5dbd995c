// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps the guards that are in force, and asks them about routes and policies. */
#include <zebra.h>

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/rpd/action/as_path.h"
#include "bgpd_ext/rpd/action/communities.h"
#include "bgpd_ext/rpd/action/guards.h"
#include "bgpd_ext/rpd/action/installed.h"
#include "bgpd_ext/rpd/action/peer_selector.h"
#include "bgpd_ext/rpd/action/vrf.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, GUARDS, "Guards in force");

struct guards {
	struct guard_set set;
	struct guard_list *lists[GUARD_LIST_COUNT];
	char *refusal; /* the reason that goes with set.refused */
};

static const struct guards *guards_of(const struct bgp *bgp)
{
	static const struct guards none;

	return EXT_INSTANCE_PART(bgp, guards) ?: &none;
}

const struct guard_set *guards_in_force(const struct bgp *bgp)
{
	return &guards_of(bgp)->set;
}

const struct guard_list *guards_list(const struct bgp *bgp, enum guard_list_kind kind)
{
	return guards_of(bgp)->lists[kind];
}

bool guards_replace(struct bgp *bgp, const struct guard_set *set, struct guard_list **lists)
{
	struct ext_instance *instance = ext_instance_of(bgp);
	bool differs = !guard_set_same(guards_in_force(bgp), set);
	struct guards *guards;

	if (!instance->guards)
		instance->guards = XCALLOC(MTYPE_GUARDS, sizeof(*guards));
	guards = instance->guards;
	guard_set_assign(&guards->set, set);
	for (enum guard_list_kind kind = 0; kind < GUARD_LIST_COUNT; kind++) {
		if (lists[kind] || !guards->set.names[kind]) {
			differs = differs || !guard_list_same(guards->lists[kind], lists[kind]);
			guard_list_free(&guards->lists[kind]);
			guards->lists[kind] = lists[kind];
		}
		assert(!guards->lists[kind] == !guards->set.names[kind]);
	}
	XFREE(MTYPE_GUARDS, guards->refusal);
	if (guards->set.refused)
		guards->refusal = asprintfrr(MTYPE_GUARDS, "a line was refused at the start: %s",
					     guards->set.refused);
	return differs;
}

void guards_free(struct bgp *bgp)
{
	if (!EXT_INSTANCE_PART(bgp, guards))
		return;
	guards_replace(bgp, &(struct guard_set){}, (struct guard_list *[GUARD_LIST_COUNT]){});
	XFREE(MTYPE_GUARDS, ext_instance_of(bgp)->guards);
}

static const struct guard_list *prefix_list_for(const struct bgp *bgp,
						enum policy_direction direction)
{
	return guards_list(bgp, direction == DIRECTION_IN ? GUARD_INBOUND : GUARD_PREFIXES);
}

const char *guard_on_route(const struct bgp *bgp, const struct prefix *prefix,
			   enum policy_direction direction)
{
	const struct guard_list *list = prefix_list_for(bgp, direction);

	if (guards_in_force(bgp)->suspend)
		return "policies are suspended";
	if (!list || guard_list_permits_prefix(list, prefix))
		return NULL;
	return direction == DIRECTION_IN
		       ? "the list of \"allow inbound\" keeps policies off this route"
		       : "\"restrict prefix-list\" keeps policies off this route";
}

const char *guards_lacking_permission(const struct installed_policy *policy)
{
	const struct guard_set *set = guards_in_force(policy->bgp);

	if (policy->home != policy->bgp && !set->import_default)
		return VRF_DOES_NOT_IMPORT;
	if (!set->allow_inbound && policy_acts(policy->def, DIRECTION_IN))
		return "it has an inbound part, and there is no \"allow inbound\"";
	return communities_refusal(policy->bgp, policy->def);
}

/* A line that was refused at home may have been meant to keep the policy out. */
const char *guard_on_policy(const struct installed_policy *policy, const struct peer *to)
{
	const struct bgp *bgp = policy->bgp;
	const char *refusal = guards_of(bgp)->refusal ?: guards_of(policy->home)->refusal;

	if (refusal)
		return refusal;
	if (installed_policy_barred(policy))
		return installed_policy_barred(policy);
	if (!policy->prepended[0] || !guards_in_force(bgp)->restrict_prepend)
		return NULL;
	for (int i = 0; i < PREPENDED_KEPT && policy->prepended[i]; i++)
		if (policy->prepended[i] != bgp->as && policy->prepended[i] != bgp->confed_id &&
		    (!to || policy->prepended[i] != shown_as(to)))
			return "it prepends an AS other than the local one";
	return NULL;
}

bool guards_restrict(const struct bgp *bgp)
{
	const struct guard_set *set = guards_in_force(bgp);

	return set->suspend || set->names[GUARD_PREFIXES] || set->names[GUARD_INBOUND] ||
	       set->restrict_prepend || set->refused;
}

/* Whether the policy selects a neighbor that a guard keeps it from, or else one that none does. */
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

static bool list_leaves_a_route(const struct guard_list *list, const struct policy_targets *targets)
{
	for (size_t k = 0; list && k < targets->route_count; k++)
		for (size_t r = 0; r < targets->routes[k].range_count; r++)
			if (guard_list_permits_some(list, &targets->routes[k].ranges[r]))
				return true;
	return !list;
}

static bool lists_leave_a_route(const struct installed_policy *policy)
{
	for (size_t i = 0; i < policy->def->rule_count; i++)
		for (enum policy_direction each = 0; each < DIRECTION_BOTH; each++)
			if (rule_acts(&policy->def->rules[i], each) &&
			    list_leaves_a_route(prefix_list_for(policy->bgp, each),
						&policy->def->rules[i].targets))
				return true;
	return false;
}

enum policy_status guards_status(const struct installed_policy *policy, const char **reason)
{
	const struct guards *guards = guards_of(policy->bgp);

	*reason = NULL;
	if (guards->set.suspend)
		return POLICY_SUSPENDED;
	*reason = guard_on_policy(policy, NULL);
	if (*reason && has_neighbor(policy, false))
		*reason = NULL;
	if (!*reason && !lists_leave_a_route(policy))
		*reason = "the prefix list permits none of its routes";
	/* A guard keeps nothing from a policy that selects no neighbor, as on a controller. */
	if (*reason && !guards->refusal && !has_neighbor(policy, false) &&
	    !has_neighbor(policy, true))
		*reason = NULL;
	return *reason ? POLICY_RESTRICTED : POLICY_APPLIED;
}

const char *guards_remark(const struct installed_policy *policy)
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

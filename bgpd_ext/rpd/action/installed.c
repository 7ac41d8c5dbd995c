// SPDX-License-Identifier: GPL-2.0-or-later
/* Installs and removes policies. */
#include <zebra.h>

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/match/prefix_index.h"
#include "bgpd_ext/rpd/action/expressions.h"
#include "bgpd_ext/rpd/action/guards.h"
#include "bgpd_ext/rpd/action/installed.h"
#include "bgpd_ext/rpd/action/peer_selector.h"
#include "bgpd_ext/rpd/action/vrf.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, INSTALLED, "Installed policy");

static int policy_compare(const struct installed_policy *a, const struct installed_policy *b)
{
	return policy_key_order(&a->key, &b->key);
}

DECLARE_RBTREE_NONUNIQ(acting_policies, struct installed_policy, item, policy_compare);

struct installed_policies {
	struct acting_policies_head all;
	struct prefix_index *indexes[DIRECTION_BOTH];
	uint64_t guard_changes;
};

const struct prefix_index *installed_index(const struct bgp *bgp, enum policy_direction direction)
{
	const struct installed_policies *installed = EXT_INSTANCE_PART(bgp, installed_policies);

	return installed ? installed->indexes[direction] : NULL;
}

bool installed_policies_exist(const struct bgp *bgp)
{
	return EXT_INSTANCE_PART(bgp, installed_policies);
}

const struct installed_policy *installed_policy_next(const struct bgp *bgp,
						     const struct installed_policy *after)
{
	const struct installed_policies *installed = EXT_INSTANCE_PART(bgp, installed_policies);

	if (!installed)
		return NULL;
	return after ? acting_policies_const_next(&installed->all, after)
		     : acting_policies_const_first(&installed->all);
}

size_t installed_atom_count(const struct installed_rule *rule)
{
	return rule->def->targets.route_count + rule->def->excluded.route_count;
}

const struct installed_atom *installed_atom_of(const struct installed_rule *rule,
					       const struct route_match *match)
{
	const struct policy_targets *targets = &rule->def->targets;

	if ((uintptr_t)match - (uintptr_t)targets->routes < targets->route_count * sizeof(*match))
		return &rule->atoms[match - targets->routes];
	return &rule->atoms[targets->route_count + (match - rule->def->excluded.routes)];
}

bool installed_rule_selects(const struct installed_rule *rule, struct peer *peer)
{
	if (rule->policy->source == SOURCE_DRAFT || !peer_established(peer->connection))
		return policy_selects_peer(&rule->policy->key, rule->def, peer);
	return selector_selects(rule->selector, peer);
}

static void note_prepended(struct installed_policy *policy, const struct prepend *prepend)
{
	for (int i = 0; prepend->count && i < PREPENDED_KEPT; i++) {
		if (!policy->prepended[i] || policy->prepended[i] == prepend->as) {
			policy->prepended[i] = prepend->as;
			return;
		}
	}
}

/* Returns whether each expression found room. */
static bool prepare_rule(struct installed_policy *policy, struct installed_rule *rule,
			 const struct policy_rule *def)
{
	size_t targets = def->targets.route_count;

	rule->def = def;
	rule->policy = policy;
	rule->atoms = XCALLOC(MTYPE_INSTALLED, installed_atom_count(rule) * sizeof(*rule->atoms));
	for (size_t i = 0; i < def->prepend_count; i++)
		note_prepended(policy, &def->prepends[i]);

	for (size_t i = 0; i < installed_atom_count(rule); i++) {
		struct installed_atom *atom = &rule->atoms[i];

		atom->rule = rule;
		atom->match = i < targets ? &def->targets.routes[i]
					  : &def->excluded.routes[i - targets];
		if (!atom->match->expression)
			continue;
		atom->expression = shared_expression_intern(atom->match->expression);
		if (!atom->expression)
			return false;
	}
	return true;
}

static void policy_free(struct installed_policy *policy)
{
	for (size_t i = 0; i < policy->def->rule_count && policy->rules[i].def; i++) {
		struct installed_rule *rule = &policy->rules[i];

		for (size_t k = 0; k < installed_atom_count(rule); k++)
			shared_expression_unintern(&rule->atoms[k].expression);
		selector_unintern(rule->selector);
		XFREE(MTYPE_INSTALLED, rule->atoms);
	}
	XFREE(MTYPE_INSTALLED, policy);
}

typedef void index_change(struct prefix_index *index, const struct prefix_range *range,
			  void *owner);

static void change_index_of_rule(struct prefix_index **index, const struct installed_rule *rule,
				 index_change *change)
{
	*index = *index ?: prefix_index_new();
	for (size_t k = 0; k < installed_atom_count(rule); k++)
		for (size_t r = 0; r < rule->atoms[k].match->range_count; r++)
			change(*index, &rule->atoms[k].match->ranges[r], &rule->atoms[k]);
	if (!prefix_index_count(*index))
		prefix_index_free(index);
}

static void change_index(struct installed_policy *policy, index_change *change)
{
	struct ext_instance *instance = ext_instance_of(policy->bgp);
	struct prefix_index **indexes;

	if (!instance->installed_policies)
		instance->installed_policies = XCALLOC(MTYPE_INSTALLED,
						       sizeof(struct installed_policies));
	if (change == prefix_index_add)
		acting_policies_add(&instance->installed_policies->all, policy);
	else
		acting_policies_del(&instance->installed_policies->all, policy);
	indexes = instance->installed_policies->indexes;
	for (size_t i = 0; i < policy->def->rule_count; i++)
		for (enum policy_direction each = 0; each < DIRECTION_BOTH; each++)
			if (rule_acts(policy->rules[i].def, each))
				change_index_of_rule(&indexes[each], &policy->rules[i], change);
	if (!acting_policies_count(&instance->installed_policies->all))
		XFREE(MTYPE_INSTALLED, instance->installed_policies);
}

static void schedule_walks(const struct installed_rule *rule, const struct prefix_range *range)
{
	if (rule_acts(rule->def, DIRECTION_IN))
		range_walk_schedule_inbound(rule->policy->bgp, range);
	if (rule_acts(rule->def, DIRECTION_OUT))
		range_walk_schedule(rule->policy->bgp, range, selector_filter(rule->selector));
}

/* Exclude Targets only narrow what the Targets match. */
void installed_policy_announce(const struct installed_policy *policy)
{
	if (policy->source == SOURCE_DRAFT)
		return;
	for (size_t i = 0; i < policy->def->rule_count; i++) {
		const struct policy_targets *targets = &policy->rules[i].def->targets;

		for (size_t k = 0; k < targets->route_count; k++)
			for (size_t r = 0; r < targets->routes[k].range_count; r++)
				schedule_walks(&policy->rules[i], &targets->routes[k].ranges[r]);
	}
}

static uint64_t guard_changes(const struct bgp *bgp)
{
	const struct installed_policies *installed = EXT_INSTANCE_PART(bgp, installed_policies);

	return installed ? installed->guard_changes : 0;
}

const char *installed_policy_barred(const struct installed_policy *policy)
{
	struct installed_policy *memo = (struct installed_policy *)policy;

	if (policy->barred_as_of != guard_changes(policy->bgp))
		memo->barred = guards_lacking_permission(policy);
	memo->barred_as_of = guard_changes(policy->bgp);
	return policy->barred;
}

void installed_policies_guards_changed(const struct bgp *bgp)
{
	struct installed_policies *installed = EXT_INSTANCE_PART(bgp, installed_policies);

	if (installed)
		installed->guard_changes++;
}

struct installed_policy *installed_policy_add(struct bgp *home, const struct policy_key *key,
					      const struct policy *def, enum policy_source source)
{
	struct bgp *bgp = acting_instance(home, policy_vrf(def), &(const char *){ NULL });
	struct installed_policy *policy;

	if (!bgp)
		return NULL;
	policy = XCALLOC(MTYPE_INSTALLED,
			 sizeof(*policy) + def->rule_count * sizeof(*policy->rules));
	policy->bgp = bgp;
	policy->home = home;
	policy->key = *key;
	policy->source = source;
	policy->def = def;
	policy->rules = (struct installed_rule *)(policy + 1);
	for (size_t i = 0; i < def->rule_count; i++) {
		if (!prepare_rule(policy, &policy->rules[i], &def->rules[i])) {
			policy_free(policy);
			return NULL;
		}
	}

	for (size_t i = 0; source != SOURCE_DRAFT && i < def->rule_count; i++)
		policy->rules[i].selector = selector_intern(bgp, key, &def->rules[i]);
	change_index(policy, prefix_index_add);
	policy->barred_as_of = UINT64_MAX;
	installed_policy_announce(policy);
	return policy;
}

void installed_policy_remove(struct installed_policy **policy)
{
	if (!*policy)
		return;
	change_index(*policy, prefix_index_remove);
	installed_policy_announce(*policy);
	policy_free(*policy);
	*policy = NULL;
}

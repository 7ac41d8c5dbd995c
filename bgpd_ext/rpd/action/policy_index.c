// SPDX-License-Identifier: GPL-2.0-or-later
/* The policies in force on a BGP instance, filed by their prefix ranges. */
#include <zebra.h>

#include "lib/jhash.h"

#include "bgpd_ext/match/prefix_index.h"
#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/rpd/action/communities.h"
#include "bgpd_ext/rpd/action/expressions.h"
#include "bgpd_ext/rpd/action/peer_selector.h"
#include "bgpd_ext/rpd/action/policy_index.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, ACTING, "Policy in force");

PREDECL_HASH(filings);

struct filing {
	struct filings_item item;
	const struct bgp *bgp;
	struct prefix_index *index;
};

static int filing_compare(const struct filing *a, const struct filing *b)
{
	return numcmp((uintptr_t)a->bgp, (uintptr_t)b->bgp);
}

static uint32_t filing_hash(const struct filing *filing)
{
	return jhash_1word((uint32_t)(uintptr_t)filing->bgp, 0);
}

DECLARE_HASH(filings, struct filing, item, filing_compare, filing_hash);

static struct filings_head filings = INIT_HASH(filings);

static struct filing *filing_find(const struct bgp *bgp)
{
	struct filing key = { .bgp = bgp };

	return filings_count(&filings) ? filings_find(&filings, &key) : NULL;
}

const struct prefix_index *acting_index(const struct bgp *bgp)
{
	const struct filing *filing = filing_find(bgp);

	return filing ? filing->index : NULL;
}

size_t acting_atom_count(const struct acting_rule *rule)
{
	return rule->says->targets.route_count + rule->says->excluded.route_count;
}

const struct acting_atom *acting_atom_of(const struct acting_rule *rule,
					 const struct route_match *match)
{
	const struct policy_targets *targets = &rule->says->targets;

	if ((uintptr_t)match - (uintptr_t)targets->routes < targets->route_count * sizeof(*match))
		return &rule->atoms[match - targets->routes];
	return &rule->atoms[targets->route_count + (match - rule->says->excluded.routes)];
}

bool acting_selects(const struct acting_rule *rule, struct peer *peer)
{
	if (rule->policy->source == SOURCE_DRAFT)
		return policy_selects_peer(&rule->policy->key, rule->says, peer);
	return selector_selects(rule->selector, peer);
}

static void note_prepended(struct acting_policy *policy, const struct prepend *prepend)
{
	for (int i = 0; prepend->count && i < PREPENDED_KEPT; i++) {
		if (!policy->prepended[i] || policy->prepended[i] == prepend->as) {
			policy->prepended[i] = prepend->as;
			return;
		}
	}
}

/* Returns whether each expression found room. */
static bool prepare_rule(struct acting_policy *policy, struct acting_rule *rule,
			 const struct policy_rule *says)
{
	size_t targets = says->targets.route_count;

	rule->says = says;
	rule->policy = policy;
	rule->atoms = XCALLOC(MTYPE_ACTING, acting_atom_count(rule) * sizeof(*rule->atoms));
	for (size_t i = 0; i < says->prepend_count; i++)
		note_prepended(policy, &says->prepends[i]);

	for (size_t i = 0; i < acting_atom_count(rule); i++) {
		struct acting_atom *atom = &rule->atoms[i];

		atom->rule = rule;
		atom->match = i < targets ? &says->targets.routes[i]
					  : &says->excluded.routes[i - targets];
		if (!atom->match->expression)
			continue;
		atom->expression = shared_expression_hold(atom->match->expression);
		if (!atom->expression)
			return false;
	}
	return true;
}

static void policy_free(struct acting_policy *policy)
{
	for (size_t i = 0; i < policy->says->rule_count && policy->rules[i].says; i++) {
		struct acting_rule *rule = &policy->rules[i];

		for (size_t k = 0; k < acting_atom_count(rule); k++)
			shared_expression_drop(&rule->atoms[k].expression);
		selector_drop(rule->selector);
		XFREE(MTYPE_ACTING, rule->atoms);
	}
	XFREE(MTYPE_ACTING, policy);
}

static void refile(struct acting_policy *policy,
		   void (*change)(struct prefix_index *, const struct prefix_range *, void *))
{
	struct filing *filing = filing_find(policy->bgp);

	if (!filing) {
		filing = XCALLOC(MTYPE_ACTING, sizeof(*filing));
		filing->bgp = policy->bgp;
		filing->index = prefix_index_new();
		filings_add(&filings, filing);
	}

	for (size_t i = 0; i < policy->says->rule_count; i++) {
		for (size_t k = 0; k < acting_atom_count(&policy->rules[i]); k++) {
			struct acting_atom *atom = &policy->rules[i].atoms[k];

			for (size_t r = 0; r < atom->match->range_count; r++)
				change(filing->index, &atom->match->ranges[r], atom);
		}
	}

	if (!prefix_index_count(filing->index)) {
		filings_del(&filings, filing);
		prefix_index_free(&filing->index);
		XFREE(MTYPE_ACTING, filing);
	}
}

/* Exclude Targets only narrow what the Targets match. */
static void acting_walk(const struct acting_policy *policy)
{
	if (policy->source == SOURCE_DRAFT)
		return;
	for (size_t i = 0; i < policy->says->rule_count; i++) {
		const struct policy_targets *targets = &policy->rules[i].says->targets;
		struct subgroup_filter filter = selector_filter(policy->rules[i].selector);

		for (size_t k = 0; k < targets->route_count; k++)
			for (size_t r = 0; r < targets->routes[k].range_count; r++)
				range_walk_schedule(policy->bgp, &targets->routes[k].ranges[r],
						    filter);
	}
}

void acting_review(struct acting_policy *policy)
{
	policy->barred = communities_refusal(policy->bgp, policy->says);
	acting_walk(policy);
}

struct acting_policy *acting_begin(struct bgp *bgp, const struct policy_key *key,
				   const struct policy *says, enum policy_source source)
{
	struct acting_policy *policy =
		XCALLOC(MTYPE_ACTING, sizeof(*policy) + says->rule_count * sizeof(*policy->rules));

	policy->bgp = bgp;
	policy->key = *key;
	policy->source = source;
	policy->says = says;
	policy->rules = (struct acting_rule *)(policy + 1);
	for (size_t i = 0; i < says->rule_count; i++) {
		if (!prepare_rule(policy, &policy->rules[i], &says->rules[i])) {
			policy_free(policy);
			return NULL;
		}
	}

	for (size_t i = 0; source != SOURCE_DRAFT && i < says->rule_count; i++)
		policy->rules[i].selector = selector_hold(bgp, key, &says->rules[i]);
	refile(policy, prefix_index_add);
	acting_review(policy);
	return policy;
}

void acting_end(struct acting_policy **policy)
{
	if (!*policy)
		return;
	refile(*policy, prefix_index_remove);
	acting_walk(*policy);
	policy_free(*policy);
	*policy = NULL;
}

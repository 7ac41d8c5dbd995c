// SPDX-License-Identifier: GPL-2.0-or-later
/* Makes and frees an operator's policy, and says whether it is complete. */
#include <zebra.h>

#include "bgpd_ext/match/expression.h"
#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/rpd/source/spec.h"
#include "bgpd_ext/wire/ext_community.h"

struct policy_spec *spec_new(uint32_t distinguisher)
{
	struct policy_spec *spec = XCALLOC(MTYPE_POLICY, sizeof(*spec));
	struct policy_rule *rule = XCALLOC(MTYPE_POLICY, sizeof(*rule));

	spec->key.distinguisher = distinguisher;
	SET_IPADDR_V4(&spec->key.peer);
	rule->targets.routes = XCALLOC(MTYPE_POLICY, sizeof(*rule->targets.routes));
	rule->targets.route_count = 1;
	spec->policy.rules = rule;
	spec->policy.rule_count = 1;
	return spec;
}

void spec_free(struct policy_spec **spec)
{
	if (!*spec)
		return;
	policy_clear(&(*spec)->policy);
	XFREE(MTYPE_POLICY, (*spec)->ext_communities);
	XFREE(MTYPE_POLICY, (*spec)->warning);
	XFREE(MTYPE_POLICY, (*spec)->description);
	XFREE(MTYPE_POLICY, *spec);
}

const char *spec_lacks(const struct policy_spec *spec)
{
	const struct policy_rule *rule = spec->policy.rules;
	bool acts = rule->deny || rule_changes_routes(rule);

	if (!rule->targets.routes->range_count)
		return acts ? "it has no prefix" : "it has no prefix and no action";
	if (rule->excluded.route_count && !rule->excluded.routes->range_count)
		return "it excludes routes by their attributes, and has no \"exclude prefix\"";
	return acts ? rule_misdirected(rule) : "it has no action (set or deny)";
}

const char *spec_incomplete(const struct policy_spec *spec)
{
	return spec_lacks(spec) ?: spec->matches_no_path ? EXPRESSION_MATCHES_NO_PATH : NULL;
}

int spec_order(const struct policy_spec *a, const struct policy_spec *b)
{
	return policy_key_order(&a->key, &b->key) ?: a->trial - b->trial;
}

struct reader spec_ext_communities(const struct policy_spec *spec)
{
	return reader_of(spec->ext_communities, spec->node_target_count * EXT_COMMUNITY_SIZE);
}

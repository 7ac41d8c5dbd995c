// SPDX-License-Identifier: GPL-2.0-or-later
/* The RPD stage of the export pipeline (draft-ietf-idr-rpd §4.1, §4.2.2). */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_aspath.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_community.h"
#include "bgpd/bgp_lcommunity.h"

#include "bgpd_ext/host/fingerprint.h"
#include "bgpd_ext/match/prefix_index.h"
#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/rpd/action/apply.h"
#include "bgpd_ext/rpd/action/as_path.h"
#include "bgpd_ext/rpd/action/communities.h"
#include "bgpd_ext/rpd/action/expressions.h"
#include "bgpd_ext/rpd/action/guards.h"
#include "bgpd_ext/rpd/action/installed.h"
#include "bgpd_ext/settings/debug.h"

#define PREPEND_MAX 255

/* One route on its way through the policies. */
struct passage {
	struct export *export;
	const struct installed_rule *rule; /* whose turn it is */
	size_t prepended;
	bool unguarded, path_known;
	uint64_t path_fingerprint;
};

struct search {
	struct peer *to;
	const struct policy_filter *filter;
};

/* Working memory, each a darr. */
static const struct installed_atom **found;
static const struct route_match **found_of_rule;
static char *path_text;

static void note(const struct passage *passage, enum step_result result, const char *format, ...)
	PRINTFRR(3, 4);

static void note(const struct passage *passage, enum step_result result, const char *format, ...)
{
	const struct export *export = passage->export;
	uint32_t distinguisher = passage->rule->policy->key.distinguisher;
	struct va_format detail = { .fmt = format };
	va_list arguments;

	va_start(arguments, format);
	detail.va = &arguments;
	if (is_recording(export->probe))
		record_step(export->probe, "rpd", result, "policy %u %pVA", distinguisher, &detail);
	else if (!export->probe && debugging(DEBUG_RPD))
		zlog_debug("%pFX to %pBP: RPD policy %u %pVA", export->prefix, export->to,
			   distinguisher, &detail);
	va_end(arguments);
}

static void collect(void *owner, void *arg)
{
	const struct installed_atom *atom = owner;
	const struct search *search = arg;

	if ((!search->filter || search->filter->admits(atom->rule->policy, search->filter->arg)) &&
	    installed_rule_selects(atom->rule, search->to))
		darr_push(found, atom);
}

static bool find_atoms(struct peer *to, const struct prefix *prefix,
		       const struct policy_filter *filter)
{
	const struct prefix_index *index = installed_index(to->bgp);
	struct search search = { .to = to, .filter = filter };

	if (!index)
		return false;
	darr_reset(found);
	prefix_index_visit(index, prefix, collect, &search);
	return darr_len(found);
}

/* A policy's rules, and a rule's atoms, lie in wire order. */
static int acting_order(const void *left, const void *right)
{
	const struct installed_atom *a = *(const struct installed_atom *const *)left;
	const struct installed_atom *b = *(const struct installed_atom *const *)right;

	if (a->rule == b->rule)
		return numcmp((uintptr_t)a, (uintptr_t)b);
	return policy_key_order(&a->rule->policy->key, &b->rule->policy->key)
		       ?: numcmp((uintptr_t)a->rule, (uintptr_t)b->rule);
}

static void learn_path(struct passage *passage)
{
	const struct export *export = passage->export;

	if (passage->path_known)
		return;
	path_as_sent(export->attr->aspath, export->to, family2afi(export->prefix->family),
		     &path_text);
	passage->path_fingerprint = fingerprint(0, path_text, darr_len(path_text));
	passage->path_known = true;
}

static bool expression_matches(const struct route_match *match, void *arg)
{
	struct passage *passage = arg;

	learn_path(passage);
	return shared_expression_matches(installed_atom_of(passage->rule, match)->expression,
					 path_text, darr_len(path_text), passage->path_fingerprint);
}

static bool rule_matches(struct passage *passage)
{
	const struct community *communities = bgp_attr_get_community(passage->export->attr);
	const struct lcommunity *large = bgp_attr_get_lcommunity(passage->export->attr);
	struct route_facts route = {
		.prefix = passage->export->prefix,
		.expression_matches = expression_matches,
		.arg = passage,
	};

	if (communities)
		route.communities = reader_of(communities->val,
					      (size_t)communities->size * COMMUNITY_SIZE);
	if (large)
		route.large_communities = reader_of(large->val,
						    (size_t)large->size * LCOMMUNITY_SIZE);
	return rule_matches_found(passage->rule->def, &route, found_of_rule,
				  darr_len(found_of_rule));
}

static void change_med(struct passage *passage)
{
	struct attr *attr = passage->export->attr;
	bool had_med = CHECK_FLAG(attr->flag, ATTR_FLAG_BIT(BGP_ATTR_MULTI_EXIT_DISC));
	bool has_med = had_med;
	uint32_t med = attr->med;

	rule_apply_med(passage->rule->def, &has_med, &med);
	if (!has_med) {
		note(passage, STEP_PASSED, "matches, but the route has no MED to change");
		return;
	}
	if (had_med)
		note(passage, med == attr->med ? STEP_PASSED : STEP_CHANGED,
		     "changes the MED from %u to %u", attr->med, med);
	else
		note(passage, STEP_CHANGED, "sets the MED to %u", med);
	attr->med = med;
	SET_FLAG(attr->flag, ATTR_FLAG_BIT(BGP_ATTR_MULTI_EXIT_DISC));
}

static void prepend(struct passage *passage)
{
	const struct policy_rule *rule = passage->rule->def;
	size_t room = PREPEND_MAX - passage->prepended, count = 0;
	const struct peer *to = passage->export->to;
	as_t ases[PREPEND_MAX];

	if (to->sort == BGP_PEER_IBGP) {
		note(passage, STEP_PASSED, "matches, but nothing is prepended toward iBGP");
		return;
	}
	for (size_t i = 0; i < rule->prepend_count && count < room; i++)
		for (size_t k = 0; k < rule->prepends[i].count && count < room; k++)
			ases[count++] = rule->prepends[i].as == to->bgp->as ? shown_as(to)
									    : rule->prepends[i].as;
	if (!count) {
		note(passage, STEP_PASSED, "matches, but prepends nothing more");
		return;
	}

	prepend_to_path(passage->export->attr, ases, count);
	passage->prepended += count;
	passage->path_known = false;
	if (is_recording(passage->export->probe) || debugging(DEBUG_RPD)) {
		learn_path(passage);
		note(passage, STEP_CHANGED, "prepends, so that the neighbor gets the AS path %s",
		     path_text);
	}
}

static void add_kind(struct passage *passage, const char *kind, uint64_t sent_flag,
		     bool (*add)(struct attr *attr, const struct community_set *set))
{
	const struct export *export = passage->export;

	if (!CHECK_FLAG(export->to->af_flags[family2afi(export->prefix->family)][SAFI_UNICAST],
			sent_flag))
		note(passage, STEP_PASSED, "matches, but the neighbor is sent no %s", kind);
	else if (add(export->attr, &passage->rule->def->added))
		note(passage, STEP_CHANGED, "adds %s", kind);
	else
		note(passage, STEP_PASSED, "matches, and the route has its %s already", kind);
}

static bool is_reflected_unchanged(const struct export *export)
{
	return export->from->sort == BGP_PEER_IBGP && export->to->sort == BGP_PEER_IBGP &&
	       !CHECK_FLAG(export->to->bgp->flags, BGP_FLAG_RR_ALLOW_OUTBOUND_POLICY);
}

/* Returns whether the route goes on. */
static bool apply_rule(struct passage *passage)
{
	const struct policy_rule *rule = passage->rule->def;
	const char *guard = passage->unguarded
				    ? NULL
				    : guard_on_policy(passage->rule->policy, passage->export->to);

	if (guard) {
		note(passage, STEP_PASSED, "is restricted: %s", guard);
	} else if (!rule_matches(passage)) {
		note(passage, STEP_PASSED,
		     "has a range for the prefix, but does not match the route");
	} else if (rule->deny) {
		note(passage, STEP_WITHHELD, "denies the route");
		return false;
	} else if (is_reflected_unchanged(passage->export)) {
		note(passage, STEP_PASSED,
		     "matches, but a reflected route changes only with \"bgp route-reflector allow-outbound-policy\"");
	} else {
		if (rule->med_change_count)
			change_med(passage);
		if (rule->prepend_count)
			prepend(passage);
		if (rule->added.count)
			add_kind(passage, "communities", PEER_FLAG_SEND_COMMUNITY, add_communities);
		if (rule->added.large_count)
			add_kind(passage, "large communities", PEER_FLAG_SEND_LARGE_COMMUNITY,
				 add_large_communities);
	}
	return true;
}

static bool apply_found(struct export *export, bool unguarded)
{
	struct passage passage = { .export = export, .unguarded = unguarded };
	uint count = darr_len(found);

	if (count > 1)
		qsort(found, count, sizeof(const struct installed_atom *), acting_order);
	for (uint i = 0; i < count;) {
		passage.rule = found[i]->rule;
		darr_reset(found_of_rule);
		for (; i < count && found[i]->rule == passage.rule; i++)
			if (!i || found[i] != found[i - 1])
				darr_push(found_of_rule, found[i]->match);
		if (!apply_rule(&passage))
			return false;
	}
	return true;
}

bool policies_apply(struct export *export, const struct policy_filter *filter)
{
	bool unguarded = filter && filter->unguarded;
	const char *guard;

	if (!find_atoms(export->to, export->prefix, filter)) {
		record_step(export->probe, "rpd", STEP_PASSED,
			    "no policy for this neighbor has a range for the prefix");
		return true;
	}
	guard = unguarded ? NULL : guard_on_route(export->to->bgp, export->prefix);
	if (guard) {
		record_step(export->probe, "rpd", STEP_PASSED, "%s", guard);
		return true;
	}

	return apply_found(export, unguarded);
}

bool policies_concern(struct peer *peer, const struct prefix *prefix)
{
	return find_atoms(peer, prefix, NULL);
}

void policies_apply_stop(void)
{
	darr_free(found);
	darr_free(found_of_rule);
	darr_free(path_text);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the rules that act on a route, in their order (draft-ietf-idr-rpd §4.1). */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_community.h"
#include "bgpd/bgp_lcommunity.h"

#include "bgpd_ext/match/prefix_index.h"
#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/rpd/action/as_path.h"
#include "bgpd_ext/rpd/action/expressions.h"
#include "bgpd_ext/rpd/action/guards.h"
#include "bgpd_ext/rpd/action/installed.h"
#include "bgpd_ext/rpd/action/policy_run.h"
#include "bgpd_ext/settings/debug.h"

/* Each is a darr. */
static const struct installed_atom **found;
static const struct route_match **found_of_rule;
static char *path_text;

static const char *stage_of(const struct policy_run *run)
{
	return run->direction == DIRECTION_IN ? "rpd-inbound" : "rpd";
}

static bool is_unguarded(const struct policy_run *run)
{
	return run->filter && run->filter->unguarded;
}

void policy_run_note(const struct policy_run *run, enum step_result result, const char *format, ...)
{
	uint32_t distinguisher = run->rule->policy->key.distinguisher;
	struct va_format detail = { .fmt = format };
	va_list arguments;

	va_start(arguments, format);
	detail.va = &arguments;
	if (probe_is_recording(run->probe))
		probe_record(run->probe, stage_of(run), result, "policy %u %pVA", distinguisher,
			     &detail);
	else if (!run->probe && debugging(DEBUG_RPD))
		zlog_debug("%pFX %s %pBP: RPD policy %u %pVA", run->prefix,
			   run->direction == DIRECTION_IN ? "from" : "to", run->peer, distinguisher,
			   &detail);
	va_end(arguments);
}

static void collect(void *owner, void *arg)
{
	const struct installed_atom *atom = owner;
	const struct policy_run *run = arg;

	if ((!run->filter || run->filter->admits(atom->rule->policy, run->filter->arg)) &&
	    installed_rule_selects(atom->rule, run->peer))
		darr_push(found, atom);
}

/*
 * By key, and a VRF's own policy after the default instance's with that key. Then in wire order,
 * which is the order of a policy's rules and atoms in memory.
 */
static int application_order(const void *left, const void *right)
{
	const struct installed_atom *a = *(const struct installed_atom *const *)left;
	const struct installed_atom *b = *(const struct installed_atom *const *)right;
	const struct installed_policy *first = a->rule->policy, *second = b->rule->policy;

	if (a->rule == b->rule)
		return numcmp((uintptr_t)a, (uintptr_t)b);
	return policy_key_order(&first->key, &second->key)
		       ?: numcmp(first->home == first->bgp, second->home == second->bgp)
			  ?: numcmp((uintptr_t)a->rule, (uintptr_t)b->rule);
}

bool policy_run_find(struct policy_run *run)
{
	const struct prefix_index *index = installed_index(run->peer->bgp, run->direction);

	if (!index)
		return false;
	darr_reset(found);
	prefix_index_visit(index, run->prefix, collect, run);
	if (darr_len(found) > 1)
		qsort(found, darr_len(found), sizeof(const struct installed_atom *),
		      application_order);
	return darr_len(found);
}

bool policy_run_is_allowed(const struct policy_run *run)
{
	const char *guard = is_unguarded(run)
				    ? NULL
				    : guard_on_route(run->peer->bgp, run->prefix, run->direction);

	if (guard)
		probe_record(run->probe, stage_of(run), STEP_PASSED, "%s", guard);
	return !guard;
}

const char *policy_run_path(struct policy_run *run)
{
	if (run->path_known)
		return path_text;
	if (run->direction == DIRECTION_IN)
		path_as_received(run->attr->aspath, run->peer, &path_text);
	else
		path_as_sent(run->attr->aspath, run->peer, family2afi(run->prefix->family),
			     &path_text);
	run->path_known = true;
	return path_text;
}

static bool expression_matches(const struct route_match *match, void *arg)
{
	struct policy_run *run = arg;
	const char *path = policy_run_path(run);
	enum match_result result = shared_expression_match(
		installed_atom_of(run->rule, match)->expression, path, darr_len(path_text));

	if (result == MATCH_GAVE_UP) {
		run->rule->policy->limit_hits += !run->probe;
		policy_run_note(run, STEP_PASSED,
				"has an expression that gives up on this AS path");
	}
	return result == MATCH_YES;
}

static bool rule_matches(struct policy_run *run)
{
	const struct community *communities = bgp_attr_get_community(run->attr);
	const struct lcommunity *large = bgp_attr_get_lcommunity(run->attr);
	struct route_facts route = {
		.prefix = run->prefix,
		.expression_matches = expression_matches,
		.arg = run,
	};

	if (communities)
		route.communities = reader_of(communities->val,
					      (size_t)communities->size * COMMUNITY_SIZE);
	if (large)
		route.large_communities = reader_of(large->val,
						    (size_t)large->size * LCOMMUNITY_SIZE);
	return rule_matches_found(run->rule->def, &route, found_of_rule, darr_len(found_of_rule));
}

/* Moves on to the next rule, and gathers its atoms. */
static void take_rule(struct policy_run *run)
{
	uint i = run->position;

	run->rule = found[i]->rule;
	darr_reset(found_of_rule);
	for (; i < darr_len(found) && found[i]->rule == run->rule; i++)
		if (!i || found[i] != found[i - 1])
			darr_push(found_of_rule, found[i]->match);
	run->position = i;
	assertf(run->probe || run->rule->policy->source != SOURCE_DRAFT,
		"a draft has met a real route");
}

const struct policy_rule *policy_run_next(struct policy_run *run)
{
	while (run->position < darr_len(found)) {
		const char *guard;

		take_rule(run);
		guard = is_unguarded(run) ? NULL : guard_on_policy(run->rule->policy, run->peer);
		if (guard)
			policy_run_note(run, STEP_PASSED, "is restricted: %s", guard);
		else if (rule_matches(run))
			return run->rule->def;
		else
			policy_run_note(run, STEP_PASSED,
					"has a range for the prefix, but does not match the route");
	}
	return NULL;
}

void policy_runs_stop(void)
{
	darr_free(found);
	darr_free(found_of_rule);
	darr_free(path_text);
	shared_expressions_stop();
}

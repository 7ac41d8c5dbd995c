// SPDX-License-Identifier: GPL-2.0-or-later
/* The RPD stage of the export pipeline (draft-ietf-idr-rpd §4.1, §4.2.2). */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_aspath.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_community.h"
#include "bgpd/bgp_lcommunity.h"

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
struct apply_ctx {
	struct export *export;
	const struct installed_rule *rule; /* the rule being applied */
	size_t prepended;
	bool unguarded;
	bool path_known; /* path_text is up to date */
};

struct atom_search {
	struct peer *to;
	const struct policy_filter *filter;
};

/* Scratch darrs for one call of policies_apply(), kept so that a route costs no allocation. */
static const struct installed_atom **found;
static const struct route_match **found_of_rule;
static char *path_text;

static void note(const struct apply_ctx *ctx, enum step_result result, const char *format, ...)
	PRINTFRR(3, 4);

static void note(const struct apply_ctx *ctx, enum step_result result, const char *format, ...)
{
	const struct export *export = ctx->export;
	uint32_t distinguisher = ctx->rule->policy->key.distinguisher;
	struct va_format detail = { .fmt = format };
	va_list arguments;

	va_start(arguments, format);
	detail.va = &arguments;
	if (probe_is_recording(export->probe))
		probe_record(export->probe, "rpd", result, "policy %u %pVA", distinguisher,
			     &detail);
	else if (!export->probe && debugging(DEBUG_RPD))
		zlog_debug("%pFX to %pBP: RPD policy %u %pVA", export->prefix, export->to,
			   distinguisher, &detail);
	va_end(arguments);
}

static void collect(void *owner, void *arg)
{
	const struct installed_atom *atom = owner;
	const struct atom_search *search = arg;

	if ((!search->filter || search->filter->admits(atom->rule->policy, search->filter->arg)) &&
	    installed_rule_selects(atom->rule, search->to))
		darr_push(found, atom);
}

static bool find_atoms(struct peer *to, const struct prefix *prefix,
		       const struct policy_filter *filter)
{
	const struct prefix_index *index = installed_index(to->bgp);
	struct atom_search search = { .to = to, .filter = filter };

	if (!index)
		return false;
	darr_reset(found);
	prefix_index_visit(index, prefix, collect, &search);
	return darr_len(found);
}

/* By key, then in wire order, which is the order of a policy's rules and atoms in memory. */
static int application_order(const void *left, const void *right)
{
	const struct installed_atom *a = *(const struct installed_atom *const *)left;
	const struct installed_atom *b = *(const struct installed_atom *const *)right;

	if (a->rule == b->rule)
		return numcmp((uintptr_t)a, (uintptr_t)b);
	return policy_key_order(&a->rule->policy->key, &b->rule->policy->key)
		       ?: numcmp((uintptr_t)a->rule, (uintptr_t)b->rule);
}

static void learn_path(struct apply_ctx *ctx)
{
	const struct export *export = ctx->export;

	if (ctx->path_known)
		return;
	path_as_sent(export->attr->aspath, export->to, family2afi(export->prefix->family),
		     &path_text);
	ctx->path_known = true;
}

static bool expression_matches(const struct route_match *match, void *arg)
{
	struct apply_ctx *ctx = arg;

	learn_path(ctx);
	return shared_expression_matches(installed_atom_of(ctx->rule, match)->expression, path_text,
					 darr_len(path_text));
}

static bool rule_matches(struct apply_ctx *ctx)
{
	const struct community *communities = bgp_attr_get_community(ctx->export->attr);
	const struct lcommunity *large = bgp_attr_get_lcommunity(ctx->export->attr);
	struct route_facts route = {
		.prefix = ctx->export->prefix,
		.expression_matches = expression_matches,
		.arg = ctx,
	};

	if (communities)
		route.communities = reader_of(communities->val,
					      (size_t)communities->size * COMMUNITY_SIZE);
	if (large)
		route.large_communities = reader_of(large->val,
						    (size_t)large->size * LCOMMUNITY_SIZE);
	return rule_matches_found(ctx->rule->def, &route, found_of_rule, darr_len(found_of_rule));
}

static void change_med(struct apply_ctx *ctx)
{
	struct attr *attr = ctx->export->attr;
	bool had_med = CHECK_FLAG(attr->flag, ATTR_FLAG_BIT(BGP_ATTR_MULTI_EXIT_DISC));
	bool has_med = had_med;
	uint32_t med = attr->med;

	rule_apply_med(ctx->rule->def, &has_med, &med);
	if (!has_med) {
		note(ctx, STEP_PASSED, "matches, but the route has no MED to change");
		return;
	}
	if (had_med)
		note(ctx, med == attr->med ? STEP_PASSED : STEP_CHANGED,
		     "changes the MED from %u to %u", attr->med, med);
	else
		note(ctx, STEP_CHANGED, "sets the MED to %u", med);
	attr->med = med;
	SET_FLAG(attr->flag, ATTR_FLAG_BIT(BGP_ATTR_MULTI_EXIT_DISC));
}

static void prepend(struct apply_ctx *ctx)
{
	const struct policy_rule *rule = ctx->rule->def;
	size_t room = PREPEND_MAX - ctx->prepended, count = 0;
	const struct peer *to = ctx->export->to;
	as_t ases[PREPEND_MAX];

	if (to->sort == BGP_PEER_IBGP) {
		note(ctx, STEP_PASSED, "matches, but nothing is prepended toward iBGP");
		return;
	}
	for (size_t i = 0; i < rule->prepend_count && count < room; i++)
		for (size_t k = 0; k < rule->prepends[i].count && count < room; k++)
			ases[count++] = rule->prepends[i].as == to->bgp->as ? shown_as(to)
									    : rule->prepends[i].as;
	if (!count) {
		note(ctx, STEP_PASSED, "matches, but prepends nothing more");
		return;
	}

	prepend_to_path(ctx->export->attr, ases, count);
	ctx->prepended += count;
	ctx->path_known = false;
	if (probe_is_recording(ctx->export->probe) || debugging(DEBUG_RPD)) {
		learn_path(ctx);
		note(ctx, STEP_CHANGED, "prepends, so that the neighbor gets the AS path %s",
		     path_text);
	}
}

static void add_kind(struct apply_ctx *ctx, const char *kind, uint64_t sent_flag,
		     bool (*add)(struct attr *attr, const struct community_set *set))
{
	const struct export *export = ctx->export;

	if (!CHECK_FLAG(export->to->af_flags[family2afi(export->prefix->family)][SAFI_UNICAST],
			sent_flag))
		note(ctx, STEP_PASSED, "matches, but the neighbor is sent no %s", kind);
	else if (add(export->attr, &ctx->rule->def->added))
		note(ctx, STEP_CHANGED, "adds %s", kind);
	else
		note(ctx, STEP_PASSED, "matches, and the route has its %s already", kind);
}

static bool is_reflected_unchanged(const struct export *export)
{
	return export->from->sort == BGP_PEER_IBGP && export->to->sort == BGP_PEER_IBGP &&
	       !CHECK_FLAG(export->to->bgp->flags, BGP_FLAG_RR_ALLOW_OUTBOUND_POLICY);
}

/* Returns false if the rule denies the route. */
static bool apply_rule(struct apply_ctx *ctx)
{
	const struct policy_rule *rule = ctx->rule->def;
	const char *guard = ctx->unguarded ? NULL
					   : guard_on_policy(ctx->rule->policy, ctx->export->to);

	assertf(ctx->export->probe || ctx->rule->policy->source != SOURCE_DRAFT,
		"a draft has met a real announcement");
	if (guard) {
		note(ctx, STEP_PASSED, "is restricted: %s", guard);
	} else if (!rule_matches(ctx)) {
		note(ctx, STEP_PASSED, "has a range for the prefix, but does not match the route");
	} else if (rule->deny) {
		note(ctx, STEP_WITHHELD, "denies the route");
		return false;
	} else if (is_reflected_unchanged(ctx->export)) {
		note(ctx, STEP_PASSED,
		     "matches, but a reflected route changes only with \"bgp route-reflector allow-outbound-policy\"");
	} else {
		if (rule->med_change_count)
			change_med(ctx);
		if (rule->prepend_count)
			prepend(ctx);
		if (rule->added.count)
			add_kind(ctx, "communities", PEER_FLAG_SEND_COMMUNITY, add_communities);
		if (rule->added.large_count)
			add_kind(ctx, "large communities", PEER_FLAG_SEND_LARGE_COMMUNITY,
				 add_large_communities);
	}
	return true;
}

static bool apply_found(struct export *export, bool unguarded)
{
	struct apply_ctx ctx = { .export = export, .unguarded = unguarded };
	uint count = darr_len(found);

	if (count > 1)
		qsort(found, count, sizeof(const struct installed_atom *), application_order);
	for (uint i = 0; i < count;) {
		ctx.rule = found[i]->rule;
		darr_reset(found_of_rule);
		for (; i < count && found[i]->rule == ctx.rule; i++)
			if (!i || found[i] != found[i - 1])
				darr_push(found_of_rule, found[i]->match);
		if (!apply_rule(&ctx))
			return false;
	}
	return true;
}

bool policies_apply(struct export *export, const struct policy_filter *filter)
{
	bool unguarded = filter && filter->unguarded;
	const char *guard;

	if (!find_atoms(export->to, export->prefix, filter)) {
		probe_record(export->probe, "rpd", STEP_PASSED,
			     "no policy for this neighbor has a range for the prefix");
		return true;
	}
	guard = unguarded ? NULL : guard_on_route(export->to->bgp, export->prefix);
	if (guard) {
		probe_record(export->probe, "rpd", STEP_PASSED, "%s", guard);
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

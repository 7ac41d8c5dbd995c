// SPDX-License-Identifier: GPL-2.0-or-later
/* The RPD stage of the export pipeline (draft-ietf-idr-rpd §4.1, §4.2.2). */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"

#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/rpd/action/apply.h"
#include "bgpd_ext/rpd/action/as_path.h"
#include "bgpd_ext/rpd/action/communities.h"
#include "bgpd_ext/settings/debug.h"

#define PREPEND_MAX 255

static void change_med(struct policy_run *run, const struct policy_rule *rule)
{
	struct attr *attr = run->attr;
	bool had_med = CHECK_FLAG(attr->flag, ATTR_FLAG_BIT(BGP_ATTR_MULTI_EXIT_DISC));
	bool has_med = had_med;
	uint32_t med = attr->med;

	rule_apply_med(rule, &has_med, &med);
	if (!has_med) {
		policy_run_note(run, STEP_PASSED, "matches, but the route has no MED to change");
		return;
	}
	if (had_med)
		policy_run_note(run, med == attr->med ? STEP_PASSED : STEP_CHANGED,
				"changes the MED from %u to %u", attr->med, med);
	else
		policy_run_note(run, STEP_CHANGED, "sets the MED to %u", med);
	attr->med = med;
	SET_FLAG(attr->flag, ATTR_FLAG_BIT(BGP_ATTR_MULTI_EXIT_DISC));
}

/* Returns how many ASes it has prepended. */
static size_t prepend(struct policy_run *run, const struct policy_rule *rule, size_t room)
{
	const struct peer *to = run->peer;
	as_t ases[PREPEND_MAX];
	size_t count = 0;

	if (to->sort == BGP_PEER_IBGP) {
		policy_run_note(run, STEP_PASSED, "matches, but nothing is prepended toward iBGP");
		return 0;
	}
	for (size_t i = 0; i < rule->prepend_count && count < room; i++)
		for (size_t k = 0; k < rule->prepends[i].count && count < room; k++)
			ases[count++] = rule->prepends[i].as == to->bgp->as ? shown_as(to)
									    : rule->prepends[i].as;
	if (!count) {
		policy_run_note(run, STEP_PASSED, "matches, but prepends nothing more");
		return 0;
	}

	prepend_to_path(run->attr, ases, count);
	run->path_known = false;
	if (probe_is_recording(run->probe) || debugging(DEBUG_RPD))
		policy_run_note(run, STEP_CHANGED,
				"prepends, so that the neighbor gets the AS path %s",
				policy_run_path(run));
	return count;
}

static bool is_sent(const struct policy_run *run, const char *kind, uint64_t flag)
{
	if (CHECK_FLAG(run->peer->af_flags[family2afi(run->prefix->family)][SAFI_UNICAST], flag))
		return true;
	policy_run_note(run, STEP_PASSED, "matches, but the neighbor is sent no %s", kind);
	return false;
}

static bool is_reflected_unchanged(const struct export *export)
{
	return export->from->sort == BGP_PEER_IBGP && export->to->sort == BGP_PEER_IBGP &&
	       !CHECK_FLAG(export->to->bgp->flags, BGP_FLAG_RR_ALLOW_OUTBOUND_POLICY);
}

static void change_route(struct policy_run *run, const struct policy_rule *rule, size_t *prepended)
{
	if (rule->med_change_count)
		change_med(run, rule);
	if (rule->prepend_count)
		*prepended += prepend(run, rule, PREPEND_MAX - *prepended);
	if (rule->added.count && is_sent(run, "communities", PEER_FLAG_SEND_COMMUNITY))
		note_addition(run, "communities", add_communities(run->attr, &rule->added));
	if (rule->added.large_count &&
	    is_sent(run, "large communities", PEER_FLAG_SEND_LARGE_COMMUNITY))
		note_addition(run, "large communities",
			      add_large_communities(run->attr, &rule->added));
}

bool policies_apply(struct export *export, const struct policy_filter *filter)
{
	struct policy_run run = { .direction = DIRECTION_OUT,
				  .peer = export->to,
				  .prefix = export->prefix,
				  .attr = export->attr,
				  .probe = export->probe,
				  .filter = filter };
	const struct policy_rule *rule;
	size_t prepended = 0;

	if (!policy_run_find(&run)) {
		probe_record(export->probe, "rpd", STEP_PASSED,
			     "no policy for this neighbor has a range for the prefix");
		return true;
	}
	if (!policy_run_is_allowed(&run))
		return true;
	while ((rule = policy_run_next(&run)) && !rule->deny) {
		if (is_reflected_unchanged(export))
			policy_run_note(
				&run, STEP_PASSED,
				"matches, but a reflected route changes only with \"bgp route-reflector allow-outbound-policy\"");
		else
			change_route(&run, rule, &prepended);
	}
	if (rule)
		policy_run_note(&run, STEP_WITHHELD, "denies the route");
	return !rule;
}

bool policies_concern(struct peer *peer, const struct prefix *prefix)
{
	return policy_run_find(
		&(struct policy_run){ .direction = DIRECTION_OUT, .peer = peer, .prefix = prefix });
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Applies the inbound rules to a copy of a path's attributes. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_community.h"

#include "bgpd_ext/host/release.h"
#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/rpd/action/communities.h"
#include "bgpd_ext/rpd/inbound/evaluate.h"
#include "bgpd_ext/settings/neighbor.h"

/* bgpd keeps labeled routes in the unicast table. A neighbor has one of the two families. */
bool inbound_may_touch(const struct bgp_path_info *path)
{
	const struct bgp_table *table = bgp_dest_table(path->net);

	return path->peer->sort == BGP_PEER_EBGP && path->type == ZEBRA_ROUTE_BGP &&
	       path->sub_type == BGP_ROUTE_NORMAL && table->safi == SAFI_UNICAST &&
	       !path->peer->afc[table->afi][SAFI_LABELED_UNICAST];
}

uint32_t inbound_preference(const struct bgp *bgp, const struct attr *attr)
{
	return CHECK_FLAG(attr->flag, ATTR_FLAG_BIT(BGP_ATTR_LOCAL_PREF)) ? attr->local_pref
									  : bgp->default_local_pref;
}

bool attr_has_community(const struct attr *attr, uint32_t community)
{
	return bgp_attr_get_community(attr) &&
	       community_include(bgp_attr_get_community(attr), community);
}

/* The flag keeps even a default preference when the path is leaked to another instance. */
static void set_preference(const struct policy_run *run, uint32_t preference)
{
	uint32_t before = inbound_preference(run->peer->bgp, run->attr);

	if (preference == before)
		policy_run_note(run, STEP_PASSED, "matches, and the local preference stays %u",
				before);
	else
		policy_run_note(run, STEP_CHANGED, "changes the local preference from %u to %u",
				before, preference);
	run->attr->local_pref = preference;
	SET_FLAG(run->attr->flag, ATTR_FLAG_BIT(BGP_ATTR_LOCAL_PREF));
}

/* Two communities have the effect that they have in an inbound route-map (RFC 8326, RFC 7999). */
static void add_standard(const struct policy_run *run, const struct community_set *set)
{
	bool had_shutdown = attr_has_community(run->attr, COMMUNITY_GSHUT);

	if (!note_addition(run, "communities", add_communities(run->attr, set)))
		return;
	if (!had_shutdown && attr_has_community(run->attr, COMMUNITY_GSHUT))
		set_preference(run, BGP_GSHUT_LOCAL_PREF);
	if (attr_has_community(run->attr, COMMUNITY_BLACKHOLE))
		add_communities(run->attr, &(struct community_set){
						   .standard = &(uint32_t){ COMMUNITY_NO_EXPORT },
						   .count = 1 });
}

/* No policy may draw traffic back to a link that the neighbor, or this router, is shutting down. */
static void change_route(const struct policy_run *run, const struct policy_rule *rule,
			 const struct attr *unmodified)
{
	if (rule->added.count)
		add_standard(run, &rule->added);
	if (rule->added.large_count)
		note_addition(run, "large communities",
			      add_large_communities(run->attr, &rule->added));
	if (!rule->preference_change_count)
		return;
	if (attr_has_community(unmodified, COMMUNITY_GSHUT))
		policy_run_note(
			run, STEP_PASSED,
			"matches, but a route under graceful shutdown keeps its preference");
	else
		set_preference(run, rule_apply_preference(rule, inbound_preference(run->peer->bgp,
										   run->attr)));
}

static bool is_exempt(const struct policy_run *run)
{
	if ((run->filter && run->filter->unguarded) ||
	    !neighbor_setting(run->peer, SETTING_RPD_EXEMPT, SCOPE_NEIGHBOR))
		return false;
	probe_record(run->probe, "rpd-inbound", STEP_PASSED,
		     "the neighbor that sent it is exempt from policies");
	return true;
}

bool inbound_attrs_differ(const struct bgp *bgp, const struct attr *one, const struct attr *other)
{
	return inbound_preference(bgp, one) != inbound_preference(bgp, other) ||
	       bgp_attr_get_community(one) != bgp_attr_get_community(other) ||
	       bgp_attr_get_lcommunity(one) != bgp_attr_get_lcommunity(other);
}

struct inbound_result inbound_evaluate(struct bgp_path_info *path, struct export_probe *probe,
				       const struct policy_filter *filter)
{
	const struct attr *unmodified = path_unmodified_attr(path);
	struct attr attr;
	struct policy_run run = { .direction = DIRECTION_IN,
				  .peer = path->peer,
				  .prefix = bgp_dest_get_prefix(path->net),
				  .attr = &attr,
				  .probe = probe,
				  .filter = filter };
	const struct policy_rule *rule;

	if (!inbound_may_touch(path) || !policy_run_find(&run) || is_exempt(&run) ||
	    !policy_run_is_allowed(&run))
		return (struct inbound_result){};

	attr_copy(&attr, unmodified);
	while ((rule = policy_run_next(&run)) && !rule->deny)
		change_route(&run, rule, unmodified);
	if (rule)
		policy_run_note(&run, STEP_WITHHELD, "denies the route");
	else if (attr.flag != unmodified->flag ||
		 inbound_attrs_differ(path->peer->bgp, &attr, unmodified))
		return (struct inbound_result){ .attr = bgp_attr_intern(&attr) };
	bgp_attr_flush(&attr);
	return (struct inbound_result){ .denied = rule };
}

void inbound_result_release(struct inbound_result *result)
{
	if (result->attr)
		bgp_attr_unintern(&result->attr);
	result->attr = NULL;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Counts, for each neighbor, the routes that differ with and without a policy. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/json.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_aspath.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_community.h"
#include "bgpd/bgp_lcommunity.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/announce.h"
#include "bgpd_ext/export/default_route.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/host/attr.h"
#include "bgpd_ext/host/release.h"
#include "bgpd_ext/rpd/action/apply.h"
#include "bgpd_ext/rpd/action/as_path.h"
#include "bgpd_ext/rpd/action/guards.h"
#include "bgpd_ext/rpd/preview/tally.h"
#include "bgpd_ext/rpd/source/originated.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, NEIGHBOR_TOTAL, "Neighbor in a preview");

#define SAMPLES_MAX 5

/* Selected members of a subgroup that get the same routes, so that one count serves them. */
struct tally {
	struct update_subgroup *subgroup;
	struct peer **selected; /* a darr */
	bool exempt;
	struct route_counts routes;
	struct json_object *samples;
};

struct neighbor_total {
	struct neighbor_totals_item item;
	char *name;
	struct route_counts routes, inbound;
	struct json_object *samples, *inbound_samples;
};

static int name_compare(const struct neighbor_total *a, const struct neighbor_total *b)
{
	return strverscmp(a->name, b->name);
}

DECLARE_RBTREE_UNIQ(neighbor_totals, struct neighbor_total, item, name_compare);

/*
 * The filter of the run without the subjects. A draft replaces its own advertised version, so that
 * version acts in neither run. Any other policy with the draft's NLRI acts in this run alone.
 */
static bool acts_without(const struct installed_policy *policy, const void *arg)
{
	const struct comparison *comparison = arg;

	if (policy->home != comparison->home ||
	    policy->key.distinguisher != comparison->distinguisher ||
	    (comparison->key && policy_key_order(&policy->key, comparison->key)))
		return true;
	return comparison->draft && policy->source != SOURCE_DRAFT &&
	       originated_find(policy->home, &policy->key, false).source != FROM_COMMANDS;
}

bool tally_draft_displaces(const struct comparison *comparison,
			   const struct installed_policy *policy)
{
	return policy->home == comparison->home && acts_without(policy, comparison) &&
	       !policy_key_order(&policy->key, &comparison->draft->key);
}

static bool acts_with(const struct installed_policy *policy, const void *arg)
{
	const struct comparison *comparison = arg;

	return !comparison->draft || policy == comparison->draft ||
	       (acts_without(policy, arg) && !tally_draft_displaces(comparison, policy));
}

struct policy_filter tally_filter(const struct comparison *comparison, bool with, bool unguarded)
{
	return (struct policy_filter){ with ? acts_with : acts_without, comparison, unguarded };
}

struct json_object *tally_route_json(const struct attr *attr, const char *path)
{
	struct json_object *json = json_object_new_object();
	struct community *communities = bgp_attr_get_community(attr);
	struct lcommunity *large = bgp_attr_get_lcommunity(attr);

	json_object_string_add(json, "as-path", path);
	if (CHECK_FLAG(attr->flag, ATTR_FLAG_BIT(BGP_ATTR_MULTI_EXIT_DISC)))
		json_object_int_add(json, "med", attr->med);
	if (communities)
		json_object_string_add(json, "communities",
				       community_str(communities, false, false));
	if (large)
		json_object_string_add(json, "large-communities",
				       lcommunity_str(large, false, false));
	return json;
}

static struct json_object *route_json(const struct export *export)
{
	struct json_object *json;
	char *path = NULL;

	path_as_sent(export->attr->aspath, export->to, family2afi(export->prefix->family), &path);
	json = tally_route_json(export->attr, path);
	darr_free(path);
	return json;
}

/* Applying a policy frees the parts that it replaces, unless interned, so the copy gets its own. */
static void copy_attr(struct attr *copy, const struct attr *attr)
{
	struct community *communities = bgp_attr_get_community(attr);
	struct lcommunity *large = bgp_attr_get_lcommunity(attr);

	attr_copy(copy, attr);
	copy->aspath = aspath_dup(copy->aspath);
	if (communities && !communities->refcnt)
		bgp_attr_set_community(copy, community_dup(communities));
	if (large && !large->refcnt)
		bgp_attr_set_lcommunity(copy, lcommunity_dup(large));
}

static void free_copy(struct attr *copy)
{
	struct community *communities = bgp_attr_get_community(copy);
	struct lcommunity *large = bgp_attr_get_lcommunity(copy);

	aspath_free(copy->aspath);
	if (communities && !communities->refcnt)
		community_free(&communities);
	if (large && !large->refcnt)
		lcommunity_free(&large);
	attr_drop_copy(copy);
}

/* Runs the rest of the pipeline on a copy of the attr. */
static bool run_side(struct export *export, struct attr *copy, struct policy_filter filter)
{
	const struct bgp *bgp = export->to->bgp;
	bool passes;

	copy_attr(copy, export->attr);
	export->attr = copy;
	passes = policies_apply(export, &filter) && update_size_fits(export);
	if (bgp->maxmed_active) {
		copy->med = bgp->maxmed_value;
		SET_FLAG(copy->flag, ATTR_FLAG_BIT(BGP_ATTR_MULTI_EXIT_DISC));
	}
	return passes;
}

/* Returns whether the policy makes a difference. If a tally is given, the route is counted. */
static bool differs(const struct comparison *comparison, const struct export *export,
		    bool unguarded, struct tally *tally)
{
	struct export before = *export, after = *export;
	struct attr attr_before, attr_after;
	bool sent_before = run_side(&before, &attr_before,
				    tally_filter(comparison, false, unguarded));
	bool sent_after = run_side(&after, &attr_after, tally_filter(comparison, true, unguarded));
	bool different = sent_before != sent_after ||
			 (sent_after && !attr_same(&attr_before, &attr_after));

	if (different && tally) {
		if (!comparison->key &&
		    tally->routes.changed + tally->routes.withheld < SAMPLES_MAX) {
			struct json_object *sample = json_object_new_object();

			json_object_string_addf(sample, "prefix", "%pFX", export->prefix);
			json_object_object_add(sample, "before",
					       sent_before ? route_json(&before) : NULL);
			json_object_object_add(sample, "after",
					       sent_after ? route_json(&after) : NULL);
			json_object_array_add(tally->samples, sample);
		}
		tally->routes.changed += sent_after;
		tally->routes.withheld += !sent_after;
	}
	free_copy(&attr_before);
	free_copy(&attr_after);
	return different;
}

bool tally_guards_may_spare(const struct comparison *comparison, const struct bgp *bgp)
{
	const struct installed_policy **subject;

	darr_foreach_p (comparison->subjects, subject)
		if (guard_on_policy(*subject, NULL))
			return true;
	return guards_restrict(bgp);
}

static void compare(const struct comparison *comparison, const struct export *export,
		    struct tally *tally)
{
	if (!tally->exempt && differs(comparison, export, false, tally))
		return;
	if (tally->exempt || tally_guards_may_spare(comparison, export->to->bgp))
		tally->routes.spared += differs(comparison, export, true, NULL);
}

static bool acts_now(const struct installed_policy *policy, const void *arg)
{
	return policy->source != SOURCE_DRAFT;
}

/* A path that passes the pipeline, and yet is not sent, lies past add-path's limit on paths. */
static bool is_past_path_limit(const struct export *export, struct bgp_path_info *path)
{
	struct export now = *export;
	struct attr attr;
	bool passes;

	if (!bgp_addpath_encode_tx(export->to, SUBGRP_AFI(export->subgroup), SAFI_UNICAST) ||
	    announce_is_in_adj_out(export->subgroup, path->net, path))
		return false;
	passes = run_side(&now, &attr, (struct policy_filter){ .admits = acts_now });
	free_copy(&attr);
	return passes;
}

static void tally_default(const struct comparison *comparison, struct tally *tally)
{
	const struct attr *originated = default_route_of(tally->subgroup);
	struct peer *to = tally->selected[0];
	struct export_probe probe = { .to = to, .stop_before_policies = true };
	struct prefix everything = { .family = afi2family(SUBGRP_AFI(tally->subgroup)) };
	struct attr attr;
	struct export export = { tally->subgroup, to,  to->bgp->peer_self, &everything, &attr,
				 &probe,	  NULL };

	if (!originated)
		return;
	attr_copy(&attr, originated);
	if (export_finish_default(tally->subgroup, &attr, &probe))
		compare(comparison, &export, tally);
	bgp_attr_flush(&attr);
}

void tally_originated_defaults(struct comparison *comparison)
{
	struct tally *tally;

	darr_foreach_p (comparison->tallies, tally)
		if (tally->selected)
			tally_default(comparison, tally);
}

static void tally_path(const struct comparison *comparison, struct tally *tally,
		       struct bgp_path_info *path)
{
	struct export_probe probe = { .to = tally->selected[0], .stop_before_policies = true };
	struct attr attr;
	struct export export = {
		tally->subgroup, probe.to, path->peer, bgp_dest_get_prefix(path->net),
		&attr,		 &probe,   path
	};

	if (export_dry_run(tally->subgroup, path, &probe, &attr) &&
	    !is_past_path_limit(&export, path))
		compare(comparison, &export, tally);
	bgp_attr_flush(&attr);
}

void tally_dest(struct comparison *comparison, struct bgp_dest *dest)
{
	const struct prefix *prefix = bgp_dest_get_prefix(dest);
	struct tally *tally;

	darr_foreach_p (comparison->tallies, tally) {
		if (!tally->selected || SUBGRP_AFI(tally->subgroup) != family2afi(prefix->family) ||
		    announce_is_default_originated(tally->subgroup, prefix))
			continue;
		for (struct bgp_path_info *path = bgp_dest_get_bgp_path_info(dest); path;
		     path = path->next)
			tally_path(comparison, tally, path);
	}
}

static bool is_selected(const struct comparison *comparison, struct peer *peer)
{
	const struct installed_policy **subject;

	darr_foreach_p (comparison->subjects, subject)
		for (size_t i = 0; i < (*subject)->def->rule_count; i++)
			if (rule_acts((*subject)->rules[i].def, DIRECTION_OUT) &&
			    installed_rule_selects(&(*subject)->rules[i], peer))
				return true;
	return false;
}

static struct neighbor_total *total_of(struct tally_totals *totals, const struct peer *peer)
{
	struct neighbor_total *total = neighbor_totals_find(
		&totals->neighbors, &(struct neighbor_total){ .name = peer->host });

	if (!total) {
		total = XCALLOC(MTYPE_NEIGHBOR_TOTAL, sizeof(*total));
		total->name = XSTRDUP(MTYPE_NEIGHBOR_TOTAL, peer->host);
		total->samples = json_object_new_array();
		total->inbound_samples = json_object_new_array();
		neighbor_totals_add(&totals->neighbors, total);
	}
	return total;
}

struct json_object *tally_add_inbound(const struct comparison *comparison, const struct peer *from,
				      const struct route_counts *routes)
{
	struct neighbor_total *total;

	route_counts_add(&comparison->totals->sum, routes);
	if (comparison->key)
		return NULL;
	total = total_of(comparison->totals, from);
	route_counts_add(&total->inbound, routes);
	return json_object_array_length(total->inbound_samples) < SAMPLES_MAX
		       ? total->inbound_samples
		       : NULL;
}

/* Constrained members get different routes, so each has a tally of its own. */
static void add_tallies(struct comparison *comparison, struct update_subgroup *subgroup)
{
	struct tally *tally = NULL;
	struct peer_af *member;

	SUBGRP_FOREACH_PEER (subgroup, member) {
		if (!tally || subgroup_is_constrained(subgroup)) {
			tally = darr_append(comparison->tallies);
			*tally = (struct tally){ .subgroup = subgroup,
						 .exempt = subgroup_traits(subgroup) & TRAIT_EXEMPT,
						 .samples = json_object_new_array() };
		}
		if (is_selected(comparison, member->peer))
			darr_push(tally->selected, member->peer);
		if (!comparison->key)
			total_of(comparison->totals, member->peer);
	}
}

void tallies_open(struct comparison *comparison, struct bgp *bgp)
{
	struct update_subgroup **subgroups = NULL, **subgroup;

	update_groups_subgroups(bgp, AFI_IP, SAFI_UNICAST, &subgroups);
	update_groups_subgroups(bgp, AFI_IP6, SAFI_UNICAST, &subgroups);
	darr_foreach_p (subgroups, subgroup)
		add_tallies(comparison, *subgroup);
	darr_free(subgroups);
}

bool tallies_select_a_neighbor(const struct comparison *comparison)
{
	const struct tally *tally;

	darr_foreach_p (comparison->tallies, tally)
		if (tally->selected)
			return true;
	return false;
}

static void add_to_total(struct neighbor_total *total, const struct tally *tally)
{
	route_counts_add(&total->routes, &tally->routes);
	for (size_t i = 0; i < json_object_array_length(tally->samples) &&
			   json_object_array_length(total->samples) < SAMPLES_MAX;
	     i++)
		json_object_array_add(total->samples,
				      json_object_get(
					      json_object_array_get_idx(tally->samples, i)));
}

void tallies_close(struct comparison *comparison)
{
	struct tally *tally;
	struct peer **peer;

	darr_foreach_p (comparison->tallies, tally) {
		darr_foreach_p (tally->selected, peer) {
			route_counts_add(&comparison->totals->sum, &tally->routes);
			if (!comparison->key)
				add_to_total(total_of(comparison->totals, *peer), tally);
		}
		darr_free(tally->selected);
		json_object_put(tally->samples);
	}
	darr_free(comparison->tallies);
}

static struct json_object *counts_json(const struct route_counts *counts,
				       struct json_object *samples)
{
	struct json_object *json = json_object_new_object();

	route_counts_to_json(counts, json);
	json_object_object_add(json, "samples", json_object_get(samples));
	return json;
}

struct json_object *tally_totals_json(const struct tally_totals *totals)
{
	struct json_object *neighbors = json_object_new_object();
	const struct neighbor_total *total;

	frr_each (neighbor_totals_const, &totals->neighbors, total) {
		struct json_object *json = counts_json(&total->routes, total->samples);

		if (totals->traffic.is_counted)
			json_object_object_add(json, "inbound",
					       counts_json(&total->inbound,
							   total->inbound_samples));
		json_object_object_add(neighbors, total->name, json);
	}
	return neighbors;
}

void tally_totals_clear(struct tally_totals *totals)
{
	struct neighbor_total *total;

	while ((total = neighbor_totals_pop(&totals->neighbors))) {
		json_object_put(total->samples);
		json_object_put(total->inbound_samples);
		XFREE(MTYPE_NEIGHBOR_TOTAL, total->name);
		XFREE(MTYPE_NEIGHBOR_TOTAL, total);
	}
}

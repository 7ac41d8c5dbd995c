// SPDX-License-Identifier: GPL-2.0-or-later
/* What a policy changes on this router, or as a draft would change. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"
#include "lib/json.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_aspath.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/node_target.h"
#include "bgpd_ext/host/announce.h"
#include "bgpd_ext/host/cursor.h"
#include "bgpd_ext/host/default_route.h"
#include "bgpd_ext/host/update_groups.h"
#include "bgpd_ext/rpd/acting.h"
#include "bgpd_ext/rpd/apply.h"
#include "bgpd_ext/rpd/as_path.h"
#include "bgpd_ext/rpd/preview.h"

#define SAMPLES_MAX 5

struct preview {
	uint32_t distinguisher;
	const struct acting_policy *draft;
	const struct acting_policy **subjects; /* a darr */
	struct bgp_dest **dests[AFI_MAX];      /* darrs of those that they may match */
	struct hash *seen;		       /* the same, while they are collected */
};

/* Of one subgroup. */
struct tally {
	int64_t changed, withheld;
	struct json_object *samples;
};

/* A draft takes the place of its advertised version, and wins over a peer's with its NLRI. */
static bool acts_without(const struct acting_policy *policy, const void *arg)
{
	const struct preview *preview = arg;

	return policy->key.distinguisher != preview->distinguisher ||
	       (preview->draft && policy->source == SOURCE_PEER);
}

static bool acts_with(const struct acting_policy *policy, const void *arg)
{
	const struct preview *preview = arg;

	return !preview->draft || policy == preview->draft ||
	       (acts_without(policy, arg) && policy_key_order(&policy->key, &preview->draft->key));
}

static struct json_object *route_json(const struct export *export)
{
	struct json_object *json = json_object_new_object();
	char *path = NULL;

	path_as_sent(export->attr->aspath, export->to, family2afi(export->prefix->family), &path);
	json_object_string_add(json, "as-path", path);
	darr_free(path);
	if (CHECK_FLAG(export->attr->flag, ATTR_FLAG_BIT(BGP_ATTR_MULTI_EXIT_DISC)))
		json_object_int_add(json, "med", export->attr->med);
	return json;
}

/* Runs the rest of the pipeline on a copy of the attr, with an AS path of its own. */
static bool run_side(struct export *export, struct attr *copy, struct policy_filter filter)
{
	*copy = *export->attr;
	copy->aspath = aspath_dup(copy->aspath);
	export->attr = copy;
	return policies_apply(export, &filter) && export_fits(export);
}

static void compare(const struct preview *preview, const struct export *export, struct tally *tally)
{
	struct export before = *export, after = *export;
	struct attr attr_before, attr_after;
	bool sent_before = run_side(&before, &attr_before,
				    (struct policy_filter){ acts_without, preview });
	bool sent_after = run_side(&after, &attr_after,
				   (struct policy_filter){ acts_with, preview });

	if (sent_before != sent_after || (sent_after && !attr_same(&attr_before, &attr_after))) {
		if (tally->changed + tally->withheld < SAMPLES_MAX) {
			struct json_object *sample = json_object_new_object();

			json_object_string_addf(sample, "prefix", "%pFX", export->prefix);
			json_object_object_add(sample, "before",
					       sent_before ? route_json(&before) : NULL);
			json_object_object_add(sample, "after",
					       sent_after ? route_json(&after) : NULL);
			json_object_array_add(tally->samples, sample);
		}
		tally->changed += sent_after;
		tally->withheld += !sent_after;
	}
	aspath_free(attr_before.aspath);
	aspath_free(attr_after.aspath);
}

static bool acts_now(const struct acting_policy *policy, const void *arg)
{
	return policy->source != SOURCE_DRAFT;
}

/* Add-path may have a limit: a path that nothing withholds, and yet is not sent, is past it. */
static bool is_past_path_limit(const struct export *export, struct bgp_path_info *path)
{
	struct export now = *export;
	struct attr attr;
	bool passes;

	if (!bgp_addpath_encode_tx(export->to, SUBGRP_AFI(export->subgroup), SAFI_UNICAST) ||
	    subgroup_holds(export->subgroup, path->net, path))
		return false;
	passes = run_side(&now, &attr, (struct policy_filter){ .admits = acts_now });
	aspath_free(attr.aspath);
	return passes;
}

static struct tally count(const struct preview *preview, struct peer_af *member)
{
	struct update_subgroup *subgroup = member->subgroup;
	struct tally tally = { .samples = json_object_new_array() };
	struct export_probe probe = { .to = member->peer, .stop_before_policies = true };
	struct prefix everything = { .family = afi2family(member->afi) };
	const struct attr *originated = default_route_of(subgroup);
	struct attr attr;
	struct export export = { subgroup,    member->peer, member->peer->bgp->peer_self,
				 &everything, &attr,	    &probe };
	struct bgp_dest **dest;

	if (originated) {
		attr = *originated;
		if (export_finish_default(subgroup, &attr, &probe))
			compare(preview, &export, &tally);
		bgp_attr_flush(&attr);
	}

	darr_foreach_p (preview->dests[member->afi], dest) {
		export.prefix = bgp_dest_get_prefix(*dest);
		if (subgroup_originates(subgroup, export.prefix))
			continue;
		for (struct bgp_path_info *path = bgp_dest_get_bgp_path_info(*dest); path;
		     path = path->next) {
			export.from = path->peer;
			if (export_probe(subgroup, path, &probe, &attr) &&
			    !is_past_path_limit(&export, path))
				compare(preview, &export, &tally);
			bgp_attr_flush(&attr);
		}
	}
	return tally;
}

static bool is_selected(const struct preview *preview, struct peer *peer)
{
	const struct acting_policy **subject;

	darr_foreach_p (preview->subjects, subject)
		for (size_t i = 0; i < (*subject)->says->rule_count; i++)
			if (acting_selects(&(*subject)->rules[i], peer))
				return true;
	return false;
}

static void add_count(struct json_object *json, const char *key, int64_t count)
{
	json_object_int_add(json, key,
			    json_object_get_int64(json_object_object_get(json, key)) + count);
}

static void add_tally(struct json_object *neighbors, const struct peer *peer,
		      const struct tally *tally)
{
	struct json_object *json = json_object_object_get(neighbors, peer->host), *samples;

	if (!json) {
		json = json_object_new_object();
		json_object_object_add(neighbors, peer->host, json);
	}
	add_count(json, "changed", tally->changed);
	add_count(json, "withheld", tally->withheld);
	if (!json_object_object_get_ex(json, "samples", &samples)) {
		samples = json_object_new_array();
		json_object_object_add(json, "samples", samples);
	}
	for (size_t i = 0; tally->samples && i < json_object_array_length(tally->samples); i++)
		json_object_array_add(
			samples, json_object_get(json_object_array_get_idx(tally->samples, i)));
}

/* The selected members of a subgroup all get the same routes, so one count serves them. */
static void preview_subgroup(const struct preview *preview, struct update_subgroup *subgroup,
			     struct json_object *neighbors)
{
	struct tally tally = {}, nothing = {};
	struct peer_af *member;

	SUBGRP_FOREACH_PEER (subgroup, member) {
		bool selected = !(subgroup_traits(subgroup) & TRAIT_EXEMPT) &&
				is_selected(preview, member->peer);

		if (selected && !tally.samples)
			tally = count(preview, member);
		add_tally(neighbors, member->peer, selected ? &tally : &nothing);
	}
	json_object_put(tally.samples);
}

static unsigned int dest_hash(const void *dest)
{
	return jhash_1word((uint32_t)(uintptr_t)dest, 0);
}

static bool dest_same(const void *a, const void *b)
{
	return a == b;
}

static void collect_dests(struct preview *preview, struct bgp *bgp, const struct route_match *match)
{
	for (size_t i = 0; i < match->range_count; i++) {
		afi_t afi = family2afi(match->ranges[i].prefix.family);
		struct cursor cursor = {};
		struct bgp_dest *dest;

		cursor_over_range(&cursor, bgp->rib[afi][SAFI_UNICAST], &match->ranges[i]);
		while ((dest = cursor_next(&cursor))) {
			if (bgp_dest_has_bgp_path_info_data(dest) &&
			    !hash_lookup(preview->seen, dest))
				darr_push(preview->dests[afi],
					  hash_get(preview->seen, dest, hash_alloc_intern));
			bgp_dest_unlock_node(dest);
		}
		cursor_close(&cursor);
	}
}

static void find_dests(struct preview *preview, struct bgp *bgp)
{
	const struct acting_policy **subject;

	preview->seen = hash_create(dest_hash, dest_same, NULL);
	darr_foreach_p (preview->subjects, subject) {
		for (size_t i = 0; i < (*subject)->says->rule_count; i++) {
			const struct policy_targets *targets = &(*subject)->says->rules[i].targets;

			for (size_t k = 0; k < targets->route_count; k++)
				collect_dests(preview, bgp, &targets->routes[k]);
		}
	}
	hash_clean_and_free(&preview->seen, NULL);
}

struct json_object *preview_policy(struct bgp *bgp, uint32_t distinguisher,
				   const struct policy_view *draft)
{
	struct preview preview = { .distinguisher = distinguisher };
	struct json_object *neighbors = json_object_new_object();
	struct update_subgroup **subgroups = NULL, **subgroup;
	struct acting_policy *trial = NULL;

	if (!draft)
		held_policies_acting(bgp, distinguisher, &preview.subjects);
	else if (draft->status == POLICY_DRAFT &&
		 node_target_is_for(draft->ext_communities, bgp->router_id))
		preview.draft = trial = acting_begin(bgp, draft->key, draft->policy, SOURCE_DRAFT);
	if (trial)
		darr_push(preview.subjects, preview.draft);
	find_dests(&preview, bgp);

	subgroups_of(bgp, AFI_IP, SAFI_UNICAST, &subgroups);
	subgroups_of(bgp, AFI_IP6, SAFI_UNICAST, &subgroups);
	darr_foreach_p (subgroups, subgroup)
		preview_subgroup(&preview, *subgroup, neighbors);

	darr_free(subgroups);
	darr_free(preview.dests[AFI_IP]);
	darr_free(preview.dests[AFI_IP6]);
	darr_free(preview.subjects);
	acting_end(&trial);
	return neighbors;
}

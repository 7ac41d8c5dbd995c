// SPDX-License-Identifier: GPL-2.0-or-later
/* The one outbound pipeline: Node Target, bgpd's own policy, the borders, then RPD. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_aspath.h"
#include "bgpd/bgp_community.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/containers/borders.h"
#include "bgpd_ext/export/choice.h"
#include "bgpd_ext/export/group_key.h"
#include "bgpd_ext/export/pipeline.h"
#include "bgpd_ext/export/reasons.h"
#include "bgpd_ext/export/subgroup.h"
#include "bgpd_ext/host/ext_communities.h"
#include "bgpd_ext/host/path_record.h"
#include "bgpd_ext/host/release.h"
#include "bgpd_ext/host/transit.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/targets/sent_targets.h"

struct peer *export_recipient(const struct update_subgroup *subgroup,
			      const struct export_probe *probe)
{
	return probe ? probe->to : subgroup_member(subgroup);
}

static unsigned int traits_for(const struct update_subgroup *subgroup,
			       const struct export_probe *probe)
{
	return probe && probe->afresh ? probe->traits : subgroup_traits(subgroup);
}

static bool select_by_node_targets(struct update_subgroup *subgroup, struct bgp_path_info *path,
				   const struct peer *to, bool selected)
{
	if (selected && bgp_addpath_encode_tx(SUBGRP_PEER(subgroup), SUBGRP_AFI(subgroup),
					      SUBGRP_SAFI(subgroup)))
		return choice_fit(path, to) != FIT_NEVER;
	return path == choice_best_for(path->net, to);
}

/* RT Constraint is otherwise left to delivery.h. */
static bool is_asked_for(const struct export *export)
{
	struct update_subgroup *subgroup = export->subgroup;
	struct export_probe *probe = export->probe;
	struct route_targets targets;
	bool wanted;

	if (probe && probe->ignores_memberships)
		return true;
	if (!subgroup_is_counted(subgroup) &&
	    !(probe && probe->asks_memberships && subgroup_is_constrained(subgroup)))
		return true;
	targets = attr_route_targets(export->attr);
	wanted = constraint_permits(export->to,
				    scope_of(SUBGRP_AFI(subgroup), SUBGRP_SAFI(subgroup)),
				    &targets);
	if (probe_is_recording(probe))
		probe_record_constraint(probe, &targets, wanted);
	return wanted;
}

void export_select(struct bgp_announce_ctx *ctx, struct update_subgroup *subgroup,
		   struct bgp_path_info *path, bool *verdict)
{
	struct export_probe *probe = announce_probe(ctx);
	bool selected = *verdict;

	if (BGP_PATH_IS_DENIED(path)) {
		selected = false;
		probe_record(probe, "best-path", STEP_WITHHELD, "a denied path is never selected");
	} else if (probe_is_recording(probe) && reasons_for_invalid(probe, "best-path", path)) {
		selected = false;
	} else if (choice_has_node_targets(path->net)) {
		selected = select_by_node_targets(subgroup, path, export_recipient(subgroup, probe),
						  selected);
		if (probe_is_recording(probe))
			probe_record_node_targets(probe, attr_ext_communities(path->attr),
						  choice_fit(path, probe->to), selected);
	} else if (!selected) {
		probe_record(probe, "best-path", STEP_WITHHELD, "it is not the best path");
	}

	if (probe)
		probe->selected = selected;
	*verdict = selected;
}

struct crossing {
	const struct export *export;
	const struct bgp_path_info *path; /* NULL for the default route */
	struct ext_community_set *original;
};

static bool came_with_path(const struct crossing *crossing, const uint8_t *community)
{
	const struct bgp_path_info *path = crossing->path;

	if (!path)
		return false;
	return bgp_attr_get_ecommunity(path->attr) ==
		       bgp_attr_get_ecommunity(crossing->export->attr) ||
	       ext_community_set_has(crossing->original, community);
}

/*
 * bgpd has removed the other non-transitive communities (RFC 4360 §6), and left the Node Targets,
 * which the module claims. Those that our own outbound route-map has set do cross the border.
 */
static bool stops_at_border(const uint8_t *community, const void *arg)
{
	const struct crossing *crossing = arg;
	const struct export *export = crossing->export;

	return is_node_target(community) &&
	       ((traits_for(export->subgroup, export->probe) & TRAIT_STRIP) ||
		(node_target_removed(community[0], export->to) &&
		 came_with_path(crossing, community)));
}

static bool cross_border(const struct export *export, const struct bgp_path_info *path)
{
	struct ext_community_set original = {
		.all = path ? attr_ext_communities(path->attr) : reader_of(NULL, 0),
	};
	struct crossing crossing = { .export = export, .path = path, .original = &original };
	bool changed = attr_remove_ext_communities(export->attr, stops_at_border, &crossing);

	ext_community_set_free(&original);
	return changed;
}

static bool is_of_another_path(const uint8_t *community, const void *arg)
{
	struct ext_community_set *own = (struct ext_community_set *)arg, *merged = own + 1;

	return is_node_target(community) && !ext_community_set_has(own, community) &&
	       ext_community_set_has(merged, community);
}

/* bgpd announces multipaths with the communities of them all. Node Targets are each path's own. */
static void drop_merged_targets(struct attr *attr, struct bgp_path_info *path)
{
	struct attr *merged = path && node_targets_exist() ? multipath_attr(path) : NULL;
	struct ext_community_set sets[2] = {};

	if (!merged)
		return;
	sets[0].all = attr_ext_communities(path->attr);
	sets[1].all = attr_ext_communities(merged);
	attr_remove_ext_communities(attr, is_of_another_path, sets);
	ext_community_set_free(&sets[0]);
	ext_community_set_free(&sets[1]);
}

/* A path for other routers must not be sent without its Node Targets: it would be for everyone. */
static bool loses_its_targets(const struct export *export, struct bgp_path_info *path)
{
	unsigned int delivers = TRAIT_STRIP | TRAIT_TRANSIT;

	if (!path || !path_index_record(path) ||
	    (traits_for(export->subgroup, export->probe) & delivers) == delivers ||
	    choice_fit(path, export->to) == FIT_FOR_IT)
		return false;
	return !CHECK_FLAG(SUBGRP_AFFLAGS(export->subgroup), PEER_FLAG_SEND_EXT_COMMUNITY);
}

static bool finish(struct export *export)
{
	struct bgp_path_info *path = export->path;
	unsigned int traits = traits_for(export->subgroup, export->probe);
	struct export_probe *probe = export->probe;
	struct attr *attr = export->attr;

	if (probe)
		probe->passed_bgpd = true;
	drop_merged_targets(attr, path);
	if (loses_its_targets(export, path)) {
		probe_record(probe, "node-target", STEP_WITHHELD,
			     "it is for other routers, and would be sent without its Node Targets");
		return false;
	}
	if (bgp_attr_get_ecommunity(attr) &&
	    (export->to->sort == BGP_PEER_EBGP || (traits & TRAIT_STRIP)) &&
	    cross_border(export, path))
		probe_record(probe, "node-target", STEP_CHANGED,
			     traits & TRAIT_STRIP
				     ? "the neighbor is marked strip: Node Targets are removed"
				     : "non-transitive Node Targets are removed at the AS border");

	if (bgp_attr_get_transit(attr)) {
		size_t before = attr_containers(attr).left;

		containers_export(attr, export->to);
		if (attr_containers(attr).left != before)
			probe_record(probe, "containers", STEP_CHANGED,
				     "containers that may not cross this border are removed");
	}

	if (path && !is_asked_for(export))
		return false;
	if (probe && probe->stop_before_policies)
		return true;
	if (traits & TRAIT_EXEMPT)
		probe_record(probe, "rpd", STEP_PASSED, "the neighbor is exempt from policies");
	else if (SUBGRP_SAFI(export->subgroup) == SAFI_UNICAST && policy_stage->withholds(export))
		return false;
	return update_size_fits(export);
}

bool export_withholds(struct bgp_announce_ctx *ctx, struct update_subgroup *subgroup,
		      struct bgp_path_info *path, struct attr *attr)
{
	struct export export = {
		.subgroup = subgroup,
		.to = export_recipient(subgroup, announce_probe(ctx)),
		.from = path->peer,
		.prefix = bgp_dest_get_prefix(path->net),
		.attr = attr,
		.probe = announce_probe(ctx),
		.path = path,
	};

	if (probe_is_recording(export.probe))
		reasons_for_changes(export.probe, path->attr, attr);
	return !finish(&export);
}

bool export_finish_default(struct update_subgroup *subgroup, struct attr *attr,
			   struct export_probe *probe)
{
	struct prefix everything = { .family = afi2family(SUBGRP_AFI(subgroup)) };
	struct export export = {
		.subgroup = subgroup,
		.to = export_recipient(subgroup, probe),
		.from = SUBGRP_INST(subgroup)->peer_self,
		.prefix = &everything,
		.attr = attr,
		.probe = probe,
	};

	return finish(&export);
}

/* As bgpd's scanner does, which lets an advertise-map take the outbound route-map's place. */
bool export_map_conditionally(struct update_subgroup *subgroup, struct bgp_path_info *path,
			      struct attr *attr)
{
	const struct bgp_filter *filter =
		&subgroup_member(subgroup)->filter[SUBGRP_AFI(subgroup)][SUBGRP_SAFI(subgroup)];
	const struct ext_subgroup *state = ext_subgroup_find(subgroup);
	struct bgp_path_info_extra extra;
	struct bgp_path_info copy;

	/* Until the scanner has been here, the condition is not known. */
	if (!state || state->scanned_in != subgroup->update_group->id || !filter->advmap.amap ||
	    filter->advmap.update_type != UPDATE_TYPE_ADVERTISE)
		return false;

	attr_copy(attr, path->attr);
	prep_for_rmap_apply(&copy, &extra, path->net, path, path->peer, NULL, attr);
	RESET_FLAG(attr->rmap_change_flags);
	if (route_map_apply(filter->advmap.amap, bgp_dest_get_prefix(path->net), &copy) ==
	    RMAP_PERMITMATCH)
		return true;
	bgp_attr_flush(attr);
	return false;
}

bool export_dry_run(struct update_subgroup *subgroup, struct bgp_path_info *path,
		    struct export_probe *probe, struct attr *attr)
{
	struct announce_ctx ctx = { .bgpd.dry_run = true, .probe = probe };
	bool passed = false;

	memset(attr, 0, sizeof(*attr));
	probe->passed_bgpd = false;
	probe->selected = true;
	probe->asks_memberships = true;

	/* maximum-prefix-out does not count against a route that is already sent. */
	if (announce_is_in_adj_out(subgroup, path->net, NULL) ||
	    subgroup_has_room(subgroup, path)) {
		bool mapped = export_map_conditionally(subgroup, path, attr);

		passed = subgroup_announce_check(path->net, path, subgroup,
						 bgp_dest_get_prefix(path->net), attr,
						 mapped ? attr : NULL, &ctx.bgpd);
	}

	if (probe_is_recording(probe) && probe->selected && !probe->passed_bgpd)
		reasons_for_refusal(probe, subgroup, path);
	return passed;
}

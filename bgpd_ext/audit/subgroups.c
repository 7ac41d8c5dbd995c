// SPDX-License-Identifier: GPL-2.0-or-later
/* Audits one of bgpd's families: each Adj-RIB-Out against a dry run of its announcement. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_label.h"
#include "bgpd/bgp_rd.h"
#include "bgpd/bgp_route.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/audit/subgroups.h"
#include "bgpd_ext/export/announce.h"
#include "bgpd_ext/export/choice.h"
#include "bgpd_ext/export/default_route.h"
#include "bgpd_ext/export/delivery.h"
#include "bgpd_ext/export/dry_run.h"
#include "bgpd_ext/export/member.h"
#include "bgpd_ext/export/pipeline.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/host/attr.h"
#include "bgpd_ext/host/release.h"

/* One neighbor in one family, for the length of a slice. */
struct audited_peer {
	struct peer_af *member;
	struct export_probe probe;
	bool pending;
	bool ordinary; /* the neighbor has its group's key, so one dry run serves all such members
			*/
	struct tally tally;
};

static const char *family_of(const struct peer_af *member)
{
	return get_afi_safi_str(member->afi, member->safi, true);
}

static bool awaits_scanner(const struct peer *peer, afi_t afi, safi_t safi)
{
	const struct bgp_filter *filter = &peer->filter[afi][safi];

	return filter->advmap.amap && filter->advmap.cmap &&
	       (peer->advmap_config_change[afi][safi] || peer->advmap_table_change);
}

static bool is_under_way(struct update_subgroup *subgroup)
{
	afi_t afi = SUBGRP_AFI(subgroup);
	safi_t safi = SUBGRP_SAFI(subgroup);
	struct peer_af *member;

	SUBGRP_FOREACH_PEER (subgroup, member)
		if (member->t_announce_route || awaits_scanner(member->peer, afi, safi) ||
		    CHECK_FLAG(member->peer->af_sflags[afi][safi], PEER_STATUS_ORF_WAIT_REFRESH))
			return true;
	return subgroup->t_coalesce || subgroup_has_pending_work(subgroup) || bm->t_rmap_update ||
	       bgp_update_delay_active(SUBGRP_INST(subgroup)) ||
	       policy_stage->has_pending_changes();
}

/* Returns a darr in which the members of a subgroup follow each other. */
static struct audited_peer *find_subjects(struct bgp *bgp, afi_t afi, safi_t safi)
{
	struct update_subgroup **subgroups = NULL, **subgroup;
	struct audited_peer *subjects = NULL;
	struct peer_af *member;

	update_groups_subgroups(bgp, afi, safi, &subgroups);
	darr_foreach_p (subgroups, subgroup) {
		bool pending = is_under_way(*subgroup);

		SUBGRP_FOREACH_PEER ((*subgroup), member) {
			uint64_t key = group_key(member->peer, afi, safi);
			struct audited_peer subject = {
				.member = member,
				.probe = { .to = member->peer,
					   .afresh = true,
					   .traits = key & TRAIT_MASK },
				.pending = pending ||
					   (member_of(member) && member_of(member)->has_due),
				.ordinary = key == (*subgroup)->update_group->module_key,
			};

			darr_push(subjects, subject);
		}
	}
	darr_free(subgroups);
	return subjects;
}

static void report_subjects(struct json_object *report, struct audited_peer **subjects)
{
	struct audited_peer *subject;

	darr_foreach_p (*subjects, subject)
		report_add(report, subject->member->peer, family_of(subject->member),
			   subject->tally);
	darr_free(*subjects);
}

static void note(struct json_object *report, struct audited_peer *subject, struct bgp_dest *dest,
		 enum difference kind)
{
	const struct peer *peer = subject->member->peer;
	struct json_object *sample = report_sample(report, peer, family_of(subject->member), kind);
	struct prefix everything = { .family = afi2family(subject->member->afi) };
	char text[RD_ADDRSTRLEN];

	subject->tally.differences++;
	if (!sample)
		return;
	json_object_string_addf(sample, "prefix", "%pFX",
				dest ? bgp_dest_get_prefix(dest) : &everything);
	if (dest && dest->pdest)
		json_object_string_add(sample, "rd",
				       prefix_rd2str((const struct prefix_rd *)bgp_dest_get_prefix(
							     dest->pdest),
						     text, sizeof(text), peer->bgp->asnotation));
}

/* Whether a third party's next hop is kept depends on who else was in the subgroup at the time. */
static bool is_as_held(const struct attr *due, const struct attr *held, const struct peer *to)
{
	struct attr copy;
	bool same;

	attr_copy(&copy, due);
	if (to->sort == BGP_PEER_EBGP && (!due->nexthop.s_addr || !held->nexthop.s_addr)) {
		copy.nexthop = held->nexthop;
		copy.mp_nexthop_global_in = held->mp_nexthop_global_in;
	}
	if (to->sort == BGP_PEER_EBGP && (IN6_IS_ADDR_UNSPECIFIED(&due->mp_nexthop_global) ||
					  IN6_IS_ADDR_UNSPECIFIED(&held->mp_nexthop_global)))
		copy.mp_nexthop_global = held->mp_nexthop_global;
	same = attr_same(&copy, held);
	attr_drop_copy(&copy);
	return same;
}

static bool has_labels_of(const struct bgp_adj_out *adj, struct bgp_path_info *path)
{
	struct bgp_labels *due = subgroup_path_labels(adj->subgroup, adj->dest, path);
	bool same = due == adj->labels;

	bgp_labels_unintern(&due);
	return same;
}

/* bgpd spares a peer its own routes only while it is alone in its subgroup. */
static bool is_echo(struct bgp_adj_out *adj, const struct peer *to)
{
	struct bgp_path_info *path = choice_best_for(adj->dest, to);

	if (adj->addpath_tx_id)
		for (path = bgp_dest_get_bgp_path_info(adj->dest); path; path = path->next)
			if (subgroup_path_id(adj->subgroup, path) == adj->addpath_tx_id)
				break;
	return path && (path->peer == to ||
			(CHECK_FLAG(path->attr->flag, ATTR_FLAG_BIT(BGP_ATTR_ORIGINATOR_ID)) &&
			 IPV4_ADDR_SAME(&path->attr->originator_id, &to->remote_id)));
}

/* The neighbor's filter is asked afresh, and not through the bits that delivery goes by. */
static bool is_wanted(const struct peer_af *member, const struct attr *attr)
{
	struct route_targets targets;

	if (!attr)
		return false;
	targets = attr_route_targets(attr);
	return member_wants(member, &targets);
}

/* Whether the neighbor holds the entry's route, or will once the queued routes are sent. */
static bool is_held(const struct peer_af *member, const struct bgp_adj_out *adj)
{
	if (adj->adv)
		return is_wanted(member, bgp_adj_out_attr(adj));
	return adj->attr && !delivery_hides(member, adj);
}

static bool is_due(const struct peer_af *member, const struct bgp_adj_out *adj,
		   const struct dry_run_route *routes)
{
	const struct dry_run_route *route;

	darr_foreach_p (routes, route)
		if (route->id == adj->addpath_tx_id)
			return is_wanted(member, route->attr);
	return false;
}

static void compare(struct json_object *report, struct audited_peer *subject, struct bgp_dest *dest,
		    const struct dry_run_route *routes)
{
	const struct peer_af *member = subject->member;
	const struct dry_run_route *route;
	struct bgp_adj_out *adj;

	for (adj = bgp_adj_out_first(dest, member->subgroup); adj; adj = bgp_adj_out_next(adj))
		if (is_held(member, adj) && !is_due(member, adj, routes) &&
		    !is_echo(adj, member->peer))
			note(report, subject, dest, DIFFERENCE_EXTRA);

	darr_foreach_p (routes, route) {
		if (!is_wanted(member, route->attr))
			continue;
		adj = announce_find_adj_out(member->subgroup, dest, route->id);
		if (!adj || !is_held(member, adj)) {
			if (!member->subgroup->limited)
				note(report, subject, dest, DIFFERENCE_MISSING);
		} else if (!is_as_held(route->attr, bgp_adj_out_attr(adj), member->peer) ||
			   !has_labels_of(adj, route->path)) {
			note(report, subject, dest, DIFFERENCE_CHANGED);
		}
	}
}

static void count_held(struct audited_peer *subject, struct bgp_dest *dest)
{
	for (struct bgp_adj_out *adj = bgp_adj_out_first(dest, subject->member->subgroup); adj;
	     adj = bgp_adj_out_next(adj)) {
		subject->tally.routes += is_held(subject->member, adj);
		subject->tally.pending += !!adj->adv;
	}
}

static void audit_prefix(struct json_object *report, struct audited_peer *subjects,
			 struct bgp_dest *dest)
{
	bool pending =
		CHECK_FLAG(dest->flags, BGP_NODE_PROCESS_SCHEDULED | BGP_NODE_SELECT_DEFER) ||
		!bgp_check_advertise(subjects->member->peer->bgp, dest, subjects->member->safi);
	bool targeted = choice_has_node_targets(dest);
	const struct update_subgroup *computed_for = NULL;
	struct dry_run_route *routes = NULL;
	struct audited_peer *subject;

	darr_foreach_p (subjects, subject) {
		struct update_subgroup *subgroup = subject->member->subgroup;

		count_held(subject, dest);
		if (pending || subject->pending) {
			subject->tally.pending++;
			continue;
		}
		if (targeted || !subject->ordinary || computed_for != subgroup) {
			dry_run_free(&routes);
			dry_run_announce(subgroup, dest, &subject->probe, &routes);
			computed_for = subject->ordinary ? subgroup : NULL;
		}
		compare(report, subject, dest, routes);
	}
	dry_run_free(&routes);
}

static void audit_default_route(struct json_object *report, struct audited_peer *subject)
{
	struct update_subgroup *subgroup = subject->member->subgroup;
	const struct attr *made = default_route_of(subgroup), *sent = default_route_sent(subgroup);
	bool held = CHECK_FLAG(subgroup->sflags, SUBGRP_STATUS_PEER_DEFAULT_ORIGINATED);
	struct attr due = {};
	bool permitted = false;

	if (made) {
		attr_copy(&due, made);
		permitted = export_finish_default(subgroup, &due, &subject->probe);
	}

	subject->tally.routes += held;
	if (subject->pending)
		subject->tally.pending++;
	else if (permitted != held)
		note(report, subject, NULL, held ? DIFFERENCE_EXTRA : DIFFERENCE_MISSING);
	else if (permitted && (!sent || !attr_same(&due, sent)))
		note(report, subject, NULL, DIFFERENCE_CHANGED);
	bgp_attr_flush(&due);
}

bool subgroups_audit_begin(struct json_object *report, struct bgp *bgp, afi_t afi, safi_t safi,
			   struct cursor *cursor)
{
	struct audited_peer *subjects = afindex(afi, safi) < BGP_AF_MAX
						? find_subjects(bgp, afi, safi)
						: NULL;
	struct audited_peer *subject;

	if (!subjects)
		return false;
	darr_foreach_p (subjects, subject)
		audit_default_route(report, subject);
	report_subjects(report, &subjects);
	cursor_over_table(cursor, bgp->rib[afi][table_safi(safi)]);
	return true;
}

bool subgroups_audit(struct json_object *report, struct bgp *bgp, afi_t afi, safi_t safi,
		     struct cursor *cursor, const struct slice *slice)
{
	struct audited_peer *subjects = find_subjects(bgp, afi, safi);
	struct bgp_dest *dest;
	bool done = true;

	while (done && subjects && (dest = cursor_next(cursor))) {
		if (bgp_dest_has_bgp_path_info_data(dest) ||
		    !RB_EMPTY(bgp_adj_out_rb, &dest->adj_out))
			audit_prefix(report, subjects, dest);
		bgp_dest_unlock_node(dest);
		done = !slice_is_over(slice);
	}
	report_subjects(report, &subjects);
	return done;
}

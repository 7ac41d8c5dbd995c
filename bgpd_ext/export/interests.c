// SPDX-License-Identifier: GPL-2.0-or-later
/* Which subgroups a change concerns, going by the targets of its paths. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/choice.h"
#include "bgpd_ext/export/interests.h"
#include "bgpd_ext/export/session.h"
#include "bgpd_ext/host/ext_communities.h"
#include "bgpd_ext/targets/constraint.h"

static uint32_t settings_epoch = 1;

static bool memberships_match(const struct update_subgroup *subgroup, const struct target_set *set)
{
	return !filters_before_policy(subgroup_traits(subgroup)) ||
	       constraint_permits(subgroup_member(subgroup),
				  scope_of(SUBGRP_AFI(subgroup), SUBGRP_SAFI(subgroup)),
				  &(struct route_targets){ set->ext_communities, set->containers,
							   set->ipv6_targets });
}

struct interest_search {
	const struct target_set *set;
	struct interested_groups *found;
};

static int collect_if_interested(struct update_group *group, void *arg)
{
	struct interest_search *search = arg;
	const struct update_subgroup *subgroup = LIST_FIRST(&group->subgrps);
	const struct target_set *set = search->set;

	if (memberships_match(subgroup, set) &&
	    node_target_unnamed_fit(set->ext_communities, false, subgroup_member(subgroup)) !=
		    FIT_NEVER)
		darr_push(search->found->groups, group);
	return UPDWALK_CONTINUE;
}

void interests_forget(void)
{
	settings_epoch++;
}

/* A group's key never changes, so the answer holds until a group comes or goes. */
static struct update_group **interested_groups(struct bgp *bgp, afi_t afi, safi_t safi,
					       struct target_set *set)
{
	struct interest_search search = { .set = set,
					  .found = &set->interested[safi == SAFI_LABELED_UNICAST] };
	uint64_t stamp = (uint64_t)settings_epoch << 32 |
			 (uint32_t)(bgp->update_group_stats.updgrps_created +
				    bgp->update_group_stats.updgrps_deleted);

	if (search.found->stamp != stamp) {
		darr_reset(search.found->groups);
		update_group_af_walk(bgp, afi, safi, collect_if_interested, &search);
		search.found->stamp = stamp;
	}
	return search.found->groups;
}

void interests_named_members(struct bgp_path_info *path, afi_t afi, safi_t safi,
			     struct peer_af ***members)
{
	struct reader communities = attr_ext_communities(path->attr);
	const struct bgp *bgp = bgp_dest_table(path->net)->bgp;
	struct node_target target;

	while (next_node_target(&communities, &target)) {
		for (struct export_session *session = export_session_first_with(target.identifier);
		     session; session = export_session_next_with(session)) {
			struct peer_af *member = peer_af_find(session->peer, afi, safi);

			if (member && member->subgroup && session->peer->bgp == bgp)
				darr_push(*members, member);
		}
	}
}

static void add_named_subgroups(struct bgp_path_info *path, afi_t afi, safi_t safi,
				struct update_subgroup ***subgroups)
{
	struct peer_af **members = NULL, **member;

	interests_named_members(path, afi, safi, &members);
	darr_foreach_p (members, member)
		darr_push(*subgroups, (*member)->subgroup);
	darr_free(members);
}

bool interests_subgroups(struct bgp *bgp, afi_t afi, safi_t safi, struct bgp_dest *dest,
			 struct update_subgroup ***subgroups)
{
	struct update_subgroup *subgroup;
	struct update_group **groups, **group;
	struct bgp_adj_out *adj;

	for (struct bgp_path_info *path = bgp_dest_get_bgp_path_info(dest); path;
	     path = path->next) {
		struct target_set *set = target_set_of(path);

		if (CHECK_FLAG(path->flags, BGP_PATH_REMOVED))
			continue;
		if (!set)
			return false;
		add_named_subgroups(path, afi, safi, subgroups);
		groups = interested_groups(bgp, afi, safi, set);
		darr_foreach_p (groups, group)
			UPDGRP_FOREACH_SUBGRP (*group, subgroup)
				darr_push(*subgroups, subgroup);
	}
	bgp_adj_out_prepare(NULL, dest);
	RB_FOREACH (adj, bgp_adj_out_rb, &dest->adj_out)
		if (adj->subgroup->update_group && SUBGRP_SAFI(adj->subgroup) == safi)
			darr_push(*subgroups, adj->subgroup);
	return true;
}

/* Listing more paths than this would take too long for one event. */
#define LIST_LIMIT 50000

struct path_search {
	const struct update_subgroup *subgroup;
	struct bitmask_membership membership;
	struct bgp_path_info **paths;
	size_t count;
};

static void collect(struct target_set *set, void *arg)
{
	struct path_search *search = arg;

	search->count += target_set_size(set);
	if (search->count <= LIST_LIMIT)
		target_set_paths(set, &search->paths);
}

static void collect_if_mask_matches(struct target_set *set, void *arg)
{
	struct path_search *search = arg;

	if (search->membership.is_default
		    ? !at_end(&set->containers)
		    : bitmask_match_any(set->containers, &search->membership.target))
		collect(set, search);
}

static void collect_if_wanted(struct target_set *set, void *arg)
{
	struct path_search *search = arg;

	if (memberships_match(search->subgroup, set))
		collect(set, search);
}

static bool open_found(struct cursor *cursor, struct path_search *search)
{
	if (search->count <= LIST_LIMIT)
		cursor_over_paths(cursor, search->paths);
	darr_free(search->paths);
	return search->count <= LIST_LIMIT;
}

static struct target_index *complete_index(const struct update_subgroup *subgroup)
{
	struct target_index *index = target_index_find(SUBGRP_INST(subgroup), SUBGRP_AFI(subgroup),
						       table_safi(SUBGRP_SAFI(subgroup)));

	return target_index_is_complete(index) && filters_before_policy(subgroup_traits(subgroup))
		       ? index
		       : NULL;
}

bool interests_open_membership(struct cursor *cursor, const struct update_subgroup *subgroup,
			       enum family_id family, struct reader nlri)
{
	struct target_index *index = complete_index(subgroup);
	struct path_search search = {};
	struct rt_membership membership;

	if (!index)
		return false;
	if (family == FAMILY_BITMASK_CONSTRAINT) {
		if (read_bitmask_membership(&nlri, &search.membership) != FAULT_NONE)
			return false;
		target_index_visit(index, collect_if_mask_matches, &search);
	} else {
		if (read_rt_membership(&nlri, &membership) != FAULT_NONE ||
		    membership.length <= RT_MEMBERSHIP_SHORTEST)
			return false;
		target_index_visit_rt(index, &membership, collect, &search);
	}
	return open_found(cursor, &search);
}

bool interests_open_subgroup(struct cursor *cursor, const struct update_subgroup *subgroup)
{
	struct target_index *index = complete_index(subgroup);
	struct path_search search = { .subgroup = subgroup };

	if (!index || (subgroup_traits(subgroup) & TRAIT_NO_RT_SEND))
		return false;
	target_index_visit(index, collect_if_wanted, &search);
	return open_found(cursor, &search);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Which subgroups a change concerns, going by the Node Targets of its paths. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/choice.h"
#include "bgpd_ext/export/interests.h"
#include "bgpd_ext/export/session.h"
#include "bgpd_ext/host/ext_communities.h"

static uint32_t settings_epoch = 1;

struct interest_search {
	const struct target_set *set;
	struct interested_groups *found;
};

static int collect_if_interested(struct update_group *group, void *arg)
{
	struct interest_search *search = arg;
	const struct update_subgroup *subgroup = LIST_FIRST(&group->subgrps);
	const struct target_set *set = search->set;

	if (node_target_unnamed_fit(set->ext_communities, false, subgroup_member(subgroup)) !=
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

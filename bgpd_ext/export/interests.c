// SPDX-License-Identifier: GPL-2.0-or-later
/* Which subgroups a change concerns, going by the targets of its paths. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/choice.h"
#include "bgpd_ext/export/interests.h"
#include "bgpd_ext/targets/constraint.h"

static uint32_t settings_epoch = 1;

bool subgroup_is_interested(const struct update_subgroup *subgroup, const struct target_set *set)
{
	const struct peer *member = subgroup_member(subgroup);

	return node_target_fit(set->ext_communities, false, member) != FIT_NEVER &&
	       (!(subgroup_traits(subgroup) & TRAIT_CONSTRAINED) ||
		constraint_permits(member, scope_of(SUBGRP_AFI(subgroup), SUBGRP_SAFI(subgroup)),
				   set->ext_communities, set->containers));
}

struct interest_search {
	const struct target_set *set;
	struct interested_groups *found;
};

static int collect_if_interested(struct update_group *group, void *arg)
{
	struct interest_search *search = arg;

	if (subgroup_is_interested(LIST_FIRST(&group->subgrps), search->set))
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

bool concerned_subgroups(struct bgp *bgp, afi_t afi, safi_t safi, struct bgp_dest *dest,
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
		groups = interested_groups(bgp, afi, safi, set);
		darr_foreach_p (groups, group)
			UPDGRP_FOREACH_SUBGRP (*group, subgroup)
				darr_push(*subgroups, subgroup);
	}
	RB_FOREACH (adj, bgp_adj_out_rb, &dest->adj_out)
		if (SUBGRP_SAFI(adj->subgroup) == safi)
			darr_push(*subgroups, adj->subgroup);
	return true;
}

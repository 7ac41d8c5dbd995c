// SPDX-License-Identifier: GPL-2.0-or-later
/* Gathers the constrained members that are due for an announcement of the table. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd_ext/export/member.h"
#include "bgpd_ext/export/refreshes.h"
#include "bgpd_ext/export/subgroup.h"

/* bgpd asks every half second. One neighbor's endless walks must not starve the others. */
#define POSTPONEMENTS_MAX 6

/* Nothing is under way but, perhaps, the copy of its Adj-RIB-Out. */
static bool is_at_rest(struct update_subgroup *subgroup)
{
	const struct ext_subgroup *state = ext_subgroup_of(subgroup);

	return !subgroup->t_coalesce && !job_is_pending(&state->walks.job) &&
	       !state->default_route.due && advertise_list_is_empty(subgroup) &&
	       bpacket_queue_is_empty(SUBGRP_PKTQ(subgroup));
}

/* Two unfinished copies are known to be equal only if they lack entries of the same parent. */
static bool holds_same_routes(struct update_subgroup *one, struct update_subgroup *other)
{
	bool alike;

	ext_subgroup_compare(one, other, &alike);
	return alike && is_at_rest(other) && one->scount == other->scount &&
	       one->sflags == other->sflags &&
	       ext_subgroup_of(one)->cow.parent == ext_subgroup_of(other)->cow.parent;
}

/* bgpd has moved these members to a new update group one by one, each in a subgroup of its own. */
static void gather_equal_subgroups(struct update_subgroup *subgroup)
{
	struct update_subgroup *other, *next;

	if (!is_at_rest(subgroup))
		return;
	UPDGRP_FOREACH_SUBGRP_SAFE (subgroup->update_group, other, next)
		if (other != subgroup && other->peer_count == 1 &&
		    SUBGRP_PFIRST(other)->t_announce_route && holds_same_routes(subgroup, other))
			update_subgroup_join(SUBGRP_PFIRST(other), subgroup);
}

bool refresh_is_postponed(struct peer_af *paf)
{
	struct update_subgroup *subgroup = paf->subgroup;
	struct peer_af **due = NULL, *each;
	bool waits = false;

	if (!subgroup || !subgroup_is_constrained(subgroup))
		return false;
	if (subgroup->peer_count == 1)
		gather_equal_subgroups(subgroup);
	SUBGRP_FOREACH_PEER (subgroup, each)
		if (each == paf || each->t_announce_route)
			darr_push(due, each);
	if (darr_ilen(due) < subgroup->peer_count) {
		waits = member_of(paf) && member_of(paf)->postponements++ < POSTPONEMENTS_MAX &&
			subgroup_walks_in_group(subgroup->update_group);
		if (!waits)
			update_subgroup_fork(subgroup->update_group, due, darr_len(due));
	}
	for (uint i = 0; !waits && i < darr_len(due); i++)
		if (member_of(due[i]))
			member_of(due[i])->postponements = 0;
	darr_free(due);
	return waits;
}

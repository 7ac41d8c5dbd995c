// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds a fresh subgroup for a constrained member that holds nothing yet. */
#include <zebra.h>

#include "bgpd_ext/export/member.h"
#include "bgpd_ext/export/newcomers.h"
#include "bgpd_ext/export/subgroup.h"
#include "bgpd_ext/targets/target_index.h"

/* Counts the changes of the configuration. A subgroup is fresh if its fresh_in has this value. */
static uint64_t generation = 1;

void newcomers_config_changed(void)
{
	generation++;
}

void newcomers_note_walk(struct ext_subgroup *state)
{
	if (!state->subgroup->adj_count && !state->cow.parent)
		state->fresh_in = generation;
}

void newcomers_note_equal(struct ext_subgroup *one, struct ext_subgroup *other)
{
	one->fresh_in = other->fresh_in = MAX(one->fresh_in, other->fresh_in);
}

/* The route of default-originate is in no partition, and a forced walk would repeat routes. */
static bool takes_newcomers(struct update_subgroup *subgroup)
{
	const struct ext_subgroup *state = ext_subgroup_of(subgroup);

	return state->fresh_in == generation &&
	       (state->partitions.is_complete || !subgroup->scount) &&
	       !CHECK_FLAG(subgroup->sflags, SUBGRP_STATUS_FORCE_UPDATES) &&
	       !CHECK_FLAG(SUBGRP_AFFLAGS(subgroup), PEER_FLAG_DEFAULT_ORIGINATE) &&
	       target_index_is_empty(target_index_find(state->bgp, SUBGRP_AFI(subgroup),
						       table_safi(SUBGRP_SAFI(subgroup))));
}

/*
 * Later sessions can join this subgroup, so it need not wait for them. If another is walking and
 * takes no newcomers, bgpd's coalescing timer keeps the walks few.
 */
static void end_coalescing(struct update_subgroup *subgroup)
{
	if (subgroup_walks_in_group(subgroup->update_group))
		return;
	event_cancel(&subgroup->t_coalesce);
	subgroup->v_coalesce = 0;
	subgroup_announce_all(subgroup);
}

void newcomer_join(struct peer_af *paf)
{
	struct update_subgroup *own = paf->subgroup, *other;

	if (own->scount || (member_of(paf) && member_of(paf)->has_joined))
		return;
	UPDGRP_FOREACH_SUBGRP (own->update_group, other)
		if (other != own && takes_newcomers(other))
			break;

	if (other && (other->adj_count >= own->adj_count || !takes_newcomers(own)) &&
	    !paf->next_pkt_to_send->buffer) {
		member_free(paf);
		update_subgroup_join(paf, other);
	} else if (own->t_coalesce) {
		end_coalescing(own);
	}
	interval_end(ext_subgroup_of(paf->subgroup));
	(member_of(paf) ?: member_new(paf, false))->has_joined = true;
}

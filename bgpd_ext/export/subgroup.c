// SPDX-License-Identifier: GPL-2.0-or-later
/* The module's record of one of bgpd's update subgroups. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/newcomers.h"
#include "bgpd_ext/export/packer.h"
#include "bgpd_ext/export/range_walk.h"
#include "bgpd_ext/export/subgroup.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, SUBGROUP, "Subgroup record");

#define MERGE_DELAY_SECONDS 60

struct ext_subgroup *ext_subgroup_of(struct update_subgroup *subgroup)
{
	struct ext_subgroup *state = ext_subgroup_find(subgroup);

	if (!state) {
		state = subgroup->module_data = XCALLOC(MTYPE_SUBGROUP, sizeof(*state));
		state->subgroup = subgroup;
		state->bgp = SUBGRP_INST(subgroup);
		jobs_own(&state->jobs);
	}
	return state;
}

void ext_subgroup_free(struct ext_subgroup *state)
{
	struct update_subgroup *subgroup = state->subgroup;

	assert(!subgroup->update_group && !job_is_pending(&state->walks.job));
	subgroup_clear_table(subgroup);
	darr_free(state->partitions.by_number);
	XFREE(MTYPE_SUBGROUP, subgroup->module_data);
	update_subgroup_free(subgroup);
}

void ext_subgroup_work_done(struct ext_subgroup *state)
{
	if (!state->subgroup->update_group)
		return;
	/* That job ends with the same, and spares the many members that wait for nothing. */
	if (subgroup_is_constrained(state->subgroup)) {
		delivery_schedule(state->subgroup);
		return;
	}
	subgroup_trigger_write(state->subgroup);
	update_subgroup_trigger_merge_check(state->subgroup, 0);
}

static void ext_merge_delay_expired(struct event *event)
{
	ext_subgroup_work_done(EVENT_ARG(event));
}

void ext_subgroup_delay_merge(struct ext_subgroup *state)
{
	if (state->subgroup->pscount >= SMALL_ADJ_RIB_OUT)
		event_add_timer(bm->master, ext_merge_delay_expired, state, MERGE_DELAY_SECONDS,
				&state->merge_delay);
}

bool ext_subgroup_has_pending_work(struct update_subgroup *subgroup)
{
	struct ext_subgroup *state = ext_subgroup_of(subgroup);

	if (subgroup->t_coalesce || state->default_route.due || state->cow.parent ||
	    job_is_pending(&state->walks.job) || job_is_pending(&state->delivery.job))
		return true;
	state->awaits_range_walks = SUBGRP_SAFI(subgroup) == SAFI_UNICAST &&
				    range_walks_pending(state->bgp);
	return state->awaits_range_walks;
}

/* Attributes and labels are interned, so their addresses stand for them. */
void ext_subgroup_count(const struct bgp_adj_out *adj, int sign)
{
	const uint64_t parts[] = { adj->addpath_tx_id, (uintptr_t)bgp_adj_out_attr(adj),
				   (uintptr_t)adj->labels, 0 };
	uint64_t mix = (uintptr_t)adj->dest;

	if (!adj->subgroup->update_group || is_stand_in(adj->subgroup))
		return;
	for (size_t i = 0; i < array_size(parts); i++) {
		mix *= UINT64_C(0x9e3779b97f4a7c15);
		mix = (mix ^ (mix >> 29)) + parts[i];
	}
	ext_subgroup_of(adj->subgroup)->digest += sign * mix;
}

void ext_subgroup_compare(struct update_subgroup *a, struct update_subgroup *b, bool *alike)
{
	struct ext_subgroup *one = ext_subgroup_of(a), *other = ext_subgroup_of(b);
	uint64_t group = a->update_group->id;

	*alike = one->digest == other->digest && a->limited == b->limited &&
		 one->default_route.made == other->default_route.made &&
		 one->default_route.sent == other->default_route.sent &&
		 (one->scanned_in == group) == (other->scanned_in == group) && !one->merge_delay &&
		 !other->merge_delay &&
		 (!subgroup_is_constrained(a) ||
		  one->partitions.is_complete == other->partitions.is_complete);
	if (*alike && !ext_subgroup_has_pending_work(b))
		newcomers_note_equal(one, other);
}

bool ext_subgroup_forked(struct update_subgroup *from, struct update_subgroup *to)
{
	struct ext_subgroup *parent = ext_subgroup_of(from), *child = ext_subgroup_of(to);

	child->digest = parent->digest;
	child->scanned_in = parent->scanned_in;
	default_route_inherit(child, parent);
	subgroup_walks_inherit(child, parent);
	delivery_inherit(child, parent);
	return adj_out_cow_begin(parent, child);
}

/* The teardown of a subgroup. */
bool ext_subgroup_deleted(struct update_subgroup *subgroup)
{
	struct ext_subgroup *state = ext_subgroup_find(subgroup);

	if (!state)
		return false;
	event_cancel(&state->merge_delay);
	interval_end(state);
	jobs_cancel(&state->jobs);
	default_route_forget(state);
	adj_out_cow_release(state);
	return true;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Copies and frees a large Adj-RIB-Out without holding the event loop. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/subgroup.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, ADJ_OUT_COPIES, "Adj-RIB-Outs to copy or free");
DECLARE_DLIST(cow_subgroups, struct ext_subgroup, cow.item);

/* The change that caused a split goes out first. */
#define START_DELAY_MILLISECONDS 10
#define ENTRIES_PER_CLOCK_READ 64

/* An instance has this while its job is pending. */
struct adj_out_copies {
	struct job job;
	struct ext_instance *instance;
	struct cow_subgroups_head parents;
	struct cow_subgroups_head deleted; /* those that have no children any more */
};

static void copy_prefix(struct ext_subgroup *state, struct bgp_dest *dest)
{
	struct update_subgroup *subgroup = state->subgroup;
	struct bgp_adj_out key, *adj;
	struct ext_subgroup **child;

	if (state->cow.parent)
		copy_prefix(state->cow.parent, dest);
	if (!state->cow.children)
		return;

	key.subgroup = subgroup;
	key.addpath_tx_id = 0;
	for (adj = RB_NFIND(bgp_adj_out_rb, &dest->adj_out, &key); adj && adj->subgroup == subgroup;
	     adj = bgp_adj_out_next(adj)) {
		if (adj->epoch == subgroup->epoch)
			continue;
		darr_foreach_p (state->cow.children, child) {
			struct bgp_adj_out *copy;

			if (adj->epoch >= (*child)->cow.since)
				continue;
			copy = bgp_adj_out_copy((*child)->subgroup, adj);
			copy->epoch = 0;
			TAILQ_REMOVE(&copy->subgroup->adjq, copy, subgrp_adj_train);
			TAILQ_INSERT_HEAD(&copy->subgroup->adjq, copy, subgrp_adj_train);
		}
		adj->epoch = subgroup->epoch;
		TAILQ_REMOVE(&subgroup->adjq, adj, subgrp_adj_train);
		TAILQ_INSERT_TAIL(&subgroup->adjq, adj, subgrp_adj_train);
	}
}

void adj_out_cow_prepare(struct update_subgroup *subgroup, struct bgp_dest *dest)
{
	struct ext_subgroup *state = subgroup ? ext_subgroup_find(subgroup) : NULL;
	struct adj_out_copies *copies;

	if (state && (state->cow.parent || state->cow.children))
		copy_prefix(state, dest);
	if (subgroup)
		return;
	copies = EXT_INSTANCE_PART(bgp_dest_table(dest)->bgp, adj_out_copies);
	if (copies)
		frr_each (cow_subgroups, &copies->parents, state)
			copy_prefix(state, dest);
}

/* A deleted parent that loses its last child leaves its own parent in turn. */
static void leave_parent(struct adj_out_copies *copies, struct ext_subgroup *child)
{
	struct ext_subgroup *parent = child->cow.parent;
	uint place = 0;

	if (!parent)
		return;
	assert(copies);
	while (parent->cow.children[place] != child)
		place++;
	darr_remove(parent->cow.children, place);
	child->cow.parent = NULL;
	if (darr_len(parent->cow.children))
		return;

	darr_free(parent->cow.children);
	cow_subgroups_del(&copies->parents, parent);
	if (!parent->subgroup->update_group) {
		leave_parent(copies, parent);
		cow_subgroups_add_tail(&copies->deleted, parent);
	}
}

static void serve_oldest_child(struct adj_out_copies *copies, struct ext_subgroup *parent)
{
	struct bgp_adj_out *adj = TAILQ_FIRST(&parent->subgroup->adjq);
	struct ext_subgroup *child = parent->cow.children[0];

	assert(!parent->cow.parent);
	if (adj && adj->epoch < child->cow.since) {
		copy_prefix(parent, adj->dest);
		return;
	}
	leave_parent(copies, child);
	ext_subgroup_work_done(child);
}

static void free_one_entry(struct adj_out_copies *copies, struct ext_subgroup *state)
{
	struct bgp_adj_out *adj = TAILQ_FIRST(&state->subgroup->adjq);

	if (adj) {
		bgp_adj_out_remove_subgroup(adj->dest, adj, state->subgroup);
		return;
	}
	cow_subgroups_del(&copies->deleted, state);
	ext_subgroup_free(state);
}

/* Copying and freeing take turns, or splits that never cease would pile up deleted subgroups. */
static bool copy_and_free(struct job *job, const struct slice *slice)
{
	struct adj_out_copies *copies = container_of(job, struct adj_out_copies, job);

	do {
		for (int i = 0; i < ENTRIES_PER_CLOCK_READ; i++) {
			struct ext_subgroup *parent = cow_subgroups_first(&copies->parents);
			struct ext_subgroup *deleted = cow_subgroups_first(&copies->deleted);

			if (!parent && !deleted)
				return true;
			if (parent)
				serve_oldest_child(copies, parent);
			if (deleted)
				free_one_entry(copies, deleted);
		}
	} while (!slice_is_over(slice));
	return false;
}

static void copies_end(struct job *job, bool finished)
{
	struct ext_instance *instance = container_of(job, struct adj_out_copies, job)->instance;

	assertf(finished, "a teardown calls adj_out_cow_finish() first");
	XFREE(MTYPE_ADJ_OUT_COPIES, instance->adj_out_copies);
}

DEFINE_JOB_TYPE(ext_adj_out_cow, .step = copy_and_free, .end = copies_end,
		.delay = START_DELAY_MILLISECONDS);

static struct adj_out_copies *schedule_copies(struct bgp *bgp)
{
	struct ext_instance *instance = ext_instance_of(bgp);
	struct adj_out_copies *copies = instance->adj_out_copies;

	if (!copies) {
		copies = instance->adj_out_copies = XCALLOC(MTYPE_ADJ_OUT_COPIES, sizeof(*copies));
		copies->instance = instance;
		cow_subgroups_init(&copies->parents);
		cow_subgroups_init(&copies->deleted);
	}
	job_schedule(&copies->job, &ext_adj_out_cow, &instance->jobs);
	return copies;
}

static bool is_done_at_once(const struct ext_subgroup *state)
{
	return !state->cow.parent && (state->subgroup->adj_count < SMALL_ADJ_RIB_OUT ||
				      ext_instance_is_going(state->bgp));
}

bool adj_out_cow_begin(struct ext_subgroup *parent, struct ext_subgroup *child)
{
	struct adj_out_copies *copies;

	if (is_done_at_once(parent))
		return false;

	copies = schedule_copies(parent->bgp);
	child->cow.parent = parent;
	child->cow.since = ++parent->subgroup->epoch;
	if (!parent->cow.children)
		cow_subgroups_add_tail(&copies->parents, parent);
	darr_push(parent->cow.children, child);
	return true;
}

void adj_out_cow_release(struct ext_subgroup *state)
{
	if (state->cow.children)
		return;
	leave_parent(EXT_INSTANCE_PART(state->bgp, adj_out_copies), state);
	if (is_done_at_once(state))
		ext_subgroup_free(state);
	else
		cow_subgroups_add_tail(&schedule_copies(state->bgp)->deleted, state);
}

void adj_out_cow_finish(struct bgp *bgp)
{
	struct adj_out_copies *copies = EXT_INSTANCE_PART(bgp, adj_out_copies);

	if (copies)
		job_finish(&copies->job);
}

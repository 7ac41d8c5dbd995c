// SPDX-License-Identifier: GPL-2.0-or-later
/* Announces a table to one subgroup. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/newcomers.h"
#include "bgpd_ext/export/pipeline.h"
#include "bgpd_ext/export/subgroup.h"

/* Returns whether the cursor came to its end within the slice. */
static bool follow(struct update_subgroup *subgroup, struct cursor *cursor, enum repeat repeat,
		   const struct slice *slice)
{
	struct bgp_dest *dest;

	while ((dest = cursor_next(cursor))) {
		announce_in_walk(subgroup, dest, repeat);
		bgp_dest_unlock_node(dest);
		if (slice_is_over(slice))
			return false;
	}
	cursor_close(cursor);
	return true;
}

static bool has_reached_limit(const struct update_subgroup *subgroup)
{
	uint32_t limit =
		SUBGRP_PEER(subgroup)->pmax_out[SUBGRP_AFI(subgroup)][SUBGRP_SAFI(subgroup)];

	return limit && CHECK_FLAG(SUBGRP_AFFLAGS(subgroup), PEER_FLAG_MAX_PREFIX_OUT) &&
	       (subgroup->pscount > limit || subgroup->limited);
}

static void open_table_walk(struct update_subgroup *subgroup, struct subgroup_walks *walks)
{
	if (!walks->running.kind && walks->next.kind) {
		walks->running = walks->next;
		walks->next = (struct table_walk){};
	} else if (!walks->running.kind) {
		assert(walks->recount);
		walks->running = (struct table_walk){ .kind = WALK_MAKE_ROOM,
						      .repeat = REPEAT_COUNTING };
		walks->recount = false;
		subgroup->reparsed = 0;
		subgroup->limited = false;
	}
	cursor_over_table(&walks->cursor, subgroup_table(subgroup));
	walks->is_open = true;
}

static bool walk_table(struct update_subgroup *subgroup, struct subgroup_walks *walks,
		       const struct slice *slice)
{
	struct table_walk done;

	if (!walks->is_open)
		open_table_walk(subgroup, walks);
	if (!follow(subgroup, &walks->cursor, walks->running.repeat, slice))
		return false;

	done = walks->running;
	walks->is_open = false;
	walks->running = (struct table_walk){ .kind = done.kind == WALK_MAKE_ROOM ? WALK_FILL
										  : WALK_NONE };
	subgroup->version = MAX(subgroup->version, subgroup_table(subgroup)->version);
	if (done.kind == WALK_TABLE)
		walks->recount |= has_reached_limit(subgroup);
	if (done.first && !subgroup_is_constrained(subgroup))
		subgroup_send_now(subgroup);
	return true;
}

static bool has_walks(const struct subgroup_walks *walks)
{
	return walks->running.kind || walks->next.kind || walks->recount;
}

static bool take_walks(struct job *job, const struct slice *slice)
{
	struct ext_subgroup *state = container_of(job, struct ext_subgroup, walks.job);
	struct subgroup_walks *walks = &state->walks;

	while (walk_table(state->subgroup, walks, slice)) {
		if (!has_walks(walks))
			return true;
		if (slice_is_over(slice))
			break;
	}
	return false;
}

static void walks_end(struct job *job, bool finished)
{
	struct ext_subgroup *state = container_of(job, struct ext_subgroup, walks.job);

	cursor_close(&state->walks.cursor);
	state->walks = (struct subgroup_walks){};
	if (finished)
		ext_subgroup_work_done(state);
}

DEFINE_JOB_TYPE(ext_subgroup_walk, .step = take_walks, .end = walks_end);

static void schedule(struct ext_subgroup *state)
{
	if (!job_is_pending(&state->walks.job))
		job_schedule(&state->walks.job, &ext_subgroup_walk, &state->jobs);
}

static void schedule_table_walk(struct update_subgroup *subgroup, struct table_walk walk)
{
	struct ext_subgroup *state = ext_subgroup_of(subgroup);
	struct table_walk *next = &state->walks.next;

	next->kind = WALK_TABLE;
	next->repeat = MAX(next->repeat, walk.repeat);
	next->first |= walk.first;
	schedule(state);
}

void subgroup_walk_table(struct update_subgroup *subgroup)
{
	schedule_table_walk(subgroup, (struct table_walk){ .repeat = REPEAT_NOTHING });
}

void subgroup_walk_if_limited(struct update_subgroup *subgroup)
{
	if (!has_reached_limit(subgroup))
		return;
	ext_subgroup_of(subgroup)->walks.recount = true;
	schedule(ext_subgroup_of(subgroup));
}

bool subgroup_walks_in_group(struct update_group *group)
{
	struct update_subgroup *subgroup;

	UPDGRP_FOREACH_SUBGRP (group, subgroup)
		if (job_is_pending(&ext_subgroup_of(subgroup)->walks.job))
			return true;
	return false;
}

void subgroup_walks_inherit(struct ext_subgroup *child, const struct ext_subgroup *parent)
{
	const struct subgroup_walks *from = &parent->walks;
	struct subgroup_walks *to = &child->walks;

	if (!has_walks(from))
		return;
	*to = (struct subgroup_walks){ .running = from->running,
				       .next = from->next,
				       .recount = from->recount,
				       .is_open = from->is_open };
	child->subgroup->reparsed = parent->subgroup->reparsed;
	cursor_copy(&to->cursor, &from->cursor);
	schedule(child);
}

/* A session's first walk repeats nothing, since changes may have gone ahead of it. */
bool subgroup_walk_for_bgpd(struct update_subgroup *subgroup)
{
	const struct peer *member = subgroup_member(subgroup);
	struct subgroup_walks *walks = &ext_subgroup_of(subgroup)->walks;
	struct table_walk walk = { .repeat = REPEAT_AS_BGPD };

	walk.first = !CHECK_FLAG(member->af_sflags[SUBGRP_AFI(subgroup)][SUBGRP_SAFI(subgroup)],
				 PEER_STATUS_EOR_SEND);
	if (CHECK_FLAG(subgroup->sflags, SUBGRP_STATUS_FORCE_UPDATES))
		walk.repeat = REPEAT_ALL;
	else if (walk.first)
		walk.repeat = REPEAT_NOTHING;
	newcomers_note_walk(ext_subgroup_of(subgroup));
	if (SUBGRP_SAFI(subgroup) == SAFI_UNICAST)
		policy_stage->output_changed(member->bgp);
	/* bgpd has just cleared the count that such a walk was making. */
	if (walks->running.kind == WALK_MAKE_ROOM)
		walks->recount = true;
	schedule_table_walk(subgroup, walk);
	return true;
}

/* The walk of bgpd's advertise-map scanner knows only bgpd's best paths, and does not yield. */
bool subgroup_walk_for_scanner(struct update_subgroup *subgroup)
{
	ext_subgroup_of(subgroup)->scanned_in = subgroup->update_group->id;
	interval_end(ext_subgroup_of(subgroup));
	subgroup_walk_table(subgroup);
	return true;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Announces a table, or the routes of one membership, to one subgroup. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/interests.h"
#include "bgpd_ext/export/pipeline.h"
#include "bgpd_ext/export/subgroup.h"
#include "bgpd_ext/host/fingerprint.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, MEMBERSHIP_WALK, "Membership walk");

/* Past this many, one table walk takes the place of them all. */
#define MEMBERSHIP_WALK_LIMIT 4096

struct membership_walk {
	uint64_t fingerprint; /* makes the search for an equal walk quick */
	enum family_id family;
	size_t length;
	uint8_t nlri[];
};

static struct bgp_table *table_of(const struct update_subgroup *subgroup)
{
	return SUBGRP_INST(subgroup)->rib[SUBGRP_AFI(subgroup)][table_safi(SUBGRP_SAFI(subgroup))];
}

static void add_membership_walk(struct subgroup_walks *walks, uint64_t print, enum family_id family,
				struct reader nlri)
{
	struct membership_walk *walk = XMALLOC(MTYPE_MEMBERSHIP_WALK, sizeof(*walk) + nlri.left);

	walk->fingerprint = print;
	walk->family = family;
	walk->length = nlri.left;
	memcpy(walk->nlri, nlri.at, nlri.left);
	darr_push(walks->memberships, walk);
}

static void drop_membership_walks(struct subgroup_walks *walks)
{
	struct membership_walk **walk;

	darr_foreach_p (walks->memberships, walk)
		XFREE(MTYPE_MEMBERSHIP_WALK, *walk);
	darr_free(walks->memberships);
	cursor_close(&walks->membership_cursor);
	walks->membership_open = false;
}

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

static bool walk_membership(struct update_subgroup *subgroup, struct subgroup_walks *walks,
			    const struct slice *slice)
{
	struct membership_walk *walk = walks->memberships[0];

	if (!walks->membership_open &&
	    !interests_open_membership(&walks->membership_cursor, subgroup, walk->family,
				       reader_of(walk->nlri, walk->length)))
		cursor_over_table(&walks->membership_cursor, table_of(subgroup));
	walks->membership_open = true;
	if (!follow(subgroup, &walks->membership_cursor, REPEAT_NOTHING, slice))
		return false;

	walks->membership_open = false;
	darr_remove(walks->memberships, 0);
	XFREE(MTYPE_MEMBERSHIP_WALK, walk);
	walks->recount |= has_reached_limit(subgroup);
	return true;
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
	/* The index cannot list a route that the peers hold only for its rewritten targets. */
	if (walks->running.kind != WALK_INDEX || ext_subgroup_of(subgroup)->sent_unfiltered ||
	    !interests_open_subgroup(&walks->table_cursor, subgroup))
		cursor_over_table(&walks->table_cursor, table_of(subgroup));
	walks->table_open = true;
}

static bool walk_table(struct update_subgroup *subgroup, struct subgroup_walks *walks,
		       const struct slice *slice)
{
	struct table_walk done;

	if (!walks->table_open)
		open_table_walk(subgroup, walks);
	if (!follow(subgroup, &walks->table_cursor, walks->running.repeat, slice))
		return false;

	done = walks->running;
	walks->table_open = false;
	walks->running = (struct table_walk){ .kind = done.kind == WALK_MAKE_ROOM ? WALK_FILL
										  : WALK_NONE };
	subgroup->version = MAX(subgroup->version, table_of(subgroup)->version);
	if (done.kind == WALK_INDEX || done.kind == WALK_TABLE)
		walks->recount |= has_reached_limit(subgroup);
	if (done.first)
		subgroup_send_now(subgroup);
	return true;
}

static bool has_walks(const struct subgroup_walks *walks)
{
	return walks->running.kind || walks->next.kind || walks->recount ||
	       darr_len(walks->memberships);
}

static bool take_walks(struct job *job, const struct slice *slice)
{
	struct ext_subgroup *state = container_of(job, struct ext_subgroup, walks.job);
	struct subgroup_walks *walks = &state->walks;

	while (darr_len(walks->memberships) ? walk_membership(state->subgroup, walks, slice)
					    : walk_table(state->subgroup, walks, slice)) {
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

	drop_membership_walks(&state->walks);
	cursor_close(&state->walks.table_cursor);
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

	next->kind = MAX(next->kind, walk.kind);
	next->repeat = MAX(next->repeat, walk.repeat);
	next->first |= walk.first;
	schedule(state);
}

void subgroup_walk_table(struct update_subgroup *subgroup)
{
	schedule_table_walk(subgroup,
			    (struct table_walk){ .kind = WALK_TABLE, .repeat = REPEAT_NOTHING });
}

void subgroup_walk_if_limited(struct update_subgroup *subgroup)
{
	if (!has_reached_limit(subgroup))
		return;
	ext_subgroup_of(subgroup)->walks.recount = true;
	schedule(ext_subgroup_of(subgroup));
}

void subgroup_walk_membership(struct update_subgroup *subgroup, enum family_id family,
			      struct reader nlri)
{
	struct ext_subgroup *state = ext_subgroup_of(subgroup);
	struct subgroup_walks *walks = &state->walks;
	uint64_t print = fingerprint(family, nlri.at, nlri.left);

	if (walks->next.kind == WALK_TABLE)
		return;
	if (darr_len(walks->memberships) == MEMBERSHIP_WALK_LIMIT ||
	    (subgroup_traits(subgroup) & TRAIT_REWRITES)) {
		drop_membership_walks(walks);
		subgroup_walk_table(subgroup);
		return;
	}
	for (uint i = walks->membership_open; i < darr_len(walks->memberships); i++) {
		const struct membership_walk *walk = walks->memberships[i];

		if (walk->fingerprint == print && walk->family == family &&
		    reader_same(reader_of(walk->nlri, walk->length), nlri))
			return;
	}
	add_membership_walk(walks, print, family, nlri);
	schedule(state);
}

void subgroup_walks_inherit(struct ext_subgroup *child, const struct ext_subgroup *parent)
{
	const struct subgroup_walks *from = &parent->walks;
	struct subgroup_walks *to = &child->walks;
	struct membership_walk **walk;

	if (!has_walks(from))
		return;
	*to = (struct subgroup_walks){ .running = from->running,
				       .next = from->next,
				       .recount = from->recount,
				       .table_open = from->table_open,
				       .membership_open = from->membership_open };
	child->subgroup->reparsed = parent->subgroup->reparsed;
	cursor_copy(&to->table_cursor, &from->table_cursor);
	cursor_copy(&to->membership_cursor, &from->membership_cursor);
	darr_foreach_p (from->memberships, walk)
		add_membership_walk(to, (*walk)->fingerprint, (*walk)->family,
				    reader_of((*walk)->nlri, (*walk)->length));
	schedule(child);
}

/* A session's first walk repeats nothing, since its memberships may have been served already. */
bool subgroup_walk_for_bgpd(struct update_subgroup *subgroup)
{
	const struct peer *member = subgroup_member(subgroup);
	struct subgroup_walks *walks = &ext_subgroup_of(subgroup)->walks;
	struct table_walk walk = { .kind = WALK_TABLE, .repeat = REPEAT_AS_BGPD };

	walk.first = !CHECK_FLAG(member->af_sflags[SUBGRP_AFI(subgroup)][SUBGRP_SAFI(subgroup)],
				 PEER_STATUS_EOR_SEND);
	if (CHECK_FLAG(subgroup->sflags, SUBGRP_STATUS_FORCE_UPDATES)) {
		walk.repeat = REPEAT_ALL;
	} else if (walk.first) {
		walk.kind = WALK_INDEX;
		walk.repeat = REPEAT_NOTHING;
	}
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
	subgroup_walk_table(subgroup);
	return true;
}

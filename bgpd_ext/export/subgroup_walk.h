// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Announces a table to one subgroup. Each subgroup has one job for that.
 *
 * A table walk visits every prefix. A subgroup has at most two: the running one, and the next.
 * A request that comes during a walk may concern prefixes that the walk has passed, so it never
 * joins the running walk. All such requests merge into the next, which does the most that any of
 * them asked for.
 *
 * Under maximum-prefix-out, peers are to hold the first routes of the table. A walk that ends with
 * the subgroup at its limit therefore asks for two more, which run when no other is waiting:
 *
 *	WALK_TABLE --at the limit--> WALK_MAKE_ROOM --> WALK_FILL --> none
 *
 * WALK_MAKE_ROOM counts the routes from the top, and withdraws those beyond the limit. WALK_FILL
 * then sends those that have a place. In that order the peers never hold more than the limit.
 *
 * Invariants:
 * - The job is pending whenever a walk is running or waiting.
 * - A cursor is open only for the running walk.
 * - A subgroup that is split off continues each walk from the same prefix.
 */
#ifndef EXT_EXPORT_SUBGROUP_WALK_H
#define EXT_EXPORT_SUBGROUP_WALK_H

#include "bgpd_ext/core/jobs.h"
#include "bgpd_ext/export/announce.h"
#include "bgpd_ext/host/cursor.h"

struct ext_subgroup;
struct update_group;

enum table_walk_kind {
	WALK_NONE,
	WALK_FILL,
	WALK_TABLE,
	WALK_MAKE_ROOM,
};

struct table_walk {
	enum table_walk_kind kind;
	enum repeat repeat;
	bool first; /* the session's first announcement */
};

struct subgroup_walks {
	struct job job;
	struct table_walk running, next;
	bool recount; /* WALK_MAKE_ROOM is waiting */
	struct cursor cursor;
	bool is_open;
};

/* Schedules a walk that sends only what differs. */
void subgroup_walk_table(struct update_subgroup *subgroup);

/* Call after any other walk. Schedules WALK_MAKE_ROOM if the subgroup has reached its limit. */
void subgroup_walk_if_limited(struct update_subgroup *subgroup);

/* Whether any subgroup of the update group has a walk to finish. */
bool subgroup_walks_in_group(struct update_group *group);

void subgroup_walks_inherit(struct ext_subgroup *child, const struct ext_subgroup *parent);

/* Operations of struct bgp_announce_ops. */
bool subgroup_walk_for_bgpd(struct update_subgroup *subgroup);
bool subgroup_walk_for_scanner(struct update_subgroup *subgroup);

#endif

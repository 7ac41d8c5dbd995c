// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Interns the route targets and bitmask targets with which routes are sent, and numbers them.
 *
 * All routes with the same targets pass or fail a neighbor's filter together, so a membership is
 * compared with each set of targets once, and not with each route.
 *
 * Invariant: the numbers are small and dense, so that they can index a bitmap. A set's number is
 * given to another set once the last reference has gone.
 */
#ifndef EXT_TARGETS_SENT_TARGETS_H
#define EXT_TARGETS_SENT_TARGETS_H

#include "lib/typesafe.h"

#include "bgpd_ext/wire/membership.h"

struct attr;

PREDECL_HASH(sent_sets);

struct sent_targets {
	struct sent_sets_item item;
	struct route_targets route; /* of the extended communities, only the route targets */
	uint32_t number;
	uint32_t references;
	struct sent_target *each;
};

/* The result points into the attributes. */
struct route_targets attr_route_targets(const struct attr *attr);

/* A set that this call has made has one reference. */
struct sent_targets *sent_targets_intern(const struct attr *attr);
void sent_targets_unintern(struct sent_targets **reference);

/* Every number is below the limit. sent_targets_at() returns NULL for one that is free. */
uint32_t sent_targets_limit(void);
const struct sent_targets *sent_targets_at(uint32_t number);

/* Visits the sets that have a route target within the membership, some more than once. */
void sent_targets_visit(const struct rt_membership *membership,
			void (*visit)(uint32_t number, void *arg), void *arg);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What one constrained member of a subgroup holds: a bit for each set of targets. delivery.h gives
 * the overview. The record hangs on bgpd's struct peer_af, and goes along through splits and
 * merges.
 *
 * Invariants:
 * - A member holds exactly those packed routes of its subgroup whose set has its "held" bit. A
 *   member without a record holds them all.
 * - A set's "held" bit is what the neighbor's filter says, unless the set is "due".
 */
#ifndef EXT_EXPORT_MEMBER_H
#define EXT_EXPORT_MEMBER_H

#include "bgpd_ext/targets/sent_targets.h"

struct peer_af;

PREDECL_DLIST(members);

struct member {
	struct members_item item;
	struct peer_af *paf;
	uint64_t *held, *due; /* darrs, by the numbers of the sets */
	bool has_due;	      /* false only if no set is due */
	uint32_t cursor;      /* where the search for a due set goes on */
	uint32_t hidden;      /* the packed routes of the subgroup that the member does not hold */

	uint32_t excess;       /* the changes that it was sent since its output queue became full */
	bool has_output;       /* the I/O thread is yet to be told */
	bool has_joined;       /* newcomers.h has looked for a subgroup for it */
	uint8_t postponements; /* how often its announcement was put off; see refreshes.h */
};

/* NULL if the member has no record. */
struct member *member_of(const struct peer_af *paf);

/* Makes the record of a member that holds all of its subgroup's routes, or none. All sets are due.
 */
struct member *member_new(struct peer_af *paf, bool holds_all);
/* An operation of struct bgp_announce_ops. */
void member_free(struct peer_af *paf);

/* Whether the neighbor's filter lets a route with these targets pass in the member's family. */
bool member_wants(const struct peer_af *paf, const struct route_targets *route);

bool member_holds(const struct member *member, uint32_t number);
bool member_is_due(const struct member *member, uint32_t number);
/* Sets the "held" bit. The set is no longer due. */
void member_settle(struct member *member, uint32_t number, bool holds);
/* No route has been sent with a new set yet, so each member's bit can follow its filter at once. */
void members_settle_new(const struct sent_targets *set);

/* With NULL every set becomes due, and otherwise those that the membership covers. */
void member_mark_due(struct member *member, const struct rt_membership *membership);
/* Finds a due set. Finds the same one again until member_settle() is called for that. */
bool member_find_due(struct member *member, uint32_t *number);

#endif

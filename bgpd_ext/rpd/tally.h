// SPDX-License-Identifier: GPL-2.0-or-later
/* Counts, for each neighbor, the routes that differ with and without a policy. */
#ifndef EXT_RPD_TALLY_H
#define EXT_RPD_TALLY_H

#include "bgpd_ext/rpd/acting.h"

struct bgp_dest;
struct json_object;
struct tally;

/* It and its tallies last for one event at most. */
struct comparison {
	uint32_t distinguisher;
	const struct acting_policy *draft;
	const struct acting_policy **subjects; /* a darr of those that act on one side only */
	struct tally *tallies;
};

void tallies_open(struct comparison *comparison, struct bgp *bgp);
void tally_originated_defaults(struct comparison *comparison);
void tally_dest(struct comparison *comparison, struct bgp_dest *dest);

/* Adds the counts and samples to an object with a member for each neighbor that is sent routes. */
void tallies_close(struct comparison *comparison, struct json_object *neighbors);

#endif

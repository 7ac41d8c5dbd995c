// SPDX-License-Identifier: GPL-2.0-or-later
/* Counts, for each neighbor, the routes that differ with and without a policy. */
#ifndef EXT_RPD_PREVIEW_TALLY_H
#define EXT_RPD_PREVIEW_TALLY_H

#include "bgpd_ext/rpd/action/installed.h"

struct bgp_dest;
struct json_object;
struct tally;

/* It and its tallies last for one event at most. */
struct comparison {
	uint32_t distinguisher;
	const struct policy_key *key; /* if not NULL, this one alone is counted, without samples */
	const struct installed_policy *draft;
	const struct installed_policy **subjects; /* a darr of those that act on one side only */
	struct tally *tallies;
	struct json_object *neighbors; /* gets the counts and samples of each that is sent routes */
};

/* Whether this is a neighbor's policy, or the file's, that has the draft's NLRI. */
bool draft_displaces(const struct comparison *comparison, const struct installed_policy *policy);

void tallies_open(struct comparison *comparison, struct bgp *bgp);
bool tallies_select_a_neighbor(const struct comparison *comparison);
void tally_originated_defaults(struct comparison *comparison);
void tally_dest(struct comparison *comparison, struct bgp_dest *dest);

void tallies_close(struct comparison *comparison);

#endif

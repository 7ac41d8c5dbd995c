// SPDX-License-Identifier: GPL-2.0-or-later
/* Counts, for each neighbor, the routes that differ with and without a policy. */
#ifndef EXT_RPD_PREVIEW_TALLY_H
#define EXT_RPD_PREVIEW_TALLY_H

#include "lib/typesafe.h"

#include "bgpd_ext/rpd/action/installed.h"
#include "bgpd_ext/rpd/action/policy_run.h"
#include "bgpd_ext/wire/report.h"

struct bgp_dest;
struct json_object;
struct tally;

PREDECL_RBTREE_UNIQ(neighbor_totals);

/* What the slices have counted so far. Starts as all zero. */
struct tally_totals {
	struct route_counts sum; /* of both directions */
	struct traffic_counts traffic;
	struct neighbor_totals_head neighbors; /* by name, since a neighbor may go meanwhile */
};

/* The state of one slice. */
struct comparison {
	struct bgp *home;
	uint32_t distinguisher;
	const struct policy_key *key; /* if given, only this policy is counted, and only the sum */
	const struct installed_policy *draft;
	const struct installed_policy **subjects; /* a darr */
	struct tally *tallies;			  /* a darr, with one for each subgroup */
	struct tally_totals *totals;
};

/* Whether the policy is a neighbor's, or the file's, and has the draft's NLRI. */
bool tally_draft_displaces(const struct comparison *comparison,
			   const struct installed_policy *policy);

/* The policies that act in the run with the subjects, or in the one without. */
struct policy_filter tally_filter(const struct comparison *comparison, bool with, bool unguarded);
/* Whether a guard on the instance may keep a subject from some route. */
bool tally_guards_may_spare(const struct comparison *comparison, const struct bgp *bgp);

/* Counts routes that a neighbor has sent. Returns the array for a sample, or NULL for none. */
struct json_object *tally_add_inbound(const struct comparison *comparison, const struct peer *from,
				      const struct route_counts *routes);
/* A new object with the attributes that a policy of either direction can change. */
struct json_object *tally_route_json(const struct attr *attr, const char *path);

void tallies_open(struct comparison *comparison, struct bgp *bgp);
bool tallies_select_a_neighbor(const struct comparison *comparison);
void tally_originated_defaults(struct comparison *comparison);
void tally_dest(struct comparison *comparison, struct bgp_dest *dest);
/* Adds the tallies to the totals, and frees them. */
void tallies_close(struct comparison *comparison);

struct json_object *tally_totals_json(const struct tally_totals *totals);
void tally_totals_clear(struct tally_totals *totals);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* The policies in force on a BGP instance, filed by their prefix ranges. */
#ifndef EXT_RPD_ACTION_POLICY_INDEX_H
#define EXT_RPD_ACTION_POLICY_INDEX_H

#include "bgpd_ext/match/rule.h"

struct bgp;
struct peer;
struct prefix_index;

/* What an instance's index leads to. */
struct acting_atom {
	const struct route_match *match;
	struct acting_rule *rule;
	struct shared_expression *expression;
};

struct acting_rule {
	const struct policy_rule *says;
	struct acting_policy *policy;
	struct selector *selector;
	struct acting_atom *atoms; /* those of the Targets, then those of the Exclude Targets */
};

enum policy_source {
	SOURCE_PEER,
	SOURCE_OWN,
	SOURCE_DRAFT, /* filed for one slice of a preview; it moves no peer and no route */
};

/* The guards allow three ASes at most, so the first four tell. */
#define PREPENDED_KEPT 4

struct acting_policy {
	struct bgp *bgp;
	struct policy_key key;
	enum policy_source source;
	const struct policy *says;
	struct acting_rule *rules;
	uint32_t prepended[PREPENDED_KEPT]; /* distinct ASes; zero ends the list */
	const char *barred;		    /* NULL, or why its communities are not allowed */
};

/*
 * Each also starts the walks that bring the peers up to date. The policy stays the caller's, and
 * must outlast the result. That is NULL if its expressions find no room.
 */
struct acting_policy *acting_begin(struct bgp *bgp, const struct policy_key *key,
				   const struct policy *says, enum policy_source source);
void acting_end(struct acting_policy **policy);

/* After a guard has changed: has the routes that the policy may match looked at again. */
void acting_review(struct acting_policy *policy);

/* Its owners are acting_atoms. NULL if no policy acts on the instance. */
const struct prefix_index *acting_index(const struct bgp *bgp);

bool acting_selects(const struct acting_rule *rule, struct peer *peer);
size_t acting_atom_count(const struct acting_rule *rule);
const struct acting_atom *acting_atom_of(const struct acting_rule *rule,
					 const struct route_match *match);

#endif

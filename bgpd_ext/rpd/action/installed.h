// SPDX-License-Identifier: GPL-2.0-or-later
/* The policies in force on a BGP instance, filed by their prefix ranges. */
#ifndef EXT_RPD_ACTION_INSTALLED_H
#define EXT_RPD_ACTION_INSTALLED_H

#include "bgpd_ext/match/rule.h"

struct bgp;
struct peer;
struct prefix_index;

/* What an instance's index leads to. */
struct installed_atom {
	const struct route_match *match;
	struct installed_rule *rule;
	struct shared_expression *expression;
};

struct installed_rule {
	const struct policy_rule *def;
	struct installed_policy *policy;
	struct selector *selector;
	struct installed_atom *atoms; /* those of the Targets, then those of the Exclude Targets */
};

enum policy_source {
	SOURCE_PEER,
	SOURCE_OWN,
	SOURCE_DRAFT, /* filed for one slice of a preview; it moves no peer and no route */
};

/* The guards allow three ASes at most, so the first four tell. */
#define PREPENDED_KEPT 4

struct installed_policy {
	struct bgp *bgp;
	struct policy_key key;
	enum policy_source source;
	const struct policy *def;
	struct installed_rule *rules;
	uint32_t prepended[PREPENDED_KEPT]; /* distinct ASes; zero ends the list */
	const char *barred;		    /* NULL, or why its communities are not allowed */
};

/*
 * Each also starts the walks that bring the peers up to date. The policy stays the caller's, and
 * must outlast the result. That is NULL if its expressions find no room.
 */
struct installed_policy *installed_policy_add(struct bgp *bgp, const struct policy_key *key,
					      const struct policy *def, enum policy_source source);
void installed_policy_remove(struct installed_policy **policy);

/* After a guard has changed: has the routes that the policy may match looked at again. */
void installed_policy_review(struct installed_policy *policy);

/* Its owners are installed_atoms. NULL if no policy acts on the instance. */
const struct prefix_index *installed_index(const struct bgp *bgp);

bool installed_rule_selects(const struct installed_rule *rule, struct peer *peer);
size_t installed_atom_count(const struct installed_rule *rule);
const struct installed_atom *installed_atom_of(const struct installed_rule *rule,
					       const struct route_match *match);

#endif

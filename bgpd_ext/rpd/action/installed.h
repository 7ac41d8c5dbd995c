// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The installed policies of a BGP instance: the form in which they are applied to routes.
 *
 * A policy is one or more rules, which are wide communities on the wire. A rule has RouteAttr
 * atoms, and an atom has prefix ranges. Installing a policy does four things:
 *
 * 1. Its expressions are compiled (expressions.h).
 * 2. The neighbors that a rule selects leave the update groups of the rest (peer_selector.h).
 * 3. Each range enters the instance's prefix index for each of its rule's directions, and leads
 *    there to its atom. So a route costs only the atoms whose ranges hold its prefix
 * (policy_run.h).
 * 4. A walk over each range brings those prefixes up to date (export/range_walk.h).
 *
 * A draft gets steps 1 and 3 alone, so that a preview can run the real pipeline on it.
 *
 * Invariants:
 * - A draft is removed within the event that installed it, so no real announcement meets one.
 * - An outbound rule that is not a draft's selects all the members of an update group, or none.
 * - An instance has an index for a direction exactly while it has an installed range for that.
 */
#ifndef EXT_RPD_ACTION_INSTALLED_H
#define EXT_RPD_ACTION_INSTALLED_H

#include "lib/typesafe.h"

#include "bgpd_ext/match/rule.h"

struct bgp;
struct peer;
struct prefix_index;

struct installed_atom {
	const struct route_match *match;
	struct installed_rule *rule;
	struct shared_expression *expression;
};

struct installed_rule {
	const struct policy_rule *def;
	struct installed_policy *policy;
	struct selector *selector;
	struct installed_atom *atoms; /* of the Targets, then of the Exclude Targets */
};

enum policy_source {
	SOURCE_PEER,
	SOURCE_OWN,
	SOURCE_DRAFT,
};

/*
 * "restrict prepend" allows the instance's AS, the confederation's and a neighbor's local-as. So
 * four distinct ASes prove a violation.
 */
#define PREPENDED_KEPT 4

PREDECL_RBTREE_NONUNIQ(acting_policies);

struct installed_policy {
	struct acting_policies_item item;
	struct bgp *bgp;  /* where it acts */
	struct bgp *home; /* where it is stored (vrf.h) */
	struct policy_key key;
	enum policy_source source;
	const struct policy *def;
	struct installed_rule *rules;
	uint32_t prepended[PREPENDED_KEPT]; /* distinct ASes; zero ends the list */
	uint64_t limit_hits;		    /* how often a back-reference has given up on a route */

	/* For installed_policy_barred(). */
	const char *barred;
	uint64_t barred_as_of;
};

/*
 * The definition stays the caller's, and must outlast the installed policy. Returns NULL if the
 * expressions find no room, or the policy has no instance to act in.
 */
struct installed_policy *installed_policy_add(struct bgp *home, const struct policy_key *key,
					      const struct policy *def, enum policy_source source);
void installed_policy_remove(struct installed_policy **policy);

/* Schedules the walks that bring the policy's ranges up to date. */
void installed_policy_announce(const struct installed_policy *policy);

/* NULL, or the permission that the policy lacks. The answer is kept until a guard changes. */
const char *installed_policy_barred(const struct installed_policy *policy);
void installed_policies_guards_changed(const struct bgp *bgp);

/* The index, whose owners are of type struct installed_atom, or NULL. */
const struct prefix_index *installed_index(const struct bgp *bgp, enum policy_direction direction);
bool installed_policies_exist(const struct bgp *bgp);
/* The policies that act in the instance, by their keys. The first comes after NULL. */
const struct installed_policy *installed_policy_next(const struct bgp *bgp,
						     const struct installed_policy *after);

bool installed_rule_selects(const struct installed_rule *rule, struct peer *peer);
size_t installed_atom_count(const struct installed_rule *rule);
const struct installed_atom *installed_atom_of(const struct installed_rule *rule,
					       const struct route_match *match);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The installed policies of a BGP instance: the form in which the export pipeline applies them.
 *
 * A policy is one or more rules, which are wide communities on the wire. A rule has RouteAttr
 * atoms, and an atom has prefix ranges. Installing a policy does four things:
 *
 * 1. Its expressions are compiled (expressions.h).
 * 2. The neighbors that a rule selects leave the update groups of the rest (peer_selector.h).
 * 3. Each range enters the instance's prefix index, and leads there to its atom. So a route costs
 *    only the atoms whose ranges hold its prefix (apply.h).
 * 4. A walk over each range announces those prefixes again (export/range_walk.h).
 *
 * A draft gets steps 1 and 3 alone, so that a preview can run the real pipeline on it.
 *
 * Invariants:
 * - A draft is removed within the event that installed it, so no real announcement meets one.
 * - A rule that is not a draft's selects all the members of an update group, or none of them.
 * - An instance has an index exactly while it has an installed range.
 */
#ifndef EXT_RPD_ACTION_INSTALLED_H
#define EXT_RPD_ACTION_INSTALLED_H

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

struct installed_policy {
	struct bgp *bgp;
	struct policy_key key;
	enum policy_source source;
	const struct policy *def;
	struct installed_rule *rules;
	uint32_t prepended[PREPENDED_KEPT]; /* distinct ASes; zero ends the list */

	/* For installed_policy_barred(). */
	const char *barred;
	uint64_t barred_as_of;
};

/*
 * The definition stays the caller's, and must outlast the installed policy. Returns NULL if the
 * expressions find no room.
 */
struct installed_policy *installed_policy_add(struct bgp *bgp, const struct policy_key *key,
					      const struct policy *def, enum policy_source source);
void installed_policy_remove(struct installed_policy **policy);

/* Schedules the walks that announce the policy's ranges again. */
void installed_policy_announce(const struct installed_policy *policy);

/* NULL, or why the policy's communities are not allowed. The answer is kept until a guard changes.
 */
const char *installed_policy_barred(const struct installed_policy *policy);
void installed_policies_guards_changed(const struct bgp *bgp);

/* The index, whose owners are of type struct installed_atom, or NULL. */
const struct prefix_index *installed_index(const struct bgp *bgp);

bool installed_rule_selects(const struct installed_rule *rule, struct peer *peer);
size_t installed_atom_count(const struct installed_rule *rule);
const struct installed_atom *installed_atom_of(const struct installed_rule *rule,
					       const struct route_match *match);

#endif

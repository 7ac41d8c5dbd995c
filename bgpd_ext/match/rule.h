// SPDX-License-Identifier: GPL-2.0-or-later
/* Which peers and routes a policy's rule selects, and what it does to a MED or a preference. */
#ifndef EXT_MATCH_RULE_H
#define EXT_MATCH_RULE_H

#include "bgpd_ext/wire/policy.h"

/* read_policy_with(), for the expressions that this matcher compiles. */
enum wire_fault read_policy(struct reader containers, struct policy *policy);

/* Whether one of the policy's expressions is too costly. */
bool policy_is_too_costly(const struct policy *policy);
/* Whether no AS path can match one of the expressions. */
bool policy_matches_no_path(const struct policy *policy);
bool policy_has_references(const struct policy *policy);

struct peer_facts {
	struct ipaddr address; /* the session's */
	uint32_t as;
	const char *group;     /* NULL if the peer is in none */
	const char *interface; /* NULL unless the peer is unnumbered */
	bool is_external;      /* outside the AS, and outside its confederation */
};

struct route_facts {
	const struct prefix *prefix;
	struct reader communities, large_communities; /* each attribute's value */
	/* Asked last, and only about an atom that has an expression. */
	bool (*expression_matches)(const struct route_match *atom, void *arg);
	void *arg;
};

bool key_is_any_peer(const struct policy_key *key);

/* The order in which policies act: by distinguisher, then by Peer IP, any peer first. */
int policy_key_order(const struct policy_key *a, const struct policy_key *b);

/* The address is the session's. An IPv4-mapped one counts as IPv4. */
bool key_selects_peer(const struct policy_key *key, const struct ipaddr *address);
/* A rule that is only inbound selects no internal peer. */
bool rule_selects_peer(const struct policy_rule *rule, const struct peer_facts *peer);

/*
 * Whether the route matches the Targets and not the Exclude Targets, given the atoms that have a
 * range holding its prefix. Atoms of other rules are skipped.
 */
bool rule_matches_found(const struct policy_rule *rule, const struct route_facts *route,
			const struct route_match *const *found, size_t found_count);

/* Apply one change, or all of a rule's in order, to a MED that may be absent. */
void med_apply(const struct med_change *change, bool *has_med, uint32_t *med);
void rule_apply_med(const struct policy_rule *rule, bool *has_med, uint32_t *med);
uint32_t rule_apply_preference(const struct policy_rule *rule, uint32_t preference);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A selector is one distinct way of selecting neighbors: a Peer IP, and a rule's lists and type of
 * peers. Many policies share one. NULL stands for the selector of every neighbor.
 *
 * bgpd computes a route once for a whole update group, so a selector must not cut across one. Each
 * session has a signature, the sum of the IDs of the selectors that select it, and the signature is
 * part of the group's key. Leaving a group costs a copy of the Adj-RIB-Out, so a selector that is
 * no longer used lingers for a minute, in case a policy like it follows. The selector of a rule
 * that is only inbound is in no signature.
 *
 * A selector's answer holds for a whole session: bgpd resets a neighbor that joins a peer group or
 * changes its AS, and deletes one that leaves its group.
 */
#ifndef EXT_RPD_ACTION_PEER_SELECTOR_H
#define EXT_RPD_ACTION_PEER_SELECTOR_H

#include "bgpd_ext/export/range_walk.h"

struct export_session;
struct peer;
struct selector;

/* On return, the selected neighbors share no update group with the others. */
struct selector *selector_intern(struct bgp *bgp, const struct policy_key *key,
				 const struct policy_rule *rule);
void selector_unintern(struct selector *selector);

/* The peer must be established. */
bool selector_selects(struct selector *selector, struct peer *peer);

/* The same question for any peer, without a selector: for one rule, and for a whole policy. */
bool policy_selects_peer(const struct policy_key *key, const struct policy_rule *rule,
			 const struct peer *peer);
bool any_rule_selects_peer(const struct policy_key *key, const struct policy *policy,
			   const struct peer *peer);

/* Whether the neighbor has a unicast family, and is not exempt. */
bool policies_may_touch(const struct peer *peer);
/* Whether the neighbor is up, and has negotiated a unicast family. */
bool is_sent_unicast(const struct peer *peer);

/* Whether a selector selects no neighbor, only neighbors that are down, or one that is up. */
enum reach {
	REACH_NONE,
	REACH_DOWN,
	REACH_UP,
};

/* The answer is kept for the other policies of one listing, until selectors_forget_reach(). */
enum reach selector_reach(struct selector *selector, struct bgp *bgp);
void selectors_forget_reach(void);

/* The subgroups of the selected neighbors. The filter stays usable after the selector is freed. */
struct subgroup_filter selector_filter(const struct selector *selector);

/* Call when a neighbor has joined a peer group, since its session takes a moment to end. */
void selectors_forget_answers(const struct bgp *bgp);

/* Gives a new session its signature. */
void selectors_sign(struct export_session *session);

/* Frees the lingering selectors of an instance that has no installed policy left. */
void selectors_free(struct bgp *bgp);

#endif

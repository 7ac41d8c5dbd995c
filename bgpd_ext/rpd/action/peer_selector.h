// SPDX-License-Identifier: GPL-2.0-or-later
/* The distinct ways in which policies select peers. Each splits the groups it cuts across. */
#ifndef EXT_RPD_ACTION_PEER_SELECTOR_H
#define EXT_RPD_ACTION_PEER_SELECTOR_H

#include "bgpd_ext/export/range_walk.h"

struct export_session;

/* NULL stands for the selector of every peer. */
struct selector;

/* On return, the peers that it selects share no update group with those that it does not. */
struct selector *selector_hold(struct bgp *bgp, const struct policy_key *key,
			       const struct policy_rule *rule);
void selector_drop(struct selector *selector);

/* The peer is established. */
bool selector_selects(struct selector *selector, struct peer *peer);
bool policy_selects_peer(const struct policy_key *key, const struct policy_rule *rule,
			 const struct peer *peer);

/* Whether it has a unicast family and is not exempt. */
bool policies_may_touch(const struct peer *peer);
bool is_sent_unicast(const struct peer *peer);

enum reach {
	REACH_NONE,
	REACH_DOWN, /* it selects only neighbors that are down */
	REACH_UP,
};

/* Many policies share a selector, so it gives the same answer until that is forgotten. */
enum reach selector_reach(struct selector *selector, const struct bgp *bgp);
void selectors_forget_reach(void);

/* It stays usable after the selector has gone. */
struct subgroup_filter selector_filter(const struct selector *selector);

/* Gives a new session its signature. */
void selectors_sign(struct export_session *session);

/* Frees the unused ones of an instance that is going, or with NULL all of them. */
void selectors_close(const struct bgp *bgp);

#endif

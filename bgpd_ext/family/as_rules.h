// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The AS path of a route in one of our families: when it has looped, and what a border does to it.
 *
 * A membership follows the rules that the constrained families have on each session. That is not
 * enough, since it travels against its routes: where a rule lets routes through an AS twice, the
 * membership meets that AS again at the far end, which may have no such rule. So it carries a mark,
 * the large community AS:4684:N, by which it may contain that AS N times.
 */
#ifndef EXT_FAMILY_AS_RULES_H
#define EXT_FAMILY_AS_RULES_H

#include "bgpd_ext/family/peer_af.h"

bool as_rules_looped(const struct ext_peer_af *from, const struct ext_attr *received);
void as_rules_enter(struct attribute_set *set, const struct ext_peer_af *from);
void as_rules_leave(struct attribute_set *set, const struct ext_peer_af *to);

/* What a neighbor in another AS will make of a membership's path. */
enum loop_outlook {
	LOOP_NONE,
	LOOP_TOLERATED,
	LOOP_DROPPED,
};

enum loop_outlook as_rules_outlook(const struct ext_attr *attributes, const struct peer *to);

/* The flags of bgpd's families on which the rules depend. */
#define AS_RULE_FLAGS                                                                              \
	(PEER_FLAG_ALLOWAS_IN | PEER_FLAG_ALLOWAS_IN_ORIGIN | PEER_FLAG_AS_OVERRIDE |              \
	 PEER_FLAG_AS_PATH_UNCHANGED | PEER_FLAG_RSERVER_CLIENT | PEER_FLAG_REMOVE_PRIVATE_AS |    \
	 PEER_FLAG_REMOVE_PRIVATE_AS_ALL | PEER_FLAG_REMOVE_PRIVATE_AS_REPLACE |                   \
	 PEER_FLAG_REMOVE_PRIVATE_AS_ALL_REPLACE)

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* Moves peers between bgpd's update groups, without sending them anything again. */
#ifndef EXT_EXPORT_UPDATE_GROUPS_H
#define EXT_EXPORT_UPDATE_GROUPS_H

#include "bgpd_ext/export/group_key.h"

/*
 * To be called as soon as a peer's group_key() may have changed, and never from a walk over update
 * groups. A peer whose traits changed has all its routes looked at again; after any other change
 * the caller starts the walks, before it returns to the event loop.
 */
void regroup(struct peer *peer, afi_t afi, safi_t safi);
void regroup_everywhere(struct peer *peer);
/* After a change that is this peer's alone. */
void regroup_alone(const struct peer_af *member);

/*
 * Peers that come up together share one copy of a large table, as they do in bgpd. So one that
 * holds nothing yet joins those with its memberships, and waits for the coalescing timer, or starts
 * a short one if it wants all. Returns whether it does, and so is owed nothing else.
 */
bool gather(struct peer_af *member, bool wants_all);

/* Appends the family's subgroups to a darr. */
void subgroups_of(struct bgp *bgp, afi_t afi, safi_t safi, struct update_subgroup ***subgroups);

/* An operation of struct bgp_announce_ops. */
uint64_t update_group_key(struct peer_af *member);

void update_groups_start(void);

#endif

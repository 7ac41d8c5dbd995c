// SPDX-License-Identifier: GPL-2.0-or-later
/* Moves peers between bgpd's update groups, without sending them anything again. */
#ifndef EXT_EXPORT_UPDATE_GROUPS_H
#define EXT_EXPORT_UPDATE_GROUPS_H

#include "bgpd_ext/export/group_key.h"

/*
 * Call as soon as a peer's group_key() may have changed, and never from a walk over update groups.
 * Other members of its subgroup that have the same new key move with it. If the peer's traits have
 * changed, this schedules a table walk. After a change of policies or memberships, the caller
 * schedules the walks for those before it returns to the event loop.
 */
void update_groups_move(struct peer *peer, afi_t afi, safi_t safi);
void update_groups_move_everywhere(struct peer *peer);
/* As update_groups_move(), without looking at the other members, for a change that cannot concern
 * them. */
void update_groups_move_alone(const struct peer_af *member);

/*
 * Lets peers that come up together share one copy of a large table, as they do in bgpd. A member
 * that holds nothing yet joins a subgroup with the same memberships, and waits for its coalescing
 * timer. If the member wants every route and no timer runs, a short one is started. Returns true
 * if the member now waits for such a timer, and so needs no walk.
 */
bool update_groups_try_coalesce(struct peer_af *member, bool wants_all);

/* Appends the family's subgroups to a darr. */
void update_groups_subgroups(struct bgp *bgp, afi_t afi, safi_t safi,
			     struct update_subgroup ***subgroups);

/* An operation of struct bgp_announce_ops. */
uint64_t update_groups_key(struct peer_af *member);

void update_groups_start(void);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* Moves peers between bgpd's update groups, without sending them anything again. */
#ifndef EXT_EXPORT_UPDATE_GROUPS_H
#define EXT_EXPORT_UPDATE_GROUPS_H

#include "bgpd_ext/export/group_key.h"

/*
 * Call as soon as a peer's group_key() may have changed, and never from a walk over update groups.
 * Other members of its subgroup that have the same new key move with it. If the peer's traits have
 * changed, this schedules a table walk. After a change of policies, the caller
 * schedules the walks for those before it returns to the event loop.
 */
void update_groups_move(struct peer *peer, afi_t afi, safi_t safi);
/* After a change of the peer's settings or capabilities, which may change its filter too. */
void update_groups_move_everywhere(struct peer *peer);

/* Appends the family's subgroups to a darr. */
void update_groups_subgroups(struct bgp *bgp, afi_t afi, safi_t safi,
			     struct update_subgroup ***subgroups);

/* An operation of struct bgp_announce_ops. */
uint64_t update_groups_key(struct peer_af *member);

#endif

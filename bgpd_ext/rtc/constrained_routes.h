// SPDX-License-Identifier: GPL-2.0-or-later
/* RT Constraint for the routes of the module's own families: MCAST-VPN and MDT. */
#ifndef EXT_RTC_CONSTRAINED_ROUTES_H
#define EXT_RTC_CONSTRAINED_ROUTES_H

#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/table.h"
#include "bgpd_ext/rtc/constrained_peers.h"

PREDECL_RBTREE_NONUNIQ(target_tags);

/* The members of the descriptor of a family for which scope_carries_vpn_routes() is true. */
#define CONSTRAINED_ROUTES_OPERATIONS                                                              \
	.table_data_size = sizeof(struct target_tags_head),                                        \
	.path_changed = constrained_routes_index, .permits = constrained_routes_permit,            \
	.memberships_since = constrained_peers_memberships_since

void constrained_routes_index(struct ext_table *table, struct ext_path *path);
bool constrained_routes_permit(const struct ext_peer_af *to, const struct ext_attr *attributes,
			       struct export_probe *probe);

/* Each has the peer's routes looked at again: those that one membership concerns, or all. */
void constrained_routes_follow(struct peer *peer, enum family_id family, struct reader nlri);
void constrained_routes_resend(struct peer *peer);

#endif

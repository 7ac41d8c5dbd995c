// SPDX-License-Identifier: GPL-2.0-or-later
/* Where a path may go, by its Node Targets. For bgpd's families and the module's alike. */
#ifndef EXT_TARGETS_NODE_TARGET_FIT_H
#define EXT_TARGETS_NODE_TARGET_FIT_H

#include <netinet/in.h>

#include "bgpd_ext/wire/reader.h"

struct peer;

/* Better ones first: a peer gets the best path among those with the best fit. */
enum target_fit {
	FIT_FOR_IT,   /* the path has no Node Target, or names the peer */
	FIT_FALLBACK, /* it is for others, and may go if no path is for the peer */
	FIT_NEVER,
};

/* Each takes the value of an extended communities attribute. */
bool node_target_is_for(struct reader ext_communities, struct in_addr identifier);
enum target_fit node_target_fit(struct reader ext_communities, bool learned, const struct peer *to);

/* Whether a Node Target of this type must be removed from a path that is sent to this peer. */
bool node_target_removed(uint8_t type, const struct peer *to);

/* The same for a neighbor like this one that no Node Target names. */
enum target_fit unnamed_fit(struct reader ext_communities, bool learned, const struct peer *to);

#endif

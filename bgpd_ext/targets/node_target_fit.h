// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Where a path may go, by its Node Targets. bgpd's families and the module's share these rules.
 *
 * A path that is for a peer may always go to it. A path for other routers goes there only if the
 * peer may be on the way to them, and only if no path is for the peer itself:
 *
 *	eBGP peer, and a Node Target is non-transitive		never
 *	peer marked "transit"					as a fallback
 *	eBGP peer, and the path was learned			never
 *	"reflect targeted", or peer marked "strip"		never
 *	any other						as a fallback
 */
#ifndef EXT_TARGETS_NODE_TARGET_FIT_H
#define EXT_TARGETS_NODE_TARGET_FIT_H

#include <netinet/in.h>

#include "bgpd_ext/wire/reader.h"

struct peer;

/* From best to worst. A peer gets the best path among those with the best fit. */
enum target_fit {
	FIT_FOR_IT,   /* the path has no Node Target, or names the peer */
	FIT_FALLBACK, /* it is for others, and may go if no path is for the peer */
	FIT_NEVER,
};

bool node_target_is_for(struct reader ext_communities, struct in_addr identifier);
enum target_fit node_target_fit(struct reader ext_communities, bool learned, const struct peer *to);

/* Whether a Node Target of this type must be removed from a path that is sent to this peer. */
bool node_target_removed(uint8_t type, const struct peer *to);

/* The fit for a peer with these settings whose BGP Identifier no Node Target names. */
enum target_fit node_target_unnamed_fit(struct reader ext_communities, bool learned,
					const struct peer *to);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* What a neighbor's UPDATE does to its Adj-RIB-In. */
#ifndef EXT_FAMILY_RECEIVE_H
#define EXT_FAMILY_RECEIVE_H

#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/wire/update.h"

enum reception {
	UPDATE_READ,
	UPDATE_VOID, /* the parts in other families are to be ignored too */
	UPDATE_ENDED_SESSION,
};

/* Acts on the UPDATE's multiprotocol attributes for this family, and on no others. */
enum reception receive_update(struct ext_peer_af *paf, const struct update *update);

/* Checks a route's attributes, and interns them. Returns NULL, or a phrase for what is wrong. */
const char *receive_attributes(const struct ext_peer_af *paf, struct reader next_hop,
			       struct reader attributes, struct ext_attr **received);

/* Returns whether a stored path is well formed under the present code points. Logs it if not. */
bool receive_recheck(struct ext_peer_af *paf, const struct ext_path *path);

/* maximum-prefix if it is configured, or else the family's default. */
uint32_t receive_limit(const struct peer *peer, enum family_id family);
/* Call when the limit or the count has changed. May end the session. */
void receive_limit_changed(struct ext_peer_af *paf);

#endif

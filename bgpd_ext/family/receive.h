// SPDX-License-Identifier: GPL-2.0-or-later
/* What a neighbor's UPDATE does to its Adj-RIB-In. */
#ifndef EXT_FAMILY_RECEIVE_H
#define EXT_FAMILY_RECEIVE_H

#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/wire/update.h"

enum reception {
	UPDATE_READ,
	UPDATE_VOID, /* its parts in other families are to be ignored too */
	UPDATE_ENDED_SESSION,
};

/* Acts on those of the UPDATE's multiprotocol attributes that are of the link's family. */
enum reception receive_update(struct ext_peer_af *paf, const struct update *update);

/* Checks again what is held, after the code points have changed, and asks for what was not. */
void receive_recheck(struct ext_peer_af *paf);

/* maximum-prefix if it is configured, or else the family's default. */
uint32_t receive_limit(const struct peer *peer, enum family_id family);
void receive_limit_changed(struct ext_peer_af *paf);

#endif

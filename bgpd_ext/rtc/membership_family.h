// SPDX-License-Identifier: GPL-2.0-or-later
/* RT Constraint and the bitmask constraint as families of the engine. */
#ifndef EXT_RTC_MEMBERSHIP_FAMILY_H
#define EXT_RTC_MEMBERSHIP_FAMILY_H

#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/peer_af.h"

struct route_target_list;

/* The data of a struct ext_peer_af in these two families. */
struct membership_peer {
	/* The settings that each membership asks about. */
	bool local_only, default_only;
	const struct route_target_list *list_in, *list_out; /* NULL if there is none */

	uint32_t cluster_id; /* the neighbor's, as the last path that it reflected shows; or zero */
	struct ext_dest *offered_default; /* locked while the neighbor is sent it as our own */
	struct event *handover;		  /* the family is up, and its filter is yet to begin */
};

static inline struct membership_peer *membership_peer(const struct ext_peer_af *paf)
{
	return paf->data;
}

static inline bool membership_is_default(struct reader nlri)
{
	return nlri.left == 1;
}

void membership_family_register(void);

/* Whether the peer is a route reflector client in a family that carries routes. */
bool membership_family_is_client(const struct peer *peer, scope_t scope);

/* Sends the default membership to this neighbor alone, for as long as the session lasts. */
void membership_family_offer_default(struct peer *peer, enum family_id family, bool offer);

/* Call when a route-target-list was edited, made or deleted. */
void membership_family_list_changed(const char *name);
/* Call when the af_flags of a neighbor or a peer group are about to change. */
void membership_family_flags_changing(struct peer *peer, uint64_t flags);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* Instances and established peers as the family engine sees them, with no socket and no daemon. */
#ifndef EXT_TESTS_ROUTERS_H
#define EXT_TESTS_ROUTERS_H

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/peer_af.h"

/* A group set-up for cmocka: daemon_setup(), and the descriptors of RT Constraint and MCAST-VPN. */
int routers_setup(void **state);

/* A confederation of zero is none. */
struct bgp *router_new(uint32_t identifier, as_t as, as_t confederation);
/* Frees the peers too. */
void router_delete(struct bgp *bgp);

/* The peer's address is its identifier. */
struct peer *router_add_peer(struct bgp *bgp, uint32_t identifier, as_t as,
			     enum bgp_peer_sort sort);
struct ext_peer_af *router_negotiate(struct peer *peer, enum family_id family, bool client);

/* Does what a checked UPDATE does. NULL attributes are a withdrawal. */
void router_receive(struct ext_peer_af *from, struct reader nlri, struct ext_attr *attributes);

#endif

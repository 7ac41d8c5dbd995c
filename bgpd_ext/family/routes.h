// SPDX-License-Identifier: GPL-2.0-or-later
/* What a feature sees of the family engine: the routes of a family, and its own among them. */
#ifndef EXT_FAMILY_ROUTES_H
#define EXT_FAMILY_ROUTES_H

#include "lib/hook.h"

#include "bgpd_ext/core/scope.h"
#include "bgpd_ext/wire/reader.h"

struct bgp;
struct ext_attr;
struct own_attributes;
struct peer;

/* The longest NLRI: a type, a length and 255 octets. */
#define NLRI_MAX 257

/* A view of one path. The engine owns the bytes, which last until the callback returns. */
struct family_route {
	struct reader nlri;	       /* as on the wire, with its length field */
	struct peer *from;	       /* NULL for our own */
	struct reader ext_communities; /* each attribute's value; empty if it is absent */
	struct reader containers;
	bool for_this_router; /* by its Node Targets */
	bool stale;	      /* retained by graceful restart */
	bool proxied;	      /* configured on the neighbor's behalf */
	bool refused;	      /* by the input rules; only in VIEW_RECEIVED */
	uint8_t flags;	      /* the family's, as in struct ext_path */
	const struct ext_attr *attributes;
};

/* Announces or replaces a route of our own; the bytes are copied. A repetition sends nothing. */
void family_originate(struct bgp *bgp, enum family_id family, struct reader nlri,
		      struct reader ext_communities, struct reader containers);
void family_originate_with(struct bgp *bgp, enum family_id family, struct reader nlri,
			   const struct own_attributes *values);
void family_withdraw(struct bgp *bgp, enum family_id family, struct reader nlri);

/* Each of our own routes that is not originated again between these two calls is withdrawn. */
void family_replace_begin(struct bgp *bgp, enum family_id family);
void family_replace_end(struct bgp *bgp, enum family_id family);

/* Asks the neighbor for its routes again, and sends it ours again. */
void family_clear_soft(struct peer *peer, enum family_id family, bool in, bool out);
/* Drops the routes that graceful restart retains for the neighbor. */
void family_clear_stale(struct peer *peer, enum family_id family);

/* The size of the UPDATE that carries such a route once reflected, and the limit on that size. */
size_t family_update_size(size_t nlri, size_t ext_communities, size_t containers);
#define FAMILY_UPDATE_LIMIT 4096

/* These two describe the established session, and are false without one. */
bool family_negotiated(const struct peer *peer, enum family_id family);
bool family_end_of_rib_received(const struct peer *peer, enum family_id family);

/* The value of family_negotiated() changed: with the session, or by a dynamic capability. */
DECLARE_HOOK(family_negotiation_changed, (struct peer * peer, enum family_id family),
	     (peer, family));

#endif

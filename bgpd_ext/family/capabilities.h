// SPDX-License-Identifier: GPL-2.0-or-later
/* The capabilities of the module's families, on each connection. */
#ifndef EXT_FAMILY_CAPABILITIES_H
#define EXT_FAMILY_CAPABILITIES_H

#include "lib/module_hooks.h"

#include "bgpd_ext/family/peer_af.h"

/* What the two OPENs, and any CAPABILITY messages since, say about a family. */
struct family_terms {
	bool advertised, received;
	bool private_attribute; /* the neighbor knows that of struct family */
	bool restart, restart_preserved;
	bool long_lived_preserved;
	uint32_t long_lived_time; /* the lower of the neighbor's and ours */
};

/* The terms of the peer's present connection. Never NULL. */
const struct family_terms *capability_terms(const struct peer *peer, enum family_id family);
bool capability_agreed(const struct peer *peer, enum family_id family);

/* Tells the peer that the family was activated or deactivated, by a reset if need be. */
void capability_changed(struct peer *peer, enum family_id family);
/* Does that by a CAPABILITY message alone. Returns false if the session takes none. */
bool capability_send_change(struct peer *peer, enum family_id family);

/* Call when the peer's connection has closed. */
void capabilities_forget(const struct peer *peer);

/* Operations of struct bgp_family_ops. */
int capabilities_count(struct peer *peer, enum module_af_state state);
void capability_put(struct peer *peer, struct stream *s, uint8_t capability, bool long_parameters);
bool capability_take(struct peer *peer, bool set, uint8_t capability, const uint8_t *value,
		     uint8_t length);

#endif

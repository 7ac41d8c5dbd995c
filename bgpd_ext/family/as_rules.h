// SPDX-License-Identifier: GPL-2.0-or-later
/* The AS path in our families: when it has looped, and what a session does to it. */
#ifndef EXT_FAMILY_AS_RULES_H
#define EXT_FAMILY_AS_RULES_H

#include "bgpd/bgpd.h"

#include "bgpd_ext/wire/attributes.h"

/* How often a path may contain each of the ASes by which a session knows this router. */
struct as_allowance {
	unsigned int instance, confederation, local_as;
};

bool as_rules_looped(const struct peer *from, struct reader as_path, struct as_allowance allowance);
void as_rules_enter(struct attribute_set *set, const struct peer *from);
/* flags are those of a peer's af_flags that are to act: see AS_RULES_FLAGS. */
void as_rules_leave(struct attribute_set *set, const struct peer *to, uint64_t flags);

/* Whether "local-as" is prepended to what the peer sends. */
bool as_rules_prepend_local_as(const struct peer *peer);
/* The AS that an eBGP neighbor sees: the confederation's, if there is one. */
as_t as_rules_outer_as(const struct peer *peer);

static inline bool in_confederation(const struct bgp *bgp)
{
	return CHECK_FLAG(bgp->config, BGP_CONFIG_CONFEDERATION);
}

#define AS_RULES_REMOVE_PRIVATE                                                                    \
	(PEER_FLAG_REMOVE_PRIVATE_AS | PEER_FLAG_REMOVE_PRIVATE_AS_ALL |                           \
	 PEER_FLAG_REMOVE_PRIVATE_AS_REPLACE | PEER_FLAG_REMOVE_PRIVATE_AS_ALL_REPLACE)
#define AS_RULES_TRANSPARENT (PEER_FLAG_AS_PATH_UNCHANGED | PEER_FLAG_RSERVER_CLIENT)
#define AS_RULES_FLAGS                                                                             \
	(PEER_FLAG_ALLOWAS_IN | PEER_FLAG_ALLOWAS_IN_ORIGIN | PEER_FLAG_AS_OVERRIDE |              \
	 AS_RULES_TRANSPARENT | AS_RULES_REMOVE_PRIVATE)

#endif

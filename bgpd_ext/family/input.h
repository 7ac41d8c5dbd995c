// SPDX-License-Identifier: GPL-2.0-or-later
/* The rules that stand between what a neighbor sent and what this router uses. */
#ifndef EXT_FAMILY_INPUT_H
#define EXT_FAMILY_INPUT_H

#include "bgpd_ext/family/table.h"

/* The cluster ID in force, in host byte order. */
uint32_t cluster_id_of(const struct bgp *bgp);

/* Returns a reference to the attributes to use, or NULL. The link is NULL for our own routes. */
struct ext_attr *input_rules(const struct ext_table *table, const struct ext_peer_af *from,
			     const struct ext_attr *received, bool long_lived_stale);

/* Those rules are the same for all NLRI of an UPDATE. This is the one that is not. */
bool input_admits(const struct ext_peer_af *from, struct reader nlri);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* The rules that stand between what a neighbor sent and what this router uses. */
#ifndef EXT_FAMILY_INPUT_H
#define EXT_FAMILY_INPUT_H

#include "bgpd_ext/family/table.h"

/* The cluster ID in force, in host byte order. */
uint32_t cluster_id_of(const struct bgp *bgp);

/*
 * Returns a reference to the attributes to use, or NULL if the route is refused. from is NULL for
 * our own routes. The result is the same for every NLRI of an UPDATE.
 */
struct ext_attr *input_rules(const struct ext_table *table, struct ext_peer_af *from,
			     const struct ext_attr *received, bool long_lived_stale);

/* The one input rule that depends on the NLRI. */
bool input_admits(const struct ext_peer_af *from, struct reader nlri);

/* The rest is for a family's own input operation. */

/* The loop checks of RFC 4271 and RFC 4456, "bgp reject-as-sets", and input_edit(). */
struct ext_attr *input_standard(struct ext_peer_af *from, const struct ext_attr *received,
				bool long_lived_stale);
bool input_rejects_sets(const struct bgp *bgp, const struct ext_attr *received);
/* Fills the set with the attributes of an accepted route. */
void input_edit(struct attribute_set *set, const struct bgp *bgp, const struct peer *from,
		const struct ext_attr *received, bool long_lived_stale);

#endif

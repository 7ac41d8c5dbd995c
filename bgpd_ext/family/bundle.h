// SPDX-License-Identifier: GPL-2.0-or-later
/* A next hop and path attributes, stored once for all the routes that have the same. */
#ifndef EXT_FAMILY_BUNDLE_H
#define EXT_FAMILY_BUNDLE_H

#include "lib/typesafe.h"

#include "bgpd_ext/wire/attributes.h"

PREDECL_HASH(bundles);

/* Counted, and never changed. Two with the same bytes are the same pointer. */
struct bundle {
	struct bundles_item item;
	size_t references;
	struct reader next_hop, attributes;

	/* Read from the attributes; zero or empty for those that are absent. */
	struct reader as_path, communities, ext_communities, large_communities, cluster_list;
	uint32_t local_pref, med, originator, neighbor_as, origin_as;
	unsigned int path_length;
	uint8_t origin;
	bool long_lived_stale;

	uint8_t bytes[];
};

/* The engine's one set to edit, filled from these attributes. NULL if their framing is broken. */
struct attribute_set *bundle_edit(struct reader attributes);

/* Returns a reference, or NULL if the attributes have outgrown a message. */
struct bundle *bundle_make(struct reader next_hop, const struct attribute_set *set);
/* What our own routes have: ORIGIN, an empty AS_PATH, and these two unless they are empty. */
struct bundle *bundle_make_own(struct reader ext_communities, struct reader containers);

/* Both accept NULL. */
struct bundle *bundle_hold(struct bundle *bundle);
void bundle_release(struct bundle **bundle);

struct reader bundle_attribute(const struct bundle *bundle, uint8_t type);
struct reader bundle_containers(const struct bundle *bundle);

/* Whether a list of four-octet values, communities or cluster IDs, has this one. */
bool list_has_u32(struct reader list, uint32_t value);

/* The size of the UPDATE that announces so many octets of NLRI or, with NULL, withdraws them. */
size_t bundle_message_size(const struct bundle *attributes, size_t nlri);

#endif

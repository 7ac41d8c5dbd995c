// SPDX-License-Identifier: GPL-2.0-or-later
/* A next hop and path attributes, stored once for all the routes that have the same. */
#ifndef EXT_FAMILY_ATTR_H
#define EXT_FAMILY_ATTR_H

#include "lib/typesafe.h"

#include "bgpd_ext/wire/attributes.h"

PREDECL_HASH(attrs);

/* Interned: counted, never changed, and equal to another only if it is the same pointer. */
struct ext_attr {
	struct attrs_item item;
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

/* Returns a reference, or NULL if the attributes have outgrown a message. */
struct ext_attr *ext_attr_intern(struct reader next_hop, const struct attribute_set *set);
/* Interns attributes that are valid and encoded already. */
struct ext_attr *ext_attr_intern_bytes(struct reader next_hop, struct reader attributes);

/* The values of the attributes that differ among our own routes. An empty one is left out. */
struct own_attributes {
	struct reader ext_communities, containers, local_pref;
};

/* For our own routes: ORIGIN, an empty AS_PATH, and these attributes. */
struct ext_attr *ext_attr_intern_local(const struct own_attributes *own);

/* These two accept NULL. */
struct ext_attr *ext_attr_ref(struct ext_attr *attr);
void ext_attr_unintern(struct ext_attr **attr);

struct reader ext_attr_value(const struct ext_attr *attr, uint8_t type);
struct reader ext_attr_containers(const struct ext_attr *attr);

/* Whether a list of four-octet values, communities or cluster IDs, has this one. */
bool list_has_u32(struct reader list, uint32_t value);

/* The size of the UPDATE that announces so many octets of NLRI or, with NULL, withdraws them. */
size_t ext_attr_message_size(const struct ext_attr *attributes, size_t nlri);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* Route targets and Node Targets in the value of an extended communities attribute. */
#ifndef EXT_WIRE_EXT_COMMUNITY_H
#define EXT_WIRE_EXT_COMMUNITY_H

#include <netinet/in.h>

#include "bgpd_ext/wire/reader.h"
#include "bgpd_ext/wire/writer.h"

#define EXT_COMMUNITY_SIZE 8

#define TARGET_TYPE_AS2 0x00
#define TARGET_TYPE_IPV4 0x01
#define TARGET_TYPE_AS4 0x02
#define TARGET_TYPE_ES_IMPORT 0x06 /* RFC 7432 §7.6 */
#define TARGET_SUBTYPE 0x02

#define NODE_TARGET_TRANSITIVE 0x01
#define NODE_TARGET_NON_TRANSITIVE 0x41
#define NODE_TARGET_SUBTYPE 0x09

struct node_target {
	uint8_t type;
	struct in_addr identifier;
};

static inline bool is_route_target(const uint8_t *community)
{
	return community[1] == TARGET_SUBTYPE &&
	       (community[0] <= TARGET_TYPE_AS4 || community[0] == TARGET_TYPE_ES_IMPORT);
}

static inline bool is_node_target(const uint8_t *community)
{
	return community[1] == NODE_TARGET_SUBTYPE && (community[0] == NODE_TARGET_TRANSITIVE ||
						       community[0] == NODE_TARGET_NON_TRANSITIVE);
}

/* Consumes one community and returns its eight octets, or NULL at the end. */
static inline const uint8_t *next_ext_community(struct reader *communities)
{
	struct reader one;

	return read_nested(communities, EXT_COMMUNITY_SIZE, &one) ? one.at : NULL;
}

/* As next_ext_community(), but skips all that are not route targets. */
static inline const uint8_t *next_route_target(struct reader *communities)
{
	const uint8_t *community;

	while ((community = next_ext_community(communities)))
		if (is_route_target(community))
			return community;
	return NULL;
}

static inline bool has_ext_community(struct reader communities, const uint8_t *wanted)
{
	const uint8_t *community;

	while ((community = next_ext_community(&communities)))
		if (!memcmp(community, wanted, EXT_COMMUNITY_SIZE))
			return true;
	return false;
}

/* An identifier of zero is returned like any other: it names no router. */
static inline bool next_node_target(struct reader *communities, struct node_target *target)
{
	const uint8_t *community;

	while ((community = next_ext_community(communities))) {
		if (is_node_target(community)) {
			target->type = community[0];
			memcpy(&target->identifier, &community[2], sizeof(target->identifier));
			return true;
		}
	}
	return false;
}

static inline bool has_node_targets(struct reader ext_communities)
{
	struct node_target target;

	return next_node_target(&ext_communities, &target);
}

static inline void write_node_target(struct writer *out, const struct node_target *target)
{
	write_u8(out, target->type);
	write_u8(out, NODE_TARGET_SUBTYPE);
	write_bytes(out, &target->identifier, sizeof(target->identifier));
	write_u16(out, 0);
}

#endif

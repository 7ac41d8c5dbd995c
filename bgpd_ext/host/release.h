// SPDX-License-Identifier: GPL-2.0-or-later
/* All that differs between the FRR releases. Each release_X_Y.c defines these functions. */
#ifndef EXT_HOST_RELEASE_H
#define EXT_HOST_RELEASE_H

#include "lib/vty.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"

struct lyd_node;
struct update_subgroup;

/*
 * The only way to copy a struct attr, since in 10.7 it owns an allocation (attr->extra). The copy
 * gets its own, and shares the AS path, the communities and the other parts. bgp_attr_flush() and
 * bgp_attr_intern() free that allocation. attr_drop_copy() frees it and leaves the parts alone.
 */
void attr_copy(struct attr *to, const struct attr *from);
void attr_drop_copy(struct attr *attr);

/* The attributes that stand for the path and its multipaths together, or NULL if it has none. */
struct attr *multipath_attr(struct bgp_path_info *path);

/* Whether this release parses an attribute, or implements a SAFI, that FRR 10.3 does not know. */
bool release_has_attribute(uint8_t type);
bool release_has_safi(uint8_t safi);
/* An upper bound for the octets that such attributes take in an UPDATE. */
size_t release_attributes_size(struct peer *to, const struct attr *attr);
/* Writes the attributes as an UPDATE would have them. The path is NULL for the default route. */
void pack_attributes(struct stream *s, struct update_subgroup *subgroup, struct attr *attr,
		     struct peer *from, struct bgp_path_info *path);
struct peer *parser_peer(const struct bgp_attr_parser_args *args);

/* Whether an UPDATE for the prefix has parts that are neither attributes of a path nor labels. */
bool packer_reads_dest(struct update_subgroup *subgroup, const struct bgp_dest *dest);

/* Make and withdraw the EVPN type 5 route and BGP-LS prefix that bgpd derives from any path. */
void path_export(struct bgp_path_info *path);
void path_unexport(struct bgp_path_info *path);

/* Whether the peer has a family, and an address to connect to. */
bool peer_is_usable(struct peer *peer);
void peer_ask_for_routes(struct peer *peer, afi_t afi, safi_t safi);
/* Restarts the send hold timer. The caller holds the connection's lock. */
void peer_queue_starts(struct peer *peer);
void peer_count_end_of_rib(struct peer *peer);
void peer_restart_is_over(struct peer *peer);

bool zebra_is_connected(void);
/* Ends a command that has set mgmt_req_pending_cmd. */
void vty_answer_late(struct vty *vty, int status);
/* Builds a new data tree for the XPath, and returns its last node, or NULL on failure. */
struct lyd_node *yang_tree_to(const char *xpath);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The paths of a membership: which are accepted, and their order.
 *
 * Between two routers with this module, the route of a membership may have an attribute that holds
 * further paths (wire/membership.h). membership_output.h says why. To the engine such a route is
 * one path. Its attributes after the input rules are those of the first path that has not looped,
 * with the other usable paths as its further ones.
 *
 * The same attribute names the reflector that added each entry of the CLUSTER_LIST. A reflector can
 * thus tell a path that it has reflected itself from one that came through another reflector of its
 * cluster. The second kind is not reflected again, but counts: routes that start here, or that come
 * from another AS, have no CLUSTER_LIST yet, and can go that way.
 */
#ifndef EXT_RTC_MEMBERSHIP_PATHS_H
#define EXT_RTC_MEMBERSHIP_PATHS_H

#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/wire/membership.h"

/* Operations of struct family. */
struct ext_attr *membership_paths_input(struct ext_peer_af *from, const struct ext_attr *received,
					bool long_lived_stale);
int membership_paths_compare(const struct ext_path *first, const struct ext_path *second);

/*
 * Returns a darr of the dest's usable paths, further ones included, best first. Each is a copy that
 * lasts until membership_paths_changed().
 */
const struct ext_path *membership_paths_of(struct ext_table *table, struct ext_dest *dest);
/* Call when a path of the dest has changed. */
void membership_paths_changed(struct ext_dest *dest);

struct paths_attribute membership_paths_attribute(const struct ext_attr *attributes);

/* Gives the set an attribute with these reflectors and no further path, or takes it away. */
void membership_paths_put_reflectors(struct attribute_set *set, struct reader reflectors);

/*
 * Returns a reference to the first path, with as many of the others as further paths as fit into
 * that many octets of attributes. Drops the caller's references. count is at least 1.
 */
struct ext_attr *membership_paths_join(struct ext_attr **paths, size_t count, size_t room);

#endif

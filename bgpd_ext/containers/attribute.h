// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The Community Container attribute (draft-ietf-idr-wide-bgp-communities) on bgpd's own routes.
 *
 * bgpd has no field for this attribute. The module checks it on receipt, and stores it among the
 * unknown transitive attributes, which bgpd keeps as bytes (struct transit). bgpd's own interning,
 * comparing and packing then cover it.
 *
 * Invariants:
 * - A stored attribute is not empty, and its containers' framing is valid. An UPDATE with any other
 *   is treated as a withdrawal (RFC 7606).
 * - An interned struct transit is never changed. An edit makes a new one.
 */
#ifndef EXT_CONTAINERS_ATTRIBUTE_H
#define EXT_CONTAINERS_ATTRIBUTE_H

#include "bgpd_ext/host/transit.h"
#include "bgpd_ext/wire/bitmask_list.h"
#include "bgpd_ext/wire/container.h"

struct attr;

/*
 * These edit an attr that is not interned. bgp_attr_intern() or bgp_attr_flush() takes care of
 * what they allocate. An edit that would not fit in an attribute is not made.
 */
void attr_add_bitmasks(struct attr *attr, const struct bitmask_list *list);
void attr_remove_bitmasks(struct attr *attr);
void attr_stop_containers(struct attr *attr, enum border border);

#endif

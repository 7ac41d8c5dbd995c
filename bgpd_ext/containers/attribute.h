// SPDX-License-Identifier: GPL-2.0-or-later
/* Edits the Community Container attribute of bgpd's own routes. */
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

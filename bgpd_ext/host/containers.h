// SPDX-License-Identifier: GPL-2.0-or-later
/* The Community Container attribute on bgpd's own routes. */
#ifndef EXT_HOST_CONTAINERS_H
#define EXT_HOST_CONTAINERS_H

#include "bgpd_ext/wire/bitmask_list.h"
#include "bgpd_ext/wire/container.h"

struct attr;
struct peer;

/* The attribute's value, which has been checked; empty if there is none. The attr owns it. */
struct reader attr_containers(const struct attr *attr);

/*
 * These edit an attr that is not interned. bgp_attr_intern() or bgp_attr_flush() takes care of
 * what they allocate. An edit that would not fit in an attribute is not made.
 */
void attr_add_bitmasks(struct attr *attr, const struct bitmask_list *list);
void attr_remove_bitmasks(struct attr *attr);
void attr_stop_containers(struct attr *attr, enum border border);

/* Removes the containers that may not go to this peer, in the same way. */
void containers_export(struct attr *attr, const struct peer *to);

/* Whether the neighbor is marked inside-domain or has the RPD family active. */
bool containers_inside_domain(const struct peer *peer);

/* The border that containers cross to and from this neighbor. */
enum border containers_border(const struct peer *peer);

void container_attribute_start(void);
void container_borders_start(void);
void container_display_start(void);

#endif

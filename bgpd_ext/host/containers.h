// SPDX-License-Identifier: GPL-2.0-or-later
/* The Community Container attribute on bgpd's own routes. */
#ifndef EXT_HOST_CONTAINERS_H
#define EXT_HOST_CONTAINERS_H

#include "bgpd_ext/wire/container.h"

struct attr;
struct peer;

/* The attribute's value, which has been checked; empty if there is none. The attr owns it. */
struct reader attr_containers(const struct attr *attr);

/*
 * Replaces the value on an attr that is not interned; an empty one removes the attribute.
 * bgp_attr_intern() or bgp_attr_flush() takes care of what this allocates.
 */
void attr_set_containers(struct attr *attr, struct reader containers);

/* Removes the containers that may not go to this peer, in the same way. */
void containers_export(struct attr *attr, const struct peer *to);

/* Whether the neighbor is marked inside-domain or has the RPD family active. */
bool containers_inside_domain(const struct peer *peer);

/* The border that containers cross to and from this neighbor. */
enum border containers_border(const struct peer *peer);

#endif

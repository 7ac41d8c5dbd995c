// SPDX-License-Identifier: GPL-2.0-or-later
/* Removes non-transitive containers from the routes that cross an AS border, in both directions. */
#ifndef EXT_CONTAINERS_BORDERS_H
#define EXT_CONTAINERS_BORDERS_H

#include "bgpd_ext/wire/container.h"

struct attr;
struct peer;

/* Removes the containers that may not go to this peer, from an attr that is not interned. */
void containers_export(struct attr *attr, const struct peer *to);

/* Whether the neighbor is marked inside-domain or has the RPD family active. */
bool containers_inside_domain(const struct peer *peer);

/* The border that containers cross to and from this neighbor. */
enum border containers_border(const struct peer *peer);

#endif

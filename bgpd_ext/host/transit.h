// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the container attribute among the attributes that bgpd passes on as bytes. */
#ifndef EXT_HOST_TRANSIT_H
#define EXT_HOST_TRANSIT_H

#include "bgpd_ext/wire/attributes.h"

struct attr;
struct transit;

/* bgpd's transit attributes, split around the container attribute. Without it, all are before. */
struct transit_parts {
	struct reader before, after;
	struct attribute ours;
};

struct transit_parts transit_split(const struct transit *transit);

/* Points to the container attribute's value, whose framing is valid. Empty if there is none. */
struct reader attr_containers(const struct attr *attr);

#endif

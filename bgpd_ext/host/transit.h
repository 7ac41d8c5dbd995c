// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the container attribute among the attributes that bgpd passes on as bytes. */
#ifndef EXT_HOST_TRANSIT_H
#define EXT_HOST_TRANSIT_H

#include "bgpd_ext/wire/attributes.h"

struct attr;
struct transit;

/* bgpd's transit attributes, split around ours. Without ours, all are before it. */
struct transit_parts {
	struct reader before, after;
	struct attribute ours;
};

struct transit_parts transit_split(const struct transit *transit);

/* The attribute's value, which has been checked; empty if there is none. The attr owns it. */
struct reader attr_containers(const struct attr *attr);

#endif

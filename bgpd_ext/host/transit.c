// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the container attribute among the attributes that bgpd passes on as bytes. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"

#include "bgpd_ext/host/transit.h"
#include "bgpd_ext/wire/code_points.h"

struct transit_parts transit_split(const struct transit *transit)
{
	struct reader all = transit ? reader_of(transit->val, transit->length) : reader_of(NULL, 0);
	struct transit_parts parts = { .before = reader_of(all.at, 0), .after = all };
	uint8_t type;

	while (read_attribute(&parts.after, &type, &parts.ours)) {
		if (type == code_point(CODE_CONTAINER_ATTRIBUTE))
			return parts;
		parts.before.left = all.left - parts.after.left;
	}
	return (struct transit_parts){ .before = all };
}

struct reader attr_containers(const struct attr *attr)
{
	const struct transit *transit = bgp_attr_get_transit(attr);

	return transit ? transit_split(transit).ours.value : reader_of(NULL, 0);
}

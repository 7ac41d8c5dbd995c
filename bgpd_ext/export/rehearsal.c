// SPDX-License-Identifier: GPL-2.0-or-later
/* Runs bgpd's announcement of a prefix for one peer, and records in place of sending. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/pipeline.h"
#include "bgpd_ext/export/rehearsal.h"

static struct peer *audience;
static struct rehearsed_route **record;

struct peer *rehearsal_peer(void)
{
	return audience;
}

void rehearsal_record(uint32_t id, struct bgp_path_info *path, struct attr *attr)
{
	struct rehearsed_route route = { .id = id, .path = path }, *earlier;

	route.attr = attr ? bgp_attr_intern(attr) : NULL;
	darr_foreach_p (*record, earlier) {
		if (earlier->id != id)
			continue;
		if (earlier->attr)
			bgp_attr_unintern(&earlier->attr);
		*earlier = route;
		return;
	}
	darr_push(*record, route);
}

void rehearse(struct update_subgroup *subgroup, struct bgp_dest *dest, struct export_probe *probe,
	      struct rehearsed_route **routes)
{
	uint32_t count = subgroup->pscount;

	audience = probe->to;
	record = routes;
	subgroup->pscount = 0;
	export_attach_probe(probe);

	subgroup_announce_dest(subgroup, dest, bgp_dest_selected(dest));

	export_attach_probe(NULL);
	subgroup->pscount = count;
	audience = NULL;
	record = NULL;
}

void rehearsal_free(struct rehearsed_route **routes)
{
	struct rehearsed_route *route;

	darr_foreach_p (*routes, route)
		if (route->attr)
			bgp_attr_unintern(&route->attr);
	darr_free(*routes);
}

static bool is_among(const struct rehearsed_route *route, const struct rehearsed_route *routes)
{
	const struct rehearsed_route *other;

	darr_foreach_p (routes, other)
		if (other->id == route->id)
			return other->path == route->path && other->attr == route->attr;
	return !route->attr;
}

bool rehearsals_agree(const struct rehearsed_route *a, const struct rehearsed_route *b)
{
	const struct rehearsed_route *route;

	darr_foreach_p (a, route)
		if (!is_among(route, b))
			return false;
	darr_foreach_p (b, route)
		if (!is_among(route, a))
			return false;
	return true;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Runs bgpd's announcement of a prefix for one peer, and records the routes instead of sending. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/dry_run.h"

void dry_run_record(struct bgp_announce_ctx *ctx, uint32_t id, struct bgp_path_info *path,
		    struct attr *attr)
{
	struct dry_run_route **record = announce_ctx_of(ctx)->routes;
	struct dry_run_route route = { .id = id, .path = path }, *earlier;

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

void dry_run_announce(struct update_subgroup *subgroup, struct bgp_dest *dest,
		      struct export_probe *probe, struct dry_run_route **routes)
{
	struct announce_ctx ctx = { .bgpd.dry_run = true, .probe = probe, .routes = routes };

	subgroup_announce_dest(subgroup, dest, bgp_dest_selected(dest), &ctx.bgpd);
}

void dry_run_free(struct dry_run_route **routes)
{
	struct dry_run_route *route;

	darr_foreach_p (*routes, route)
		if (route->attr)
			bgp_attr_unintern(&route->attr);
	darr_free(*routes);
}

static bool is_among(const struct dry_run_route *route, const struct dry_run_route *routes)
{
	const struct dry_run_route *other;

	darr_foreach_p (routes, other)
		if (other->id == route->id)
			return other->path == route->path && other->attr == route->attr;
	return !route->attr;
}

bool dry_runs_agree(const struct dry_run_route *a, const struct dry_run_route *b)
{
	const struct dry_run_route *route;

	darr_foreach_p (a, route)
		if (!is_among(route, b))
			return false;
	darr_foreach_p (b, route)
		if (!is_among(route, a))
			return false;
	return true;
}

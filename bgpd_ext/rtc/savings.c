// SPDX-License-Identifier: GPL-2.0-or-later
/* Counts what RT Constraint saves toward a neighbor. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/export/dry_run.h"
#include "bgpd_ext/family/attr.h"
#include "bgpd_ext/family/output.h"
#include "bgpd_ext/family/table.h"
#include "bgpd_ext/rtc/savings.h"
#include "bgpd_ext/targets/constraint.h"

static struct peer_af *member_in(struct peer *peer, scope_t scope)
{
	struct peer_af *paf = peer_af_find(peer, scope_afi(scope), scope_safi(scope));

	return paf && paf->subgroup ? paf : NULL;
}

bool savings_apply(struct peer *peer, scope_t scope)
{
	if (scope < FAMILY_COUNT
		    ? !scope_carries_vpn_routes(scope) || !family_negotiated(peer, scope)
		    : !member_in(peer, scope))
		return false;
	return constraint_is_configured(peer, scope);
}

static void count_module_route(const struct family_route *route, bool best, void *arg)
{
	struct savings *savings = arg;
	struct ext_peer_af *paf = ext_peer_af_find(savings->peer, savings->scope);
	struct export_probe probe = { .to = savings->peer, .ignores_memberships = true };
	struct output_memo memo = {};
	struct ext_attr *result;

	if (!best)
		return;
	result = output_for(paf, ext_dest_find(paf->table, route->nlri), &memo, &probe);
	savings->total += !!result;
	ext_attr_unintern(&result);
	ext_attr_unintern(&memo.result);
}

static bool count_in_module_family(struct savings *savings, const struct slice *slice)
{
	struct family_status status;

	savings->listing.bgp = savings->peer->bgp;
	savings->listing.family = savings->scope;
	while (family_listing_step(&savings->listing, count_module_route, savings))
		if (slice_is_over(slice))
			return false;
	family_status(savings->peer, savings->scope, &status);
	savings->sent = status.sent;
	return true;
}

static bool count_under_limit(struct savings *savings, const struct peer_af *paf,
			      const struct slice *slice)
{
	struct export_probe probe = { .to = paf->peer, .ignores_memberships = true };
	uint64_t limit = paf->peer->pmax_out[paf->afi][paf->safi];
	struct bgp_dest *dest;

	if (!savings->has_begun)
		cursor_over_table(&savings->cursor, subgroup_table(paf->subgroup));
	savings->has_begun = true;
	while (savings->total < limit && (dest = cursor_next(&savings->cursor))) {
		struct dry_run_route *routes = NULL, *route;

		dry_run_announce(paf->subgroup, dest, &probe, &routes);
		darr_foreach_p (routes, route)
			savings->total += route->attr && savings->total < limit;
		dry_run_free(&routes);
		bgp_dest_unlock_node(dest);
		if (slice_is_over(slice))
			return false;
	}
	return true;
}

bool savings_count(struct savings *savings, const struct slice *slice)
{
	const struct peer_af *paf;

	if (!savings_apply(savings->peer, savings->scope))
		return true;
	if (savings->scope < FAMILY_COUNT)
		return count_in_module_family(savings, slice);
	paf = member_in(savings->peer, savings->scope);
	savings->sent = paf_sent_count(paf);
	if (subgroup_is_counted(paf->subgroup))
		return count_under_limit(savings, paf, slice);
	savings->total = paf->subgroup->scount;
	return true;
}

void savings_end(struct savings *savings)
{
	cursor_close(&savings->cursor);
}

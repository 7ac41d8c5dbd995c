// SPDX-License-Identifier: GPL-2.0-or-later
/* Puts into words what bgpd's part of the pipeline decided. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_aspath.h"
#include "bgpd/bgp_community.h"
#include "bgpd/bgp_nexthop.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/group_key.h"
#include "bgpd_ext/export/reasons.h"
#include "bgpd_ext/host/ext_communities.h"
#include "bgpd_ext/host/transit.h"

static void explain_number(struct export_probe *probe, const char *name, bool had, uint32_t before,
			   bool has, uint32_t after)
{
	if (had && !has)
		probe_record(probe, "bgpd", STEP_CHANGED, "%s %u is removed", name, before);
	else if (has && (!had || before != after))
		probe_record(probe, "bgpd", STEP_CHANGED, "%s becomes %u", name, after);
}

static void explain_text(struct export_probe *probe, const char *name, const char *before,
			 const char *after)
{
	if (strcmp(before, after) != 0)
		probe_record(probe, "bgpd", STEP_CHANGED, "%s \"%s\" becomes \"%s\"", name, before,
			     after);
}

static const char *communities_text(const struct attr *attr)
{
	struct community *communities = bgp_attr_get_community(attr);

	return communities ? community_str(communities, false, false) : "";
}

static const char *ext_communities_text(const struct attr *attr)
{
	struct ecommunity *communities = bgp_attr_get_ecommunity(attr);

	return communities ? ecommunity_str(communities) : "";
}

void reasons_for_changes(struct export_probe *probe, const struct attr *before,
			 const struct attr *after)
{
	uint64_t med = ATTR_FLAG_BIT(BGP_ATTR_MULTI_EXIT_DISC);
	uint64_t preference = ATTR_FLAG_BIT(BGP_ATTR_LOCAL_PREF);

	probe_record(probe, "bgpd", STEP_PASSED, "bgpd's own filters and route-maps permit it");
	explain_number(probe, "MED", before->flag & med, before->med, after->flag & med,
		       after->med);
	explain_number(probe, "local preference", before->flag & preference, before->local_pref,
		       after->flag & preference, after->local_pref);
	explain_text(probe, "AS path", aspath_print(before->aspath), aspath_print(after->aspath));
	explain_text(probe, "community", communities_text(before), communities_text(after));
	explain_text(probe, "extended community", ext_communities_text(before),
		     ext_communities_text(after));
	if (!reader_same(attr_containers(before), attr_containers(after)))
		probe_record(probe, "bgpd", STEP_CHANGED, "a route-map changes its containers");
}

static void explain_next_hop(struct export_probe *probe, const char *stage,
			     const struct bgp_path_info *path)
{
	const struct bgp_nexthop_cache *tracked = path->nexthop;
	char address[INET6_ADDRSTRLEN];

	inet_ntop(tracked->prefix.family, &tracked->prefix.u.prefix, address, sizeof(address));
	if (path->sub_type == BGP_ROUTE_STATIC)
		probe_record(
			probe, stage, STEP_WITHHELD,
			"the path is not valid: \"bgp network import-check\" finds no route for it");
	else if (!CHECK_FLAG(tracked->flags, BGP_NEXTHOP_VALID))
		probe_record(
			probe, stage, STEP_WITHHELD,
			"the path is not valid: its next hop %s does not resolve. Give this router a route to that address",
			address);
	else
		probe_record(
			probe, stage, STEP_WITHHELD,
			"the path is not valid: its next hop %s resolves, but is not connected, or lacks a label",
			address);
}

bool reasons_for_invalid(struct export_probe *probe, const char *stage,
			 const struct bgp_path_info *path)
{
	if (CHECK_FLAG(path->flags, BGP_PATH_HISTORY))
		probe_record(
			probe, stage, STEP_WITHHELD,
			"the path is not valid: it was withdrawn, and dampening keeps its history");
	else if (CHECK_FLAG(path->flags, BGP_PATH_DAMPED))
		probe_record(probe, stage, STEP_WITHHELD,
			     "the path is not valid: dampening suppresses it");
	else if (CHECK_FLAG(path->flags, BGP_PATH_REMOVED))
		probe_record(probe, stage, STEP_WITHHELD,
			     "the path is not valid: it was withdrawn");
	else if (CHECK_FLAG(path->flags, BGP_PATH_VALID))
		return false;
	else if (path->nexthop)
		explain_next_hop(probe, stage, path);
	else
		probe_record(probe, stage, STEP_WITHHELD,
			     "the path is not valid: bgpd tracks no next hop for it");
	return true;
}

/* bgpd gives no reason, so this names the likely ones. */
void reasons_for_refusal(struct export_probe *probe, struct update_subgroup *subgroup,
			 struct bgp_path_info *path)
{
	afi_t afi = SUBGRP_AFI(subgroup);
	safi_t safi = SUBGRP_SAFI(subgroup);
	const struct peer *from = path->peer, *to = probe->to;
	const struct bgp_filter *filter = &to->filter[afi][safi];
	char causes[LIST_TEXT_SIZE] = "";

	if (reasons_for_invalid(probe, "bgpd", path))
		return;
	if (from->sort == BGP_PEER_IBGP && to->sort == BGP_PEER_IBGP &&
	    !CHECK_FLAG(from->af_flags[afi][safi] | to->af_flags[afi][safi],
			PEER_FLAG_REFLECTOR_CLIENT)) {
		probe_record(probe, "bgpd", STEP_WITHHELD,
			     "it came over iBGP, and neither neighbor is a reflector client");
		return;
	}

	probe_list_add(causes, "route-map ", ROUTE_MAP_OUT_NAME(filter));
	probe_list_add(causes, "prefix-list ", PREFIX_LIST_OUT_NAME(filter));
	probe_list_add(causes, "filter-list ", FILTER_LIST_OUT_NAME(filter));
	probe_list_add(causes, "distribute-list ", DISTRIBUTE_OUT_NAME(filter));
	if (!*causes && to->sort == BGP_PEER_EBGP &&
	    CHECK_FLAG(to->bgp->flags, BGP_FLAG_EBGP_REQUIRES_POLICY))
		probe_list_add(causes, "", "bgp ebgp-requires-policy");
	probe_list_add(causes, "advertise-map ", ADVERTISE_MAP_NAME(filter));
	if (bgp_path_suppressed(path))
		probe_list_add(causes, "", "an aggregate that suppresses it");
	if (bgp_attr_get_community(path->attr))
		probe_list_add(causes, "community ", communities_text(path->attr));
	probe_record(probe, "bgpd", STEP_WITHHELD, "bgpd's own outbound checks refuse it%s%s",
		     *causes ? "; in play: " : "", causes);
}

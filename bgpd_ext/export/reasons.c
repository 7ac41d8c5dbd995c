// SPDX-License-Identifier: GPL-2.0-or-later
/* Puts into words what bgpd's part of the pipeline decided. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_aspath.h"
#include "bgpd/bgp_community.h"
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

/* bgpd gives no reason, so this names the likely ones. */
void reasons_for_refusal(struct export_probe *probe, struct update_subgroup *subgroup,
			 struct bgp_path_info *path)
{
	afi_t afi = SUBGRP_AFI(subgroup);
	safi_t safi = SUBGRP_SAFI(subgroup);
	const struct peer *from = path->peer, *to = probe->to;
	const struct bgp_filter *filter = &to->filter[afi][safi];
	char causes[LIST_TEXT_SIZE] = "";

	if (!CHECK_FLAG(path->flags, BGP_PATH_VALID) ||
	    CHECK_FLAG(path->flags, BGP_PATH_UNUSEABLE)) {
		probe_record(probe, "bgpd", STEP_WITHHELD, "the path is not valid");
		return;
	}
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

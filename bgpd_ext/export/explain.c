// SPDX-License-Identifier: GPL-2.0-or-later
/* Why a route is or is not sent to a neighbor: the pipeline, run with a recorder. */
#include <zebra.h>

#include "lib/json.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_flowspec_util.h"
#include "bgpd/bgp_rd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/announce.h"
#include "bgpd_ext/export/choice.h"
#include "bgpd_ext/export/default_route.h"
#include "bgpd_ext/export/explain.h"
#include "bgpd_ext/export/reasons.h"
#include "bgpd_ext/host/path_record.h"
#include "bgpd_ext/host/release.h"

#define PATH_NAME_SIZE 256

/* The neighbor may change its subgroup, or lose it, between two slices. */
static struct update_subgroup *subgroup_of(const struct explanation *run)
{
	return peer_subgroup(run->question->to, run->question->afi, run->question->safi);
}

static void name_path(struct bgp_path_info *path, char name[PATH_NAME_SIZE])
{
	const struct bgp_dest *above = path->net->pdest;
	const struct bgp *bgp = path->peer->bgp;

	snprintfrr(name, PATH_NAME_SIZE, "%pFX", bgp_dest_get_prefix(path->net));
	if (above)
		csnprintfrr(name, PATH_NAME_SIZE, " rd %pRDP",
			    (const struct prefix_rd *)bgp_dest_get_prefix(above));
	csnprintfrr(name, PATH_NAME_SIZE, " from %s",
		    path->peer == bgp->peer_self ? "this router" : path->peer->host);
	if (path->addpath_rx_id)
		csnprintfrr(name, PATH_NAME_SIZE, " path ID %u", path->addpath_rx_id);
}

static void explain_path(struct explanation *run, struct bgp_path_info *path)
{
	size_t first = json_object_array_length(run->probe.steps);
	char name[PATH_NAME_SIZE];
	struct attr attr;

	policy_stage->explain_inbound(path, &run->probe);
	if (export_dry_run(subgroup_of(run), path, &run->probe, &attr)) {
		if (announce_is_in_adj_out(subgroup_of(run), path->net, path))
			run->advertised = true;
		else
			probe_record(
				&run->probe, "bgpd", STEP_WITHHELD,
				"it is not queued: add-path picks other paths, or it awaits a timer or the FIB");
	}
	bgp_attr_flush(&attr);

	name_path(path, name);
	probe_name_steps(&run->probe, first, name);
}

/*
 * Without add-path or Node Targets only the best path can be sent. Another is then explained only
 * if an inbound policy has touched it, which may be why it is not the best.
 */
static void explain_dest(struct explanation *run, struct bgp_dest *dest)
{
	const struct explain_question *question = run->question;
	struct bgp_path_info *best = choice_best_for(dest, question->to);

	if (best && !choice_has_node_targets(dest) &&
	    !bgp_addpath_encode_tx(question->to, question->afi, question->safi)) {
		explain_path(run, best);
		for (struct bgp_path_info *path = bgp_dest_get_bgp_path_info(dest); path;
		     path = path->next)
			if (path != best && path_modification_of(path) && BGP_PATH_COUNTABLE(path))
				explain_path(run, path);
		return;
	}
	for (struct bgp_path_info *path = bgp_dest_get_bgp_path_info(dest); path; path = path->next)
		if (!CHECK_FLAG(path->flags, BGP_PATH_REMOVED))
			explain_path(run, path);
}

static bool is_asked_for(struct explanation *run, const struct prefix *route)
{
	const struct evpn_addr *evpn = &route->u.prefix_evpn;
	struct prefix *prefix = &run->prefix;
	char text[PATH_NAME_SIZE];

	if (route->family == AF_FLOWSPEC)
		return prefix->family && bgp_flowspec_contains_prefix(route, prefix, 1);
	if (!prefix->family) {
		snprintfrr(text, sizeof(text), "%pFX", route);
		return strmatch(text, run->question->route);
	}
	if (prefix->family == AF_ETHERNET)
		return route->family == AF_EVPN && evpn->route_type == BGP_EVPN_MAC_IP_ROUTE &&
		       !memcmp(&evpn->macip_addr.mac, &prefix->u.prefix_eth, ETH_ALEN);
	if (route->family == AF_EVPN) {
		struct prefix carried = {};

		return (evpn->route_type == BGP_EVPN_IP_PREFIX_ROUTE ||
			evpn->route_type == BGP_EVPN_MAC_IP_ROUTE) &&
		       evpn_prefix2prefix(route, &carried) == 0 && prefix_same(&carried, prefix);
	}
	return false;
}

static bool is_under_rd(const struct explanation *run, const struct bgp_dest *distinguisher)
{
	const struct prefix_rd *rd = run->question->rd;

	return !rd || !memcmp(bgp_dest_get_prefix(distinguisher)->u.val, rd->val, sizeof(rd->val));
}

static void explain_prefix(struct explanation *run, struct bgp_table *table)
{
	struct bgp_dest *dest = NULL;

	if (table && family2afi(run->prefix.family) == table->afi)
		dest = bgp_node_lookup(table, &run->prefix);
	if (dest) {
		explain_dest(run, dest);
		bgp_dest_unlock_node(dest);
	}
}

static void explain_vpn_prefix(struct explanation *run, struct bgp_table *table)
{
	for (struct bgp_dest *dest = bgp_table_top(table); dest; dest = bgp_route_next(dest))
		if (is_under_rd(run, dest))
			explain_prefix(run, bgp_dest_get_bgp_table_info(dest));
}

static void explain_default(struct explanation *run)
{
	const struct attr *originated = default_route_of(subgroup_of(run));
	struct attr attr;

	if (!CHECK_FLAG(subgroup_of(run)->sflags, SUBGRP_STATUS_DEFAULT_ORIGINATE)) {
		probe_record(&run->probe, "bgpd", STEP_WITHHELD,
			     "the condition of default-originate does not hold");
		return;
	}
	probe_record(&run->probe, "bgpd", STEP_PASSED, "default-originate makes the route");
	run->advertised = true;
	if (!originated)
		return;
	attr_copy(&attr, originated);
	run->advertised = export_finish_default(subgroup_of(run), &attr, &run->probe);
	bgp_attr_flush(&attr);
}

void explain_begin(struct explanation *run, const struct explain_question *question,
		   struct json_object *steps)
{
	struct bgp_table *table = question->to->bgp->rib[question->afi][table_safi(question->safi)];

	*run = (struct explanation){
		.question = question,
		.probe = { .to = question->to,
			   .steps = steps,
			   .explain_memberships = question->explain_memberships },
	};
	if (!subgroup_of(run))
		return;

	if (!str2prefix(question->route, &run->prefix))
		run->prefix.family = AF_UNSPEC;
	if (run->prefix.family == AF_INET || run->prefix.family == AF_INET6)
		apply_mask(&run->prefix);

	if (family2afi(run->prefix.family) == question->afi &&
	    announce_is_default_originated(subgroup_of(run), &run->prefix))
		explain_default(run);
	else if (question->safi == SAFI_EVPN || question->safi == SAFI_FLOWSPEC)
		cursor_over_table(&run->cursor, table);
	else if (question->safi == SAFI_MPLS_VPN)
		explain_vpn_prefix(run, table);
	else
		explain_prefix(run, table);
}

bool explain_continue(struct explanation *run, const struct slice *slice)
{
	struct bgp_dest *dest;

	if (!subgroup_of(run)) {
		probe_record_no_session(&run->probe);
		run->advertised = false;
		return true;
	}
	while ((dest = cursor_next(&run->cursor))) {
		if (bgp_dest_has_bgp_path_info_data(dest) && is_under_rd(run, dest->pdest) &&
		    is_asked_for(run, bgp_dest_get_prefix(dest)))
			explain_dest(run, dest);
		bgp_dest_unlock_node(dest);
		if (slice_is_over(slice))
			return false;
	}
	if (!json_object_array_length(run->probe.steps))
		probe_record(&run->probe, "table", STEP_WITHHELD, "there is no such route");
	return true;
}

void explain_end(struct explanation *run)
{
	cursor_close(&run->cursor);
}

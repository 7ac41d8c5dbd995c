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
#include "bgpd_ext/host/release.h"

#define PATH_NAME_SIZE 256

struct inquiry {
	const struct explain_question *question;
	struct prefix prefix; /* of no family if the route is given otherwise */
	struct update_subgroup *subgroup;
	struct export_probe probe;
	bool advertised;
};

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

static void explain_path(struct inquiry *inquiry, struct bgp_path_info *path)
{
	size_t first = json_object_array_length(inquiry->probe.steps);
	char name[PATH_NAME_SIZE];
	struct attr attr;

	if (export_probe(inquiry->subgroup, path, &inquiry->probe, &attr)) {
		if (subgroup_holds(inquiry->subgroup, path->net, path))
			inquiry->advertised = true;
		else
			record_step(
				&inquiry->probe, "bgpd", STEP_WITHHELD,
				"it is not queued: add-path picks other paths, or it awaits a timer or the FIB");
	}
	bgp_attr_flush(&attr);

	name_path(path, name);
	name_steps(&inquiry->probe, first, name);
}

/* Unless add-path or Node Targets give the other paths a chance, the best one tells it all. */
static void explain_dest(struct inquiry *inquiry, struct bgp_dest *dest)
{
	const struct explain_question *question = inquiry->question;
	struct bgp_path_info *best = export_choice(dest, question->to);

	if (best && !dest_has_node_targets(dest) &&
	    !bgp_addpath_encode_tx(question->to, question->afi, question->safi)) {
		explain_path(inquiry, best);
		return;
	}
	for (struct bgp_path_info *path = bgp_dest_get_bgp_path_info(dest); path; path = path->next)
		if (!CHECK_FLAG(path->flags, BGP_PATH_REMOVED))
			explain_path(inquiry, path);
}

static bool is_asked_for(struct inquiry *inquiry, const struct prefix *route)
{
	const struct evpn_addr *evpn = &route->u.prefix_evpn;
	struct prefix *prefix = &inquiry->prefix;
	char text[PATH_NAME_SIZE];

	if (route->family == AF_FLOWSPEC)
		return prefix->family && bgp_flowspec_contains_prefix(route, prefix, 1);
	if (!prefix->family) {
		snprintfrr(text, sizeof(text), "%pFX", route);
		return strmatch(text, inquiry->question->route);
	}
	if (route->family == AF_EVPN) {
		struct prefix carried = {};

		return (evpn->route_type == BGP_EVPN_IP_PREFIX_ROUTE ||
			evpn->route_type == BGP_EVPN_MAC_IP_ROUTE) &&
		       evpn_prefix2prefix(route, &carried) == 0 && prefix_same(&carried, prefix);
	}
	return false;
}

static void explain_table(struct inquiry *inquiry, struct bgp_table *table)
{
	struct bgp_dest *dest;

	if (table->safi == SAFI_FLOWSPEC || table->safi == SAFI_EVPN) {
		for (dest = bgp_table_top(table); dest; dest = bgp_route_next(dest))
			if (is_asked_for(inquiry, bgp_dest_get_prefix(dest)))
				explain_dest(inquiry, dest);
	} else if (family2afi(inquiry->prefix.family) == table->afi) {
		dest = bgp_node_lookup(table, &inquiry->prefix);
		if (dest) {
			explain_dest(inquiry, dest);
			bgp_dest_unlock_node(dest);
		}
	}
}

static void explain_distinguishers(struct inquiry *inquiry, struct bgp_table *table)
{
	const struct prefix_rd *rd = inquiry->question->rd;

	for (struct bgp_dest *dest = bgp_table_top(table); dest; dest = bgp_route_next(dest)) {
		struct bgp_table *routes = bgp_dest_get_bgp_table_info(dest);

		if (routes &&
		    (!rd || !memcmp(bgp_dest_get_prefix(dest)->u.val, rd->val, sizeof(rd->val))))
			explain_table(inquiry, routes);
	}
}

static void explain_default(struct inquiry *inquiry)
{
	const struct attr *originated = default_route_of(inquiry->subgroup);
	struct attr attr;

	if (!CHECK_FLAG(inquiry->subgroup->sflags, SUBGRP_STATUS_DEFAULT_ORIGINATE)) {
		record_step(&inquiry->probe, "bgpd", STEP_WITHHELD,
			    "the condition of default-originate does not hold");
		return;
	}
	record_step(&inquiry->probe, "bgpd", STEP_PASSED, "default-originate makes the route");
	inquiry->advertised = true;
	if (!originated)
		return;
	attr_copy(&attr, originated);
	inquiry->advertised = export_finish_default(inquiry->subgroup, &attr, &inquiry->probe);
	bgp_attr_flush(&attr);
}

bool explain_route(const struct explain_question *question, struct json_object *steps)
{
	struct bgp_table *table = question->to->bgp->rib[question->afi][table_safi(question->safi)];
	struct inquiry inquiry = {
		.question = question,
		.subgroup = peer_subgroup(question->to, question->afi, question->safi),
		.probe = { .to = question->to, .steps = steps },
	};

	if (!inquiry.subgroup) {
		explain_no_session(&inquiry.probe);
		return false;
	}

	if (str2prefix(question->route, &inquiry.prefix) &&
	    (inquiry.prefix.family == AF_INET || inquiry.prefix.family == AF_INET6))
		apply_mask(&inquiry.prefix);
	else
		inquiry.prefix.family = AF_UNSPEC;

	if (family2afi(inquiry.prefix.family) == question->afi &&
	    subgroup_originates(inquiry.subgroup, &inquiry.prefix))
		explain_default(&inquiry);
	else if (question->safi == SAFI_MPLS_VPN || question->safi == SAFI_EVPN)
		explain_distinguishers(&inquiry, table);
	else
		explain_table(&inquiry, table);

	if (!json_object_array_length(steps))
		record_step(&inquiry.probe, "table", STEP_WITHHELD, "there is no such route");
	return inquiry.advertised;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Where reports go: to every controller that originates their policy, and to no edge router.
 *
 * The policy's own paths cannot show the way, since path selection hides all copies but one. So a
 * controller also originates a request for each of its policies and trials (requests.h). The NLRI
 * of a request names the controller, so no request hides another. A request has the policy's Node
 * Targets, and travels as that controller's copy would if it were the only one.
 *
 * Reports follow each request back, by reverse path forwarding. For one request:
 *
 * - A neighbor is upstream if its path of the request is as short as the best. Reports go upstream
 *   whatever the rules of reflection say, since the request has passed those already.
 * - A neighbor that has sent a usable path of the request has a way of its own to the controller.
 *   Its reports are not passed on for that request. Without this rule, a spine would pass one
 *   leaf's report through another leaf, to a controller beyond it.
 *
 * A report thus reaches each controller. Every router sends it to the neighbor with the best path,
 * and never sends that neighbor the request, so that neighbor passes the report on in turn.
 *
 * A report goes against its request, and the usual loop checks are not symmetric. A reflector takes
 * a request from another of its cluster that has not reflected it, and allowas-in is often set at
 * one end only. So a reflector puts its own BGP Identifier into a report's CLUSTER_LIST, and a
 * report may pass an AS a few times. Local preference does not count, so that a report which has
 * gone round is never preferred to the path that it started as.
 *
 * Earlier releases know no requests. A report therefore also retraces its policy's path, toward a
 * neighbor without the family of requests, and toward an origin from which no request has come.
 *
 * Invariant: each change of a path of a request, a policy or a trial makes every neighbor look at
 * the reports on that policy again.
 */
#ifndef EXT_RPD_REPORTS_ROUTING_H
#define EXT_RPD_REPORTS_ROUTING_H

#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/wire/report.h"

PREDECL_RBTREE_UNIQ(reroutes);

/* The data of the table of reports: the policies whose reports are yet to be looked at again. */
struct report_routing {
	struct ext_table *table;
	struct reroutes_head pending;
	struct job job;
};

/* Each returns a reference to a report's attributes: as they are used, and as sent. Or NULL. */
struct ext_attr *report_routing_input(const struct ext_peer_af *from,
				      const struct ext_attr *received);
struct ext_attr *report_routing_output(const struct ext_peer_af *to, const struct ext_dest *report);

/* Call when a path of a request, a policy or a trial has changed. The key's router is ignored. */
void report_routing_changed(struct bgp *bgp, const struct report_key *key,
			    const struct ext_path *path);

#endif

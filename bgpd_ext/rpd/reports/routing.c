// SPDX-License-Identifier: GPL-2.0-or-later
/* Chooses the neighbors that a report goes to, checks it for loops, and follows changes. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/as_rules.h"
#include "bgpd_ext/family/decision.h"
#include "bgpd_ext/family/input.h"
#include "bgpd_ext/family/output.h"
#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/rpd/reports/lookup.h"
#include "bgpd_ext/rpd/reports/routing.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, REROUTE, "Policy whose reports move");

/* Each report is weighed against each request for its policy, so only so many requests count. */
#define CONTROLLERS_MAX 32
/* How often a report's path may have our AS: the default of "allowas-in". */
#define OWN_AS_TIMES 3U

#define FOR_EACH_REQUEST(request, bgp, key)                                                        \
	for (int n = ((request) = report_dest_first(bgp, FAMILY_REPORT_REQUESTS, key), 0);         \
	     (request) && n < CONTROLLERS_MAX;                                                     \
	     (request) = report_dest_next(bgp, FAMILY_REPORT_REQUESTS, request), n++)

static const struct ext_path *usable_path_from(const struct ext_dest *dest, const struct peer *peer)
{
	const struct ext_path *path;

	frr_each (dest_paths_const, &dest->paths, path)
		if (path->attributes && path->from && path->from->peer == peer)
			return path;
	return NULL;
}

/* All the upstream neighbors get a report, so that none is missed while one of them fails. */
static bool is_upstream(const struct peer *peer, const struct ext_dest *request)
{
	const struct ext_path *path = usable_path_from(request, peer), *best = request->best;

	return path && best->from && path->external == best->external &&
	       path->attributes->as_path.left == best->attributes->as_path.left &&
	       path->attributes->cluster_list.left == best->attributes->cluster_list.left;
}

/* Whether a controller that may be the origin of a policy's path has sent a request. */
static bool origin_has_requested(const struct bgp *bgp, const struct report_key *key,
				 const struct ext_path *path)
{
	const struct ext_dest *request;

	FOR_EACH_REQUEST (request, bgp, key)
		if (request->best &&
		    request->best->attributes->origin_as == path->attributes->origin_as &&
		    (path->attributes->as_path.left ||
		     report_key_of(request->nlri).router.s_addr == htonl(path->identifier)))
			return true;
	return false;
}

/* The rule of earlier releases. A detour through further ASes does not count. */
static bool policy_came_from(const struct peer *peer, const struct report_key *key)
{
	const struct ext_dest *policy = report_subject_dest(peer->bgp, &key->policy,
							    key->kind == KIND_TRIAL_REPORT);
	const struct ext_path *theirs = policy ? usable_path_from(policy, peer) : NULL, *path;

	if (!theirs || (family_negotiated(peer, FAMILY_REPORT_REQUESTS) &&
			origin_has_requested(peer->bgp, key, theirs)))
		return false;
	frr_each (dest_paths_const, &policy->paths, path)
		if (path->attributes &&
		    path->attributes->origin_as == theirs->attributes->origin_as &&
		    path->attributes->path_length < theirs->attributes->path_length)
			return false;
	return true;
}

struct forwarding {
	const struct peer *to;
	const struct ext_dest *request; /* NULL if the report retraces its policy's path */
};

static unsigned int rank_report(const struct ext_path *path, const void *arg)
{
	const struct forwarding *forwarding = arg;

	if (!path->from)
		return 0;
	if (path->from->peer == forwarding->to ||
	    path->attributes->originator == ntohl(forwarding->to->remote_id.s_addr) ||
	    (forwarding->request && usable_path_from(forwarding->request, path->from->peer)))
		return RANK_NEVER;
	return 0;
}

/* The path of a report that the neighbor gets, or NULL. */
static const struct ext_path *choose(const struct ext_peer_af *to, const struct ext_dest *report)
{
	struct report_key key = report_key_of(report->nlri);
	struct forwarding forwarding = { .to = to->peer };
	const struct ext_path *path;

	if (!to->takes_selective || !report->best)
		return NULL;
	FOR_EACH_REQUEST (forwarding.request, to->table->bgp, &key)
		if (is_upstream(to->peer, forwarding.request) &&
		    (path = decide(to->table, report, rank_report, &forwarding)))
			return path;

	forwarding.request = NULL;
	return rank_report(report->best, &forwarding) != RANK_NEVER &&
			       policy_came_from(to->peer, &key)
		       ? report->best
		       : NULL;
}

struct ext_attr *report_routing_output(const struct ext_peer_af *to, const struct ext_dest *report)
{
	const struct ext_path *path = choose(to, report);
	struct attribute_set set;

	if (!path)
		return NULL;
	output_edit(&set, to, path, 0);
	if (output_is_reflected(path, to)) {
		write_u32(&set.scratch, ntohl(to->peer->bgp->router_id.s_addr));
		write_rest(&set.scratch, path->attributes->cluster_list);
		attribute_put(&set, ATTRIBUTE_CLUSTER_LIST, attribute_scratch_take(&set));
	}
	return output_intern(&set, to, path->attributes->next_hop);
}

struct ext_attr *report_routing_input(const struct ext_peer_af *from,
				      const struct ext_attr *received)
{
	const struct peer *peer = from->peer;
	unsigned int times = MAX(neighbor_allowas_in(peer, from->family), OWN_AS_TIMES);
	uint32_t identifier = ntohl(peer->bgp->router_id.s_addr);
	struct attribute_set set;

	if (as_rules_looped(peer, received->as_path,
			    (struct as_allowance){ times, times, times }) ||
	    received->originator == identifier ||
	    list_has_u32(received->cluster_list, identifier) ||
	    input_rejects_sets(peer->bgp, received))
		return NULL;
	input_edit(&set, peer->bgp, peer, received, false);
	attribute_put_u32(&set, ATTRIBUTE_LOCAL_PREF, peer->bgp->default_local_pref);
	return ext_attr_intern(received->next_hop, &set);
}

struct reroute {
	struct reroutes_item item;
	struct report_key key; /* with the router whose report is next */
};

static int reroute_compare(const struct reroute *a, const struct reroute *b)
{
	return policy_key_order(&a->key.policy, &b->key.policy) ?: numcmp(a->key.kind, b->key.kind);
}

DECLARE_RBTREE_UNIQ(reroutes, struct reroute, item, reroute_compare);

static struct ext_table *table_of(struct job *job)
{
	return container_of(job, struct report_routing, job)->table;
}

static bool reroute_reports(struct job *job, const struct slice *slice)
{
	struct ext_table *table = table_of(job);
	struct report_routing *routing = table->data;
	struct reroute *reroute;

	while ((reroute = reroutes_first(&routing->pending))) {
		for (struct ext_dest *report =
			     report_dest_from(table->bgp, FAMILY_REPORTS, &reroute->key);
		     report; report = report_dest_next(table->bgp, FAMILY_REPORTS, report)) {
			if (slice_is_over(slice)) {
				reroute->key = report_key_of(report->nlri);
				return false;
			}
			ext_dest_touch(table, report);
		}
		reroutes_del(&routing->pending, reroute);
		XFREE(MTYPE_REROUTE, reroute);
	}
	return true;
}

static void reroutes_end(struct job *job, bool finished)
{
	struct ext_table *table = table_of(job);
	struct report_routing *routing = table->data;
	struct reroute *reroute;

	while ((reroute = reroutes_pop(&routing->pending)))
		XFREE(MTYPE_REROUTE, reroute);
	table->reviews--;
}

DEFINE_JOB_TYPE(ext_reroute_reports, .step = reroute_reports, .end = reroutes_end);

void report_routing_changed(struct bgp *bgp, const struct report_key *key,
			    const struct ext_path *path)
{
	struct ext_table *table = ext_table_find(bgp, FAMILY_REPORTS);
	struct report_routing *routing;
	struct reroute *reroute, *earlier;
	struct ext_peer_af *from;

	if (!table || !table->peer_afs_up)
		return;
	from = path->from && path->attributes ? ext_peer_af_find(path->from->peer, FAMILY_REPORTS)
					      : NULL;
	if (from)
		from->takes_selective = true;
	if (!report_dest_first(bgp, FAMILY_REPORTS, key))
		return;

	routing = table->data;
	routing->table = table;
	reroute = XCALLOC(MTYPE_REROUTE, sizeof(*reroute));
	reroute->key = (struct report_key){ .kind = key->kind, .policy = key->policy };
	earlier = reroutes_add(&routing->pending, reroute);
	if (earlier) {
		earlier->key = reroute->key;
		XFREE(MTYPE_REROUTE, reroute);
	}
	table->reviews += !job_is_pending(&routing->job);
	job_schedule(&routing->job, &ext_reroute_reports, &table->jobs);
}

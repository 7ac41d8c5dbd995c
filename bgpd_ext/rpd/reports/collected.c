// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads the reports on a policy out of the table, and finds the silent routers. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/send.h"
#include "bgpd_ext/rpd/reports/collected.h"
#include "bgpd_ext/rpd/reports/copies.h"
#include "bgpd_ext/rpd/reports/lookup.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/ext_community.h"

bool reports_are_expected(struct bgp *bgp, const struct policy_view *view)
{
	struct ext_dest *dest = report_subject_dest(bgp, view->key, view->trial);
	bool is_local = report_subject_own_path(bgp, view->key, view->trial);
	struct listnode *node;
	struct peer *peer;

	if (!dest || !dest->best)
		return false;
	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer)) {
		struct ext_peer_af *paf;

		if (!neighbor_setting(peer, SETTING_ACTIVATE, FAMILY_REPORTS))
			continue;
		paf = ext_peer_af_find(peer, view->trial ? FAMILY_REPORTS : FAMILY_RPD);
		if (is_local || (paf && send_advertised(paf, dest)))
			return true;
	}
	return false;
}

static bool names_router(struct reader ext_communities, struct in_addr router)
{
	struct node_target target;

	while (next_node_target(&ext_communities, &target))
		if (IPV4_ADDR_SAME(&target.identifier, &router))
			return true;
	return false;
}

/* Returns a darr. A router that only another controller's copy names has no say about our own. */
static struct router_report *find_reports(const struct bgp *bgp, const struct policy_view *view,
					  const struct reference_copy *copy)
{
	struct report_key key = { .kind = report_kind_for(view->trial), .policy = *view->key };
	bool is_for_all = !has_node_targets(copy->ext_communities);
	bool takes_any = is_for_all || !report_subject_own_path(bgp, view->key, view->trial);
	struct router_report *found = NULL;
	struct report report;

	for (struct ext_dest *dest = report_dest_first(bgp, FAMILY_REPORTS, &key); dest;
	     dest = report_dest_next(bgp, FAMILY_REPORTS, dest))
		if (dest->best &&
		    !read_report(ext_attr_containers(dest->best->attributes), &report) &&
		    report.status &&
		    (takes_any ||
		     names_router(copy->ext_communities, report_key_of(dest->nlri).router)))
			*darr_append(found) = (struct router_report){
				report_key_of(dest->nlri).router, report,
				reference_copy_has_version(copy, report.version), is_for_all
			};
	return found;
}

/* Compares router IDs, or structs that start with one. */
static int by_router(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct in_addr));
}

/* The higher status stands for both reports, since an operator must not miss it. */
static void add_up(struct router_report *sum, const struct router_report *more)
{
	if (more->values.status > sum->values.status) {
		sum->values.status = more->values.status;
		sum->values.reason = more->values.reason;
	}
	sum->current &= more->current;
	sum->policies_for_all += more->policies_for_all;
	sum->values.time = MIN(sum->values.time, more->values.time);
	sum->values.neighbors += more->values.neighbors;
	route_counts_add(&sum->values.routes, &more->values.routes);
	traffic_counts_add(&sum->values.traffic, &more->values.traffic);
}

static void merge_routers(struct collected *collected, const struct router_report *found)
{
	struct router_report *all = NULL, *old = collected->routers;

	for (uint i = 0, k = 0; i < darr_len(old) || k < darr_len(found);) {
		int order = i == darr_len(old)	   ? 1
			    : k == darr_len(found) ? -1
						   : by_router(&old[i], &found[k]);

		if (!order)
			add_up(&old[i], &found[k++]);
		*darr_append(all) = order <= 0 ? old[i++] : found[k++];
	}
	darr_free(old);
	collected->routers = all;
}

static void add_silent(struct collected *collected, struct in_addr router)
{
	uint place = 0;

	while (place < darr_len(collected->silent) &&
	       by_router(&collected->silent[place], &router) < 0)
		place++;
	if (place == darr_len(collected->silent) ||
	    by_router(&collected->silent[place], &router) != 0)
		*darr_insert(collected->silent, place) = router;
}

void collect_reports(struct collected *collected, struct bgp *bgp, const struct policy_view *view)
{
	struct reference_copy copy = reference_copy_of(bgp, view);
	struct router_report *found = find_reports(bgp, view, &copy);
	struct reader communities = copy.ext_communities;
	struct node_target target;

	merge_routers(collected, found);
	collected->policies_for_all += !has_node_targets(communities);
	if (!reports_are_expected(bgp, view))
		communities = reader_of(NULL, 0);
	while (next_node_target(&communities, &target))
		if (!found ||
		    !bsearch(&target.identifier, found, darr_len(found), sizeof(*found), by_router))
			add_silent(collected, target.identifier);
	darr_free(found);
	reference_copy_clear(&copy);
}

void collected_clear(struct collected *collected)
{
	darr_free(collected->routers);
	darr_free(collected->silent);
}

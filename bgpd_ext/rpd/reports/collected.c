// SPDX-License-Identifier: GPL-2.0-or-later
/* The reports that this router holds on a policy, its own among them. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/send.h"
#include "bgpd_ext/rpd/reports/collected.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/ext_community.h"

struct ext_dest *subject_entry(const struct bgp *bgp, const struct policy_key *key, bool trial)
{
	struct ext_table *table = ext_table_find(bgp, trial ? FAMILY_REPORTS : FAMILY_RPD);
	uint8_t bytes[REPORT_KEY_SIZE_MAX];
	struct writer nlri = writer_of(bytes, sizeof(bytes));

	if (trial)
		write_report_key(&nlri, &(struct report_key){ .kind = KIND_TRIAL, .policy = *key });
	else
		write_policy_key(&nlri, key);
	return table ? dests_find(&table->dests, &(struct ext_dest){ .nlri = written(&nlri) })
		     : NULL;
}

void report_entries_visit(const struct bgp *bgp, const struct report_key *key,
			  void (*visit)(struct ext_table *table, struct ext_dest *dest, void *arg),
			  void *arg)
{
	struct ext_table *table = ext_table_find(bgp, FAMILY_REPORTS);
	uint8_t bytes[REPORT_KEY_SIZE_MAX];
	struct writer nlri = writer_of(bytes, sizeof(bytes));
	struct reader leading;

	if (!table || !dests_count(&table->dests))
		return;
	write_report_key(&nlri, key);
	leading = reader_of(bytes, nlri.length - sizeof(key->router));
	for (struct ext_dest *dest =
		     dests_find_gteq(&table->dests, &(struct ext_dest){ .nlri = leading });
	     dest && dest->nlri.left == nlri.length &&
	     !memcmp(dest->nlri.at, leading.at, leading.left);
	     dest = dests_next(&table->dests, dest))
		visit(table, dest, arg);
}

bool reports_are_expected(struct bgp *bgp, const struct policy_view *view)
{
	struct ext_dest *dest = subject_entry(bgp, view->key, view->trial);
	struct listnode *node;
	struct peer *peer;

	if (!dest || !dest->best)
		return false;
	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer)) {
		struct ext_peer_af *paf;

		if (!neighbor_setting(peer, SETTING_ACTIVATE, FAMILY_REPORTS))
			continue;
		paf = ext_peer_af_find(peer, view->trial ? FAMILY_REPORTS : FAMILY_RPD);
		if (!dest->best->from || (paf && send_advertised(paf, dest)))
			return true;
	}
	return false;
}

struct collecting {
	struct router_report *found; /* a darr */
	uint64_t version;
};

static void collect(struct ext_table *table, struct ext_dest *dest, void *arg)
{
	struct collecting *collecting = arg;
	struct reader nlri = dest->nlri;
	struct report_key key;
	struct report report;

	if (!dest->best || read_report_key(&nlri, &key) ||
	    read_report(ext_attr_containers(dest->best->attributes), &report) || !report.status)
		return;
	*darr_append(collecting->found) =
		(struct router_report){ key.router, report, report.version == collecting->version };
}

/* Of a router ID, or of anything that starts with one. */
static int by_router(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct in_addr));
}

/* The status that an operator must not miss stands for both. */
static void add_up(struct router_report *sum, const struct router_report *more)
{
	if (more->values.status > sum->values.status) {
		sum->values.status = more->values.status;
		sum->values.reason = more->values.reason;
	}
	sum->current &= more->current;
	sum->values.time = MIN(sum->values.time, more->values.time);
	sum->values.neighbors += more->values.neighbors;
	sum->values.routes.changed += more->values.routes.changed;
	sum->values.routes.withheld += more->values.routes.withheld;
	sum->values.routes.spared += more->values.routes.spared;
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
	struct report_key key = { .kind = report_kind_for(view->trial), .policy = *view->key };
	struct collecting collecting = { .version = policy_version(view->containers) };
	struct reader communities = view->ext_communities;
	struct node_target target;

	report_entries_visit(bgp, &key, collect, &collecting);
	merge_routers(collected, collecting.found);
	if (!reports_are_expected(bgp, view))
		communities = reader_of(NULL, 0);
	while (next_node_target(&communities, &target))
		if (!collecting.found ||
		    !bsearch(&target.identifier, collecting.found, darr_len(collecting.found),
			     sizeof(*collecting.found), by_router))
			add_silent(collected, target.identifier);
	darr_free(collecting.found);
}

void collected_clear(struct collected *collected)
{
	darr_free(collected->routers);
	darr_free(collected->silent);
}

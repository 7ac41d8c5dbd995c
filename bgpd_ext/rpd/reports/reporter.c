// SPDX-License-Identifier: GPL-2.0-or-later
/* Counts what each policy and trial for this router does, one at a time, and reports it. */
#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/typesafe.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_fsm.h"

#include "bgpd_ext/core/jobs.h"
#include "bgpd_ext/export/range_walk.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/host/cursor.h"
#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/rpd/action/peer_selector.h"
#include "bgpd_ext/rpd/preview/preview.h"
#include "bgpd_ext/rpd/reports/collected.h"
#include "bgpd_ext/rpd/reports/start.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/memory.h"
#include "bgpd_ext/wire/text.h"

DEFINE_MTYPE_STATIC(EXT, COUNT, "Policy to report on");

/* After a session has come or gone: once soon, and once when its routes have had time to arrive. */
#define SOON_SECONDS 1
#define LATER_SECONDS 60

PREDECL_RBTREE_UNIQ(jobs);
PREDECL_DLIST(queue);

struct count {
	struct jobs_item item;
	struct queue_item in_queue;
	struct bgp *bgp;
	struct policy_key key;
	bool trial;
	struct preview *preview; /* only the first in the queue has one */
};

static int job_compare(const struct count *a, const struct count *b)
{
	return numcmp((uintptr_t)a->bgp, (uintptr_t)b->bgp) ?: policy_key_order(&a->key, &b->key) ?: numcmp(a->trial, b->trial);
}

DECLARE_RBTREE_UNIQ(jobs, struct count, item, job_compare);
DECLARE_DLIST(queue, struct count, in_queue);

static struct jobs_head jobs = INIT_RBTREE_UNIQ(jobs);
static struct queue_head queue = INIT_DLIST(queue);
static struct event *slice, *recount;
static bool sessions_changed;

static bool is_reporting(const struct bgp *bgp)
{
	const struct ext_table *table = ext_table_find(bgp, FAMILY_REPORTS);

	return table && table->peer_afs_up && !bm->terminating &&
	       !CHECK_FLAG(bgp->flags, BGP_FLAG_DELETE_IN_PROGRESS);
}

static void job_delete(struct count *job)
{
	if (job->preview)
		preview_end(&job->preview);
	jobs_del(&jobs, job);
	queue_del(&queue, job);
	XFREE(MTYPE_COUNT, job);
}

static struct reader own_nlri(const struct count *job, uint8_t bytes[REPORT_KEY_SIZE_MAX])
{
	struct writer out = writer_of(bytes, REPORT_KEY_SIZE_MAX);

	write_report_key(&out, &(struct report_key){ report_kind_for(job->trial), job->key,
						     job->bgp->router_id });
	return written(&out);
}

static uint32_t count_neighbors(const struct bgp *bgp, const struct policy_view *view)
{
	struct listnode *node;
	struct peer *peer;
	uint32_t count = 0;

	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer)) {
		size_t i = 0;

		if (!policies_may_touch(peer) || !is_sent_unicast(peer))
			continue;
		while (i < view->policy->rule_count &&
		       !policy_selects_peer(view->key, &view->policy->rules[i], peer))
			i++;
		count += i < view->policy->rule_count;
	}
	return count;
}

static bool says_the_same(const struct report *a, const struct report *b)
{
	return a->status == b->status && a->version == b->version && a->neighbors == b->neighbors &&
	       !memcmp(&a->routes, &b->routes, sizeof(a->routes)) &&
	       reader_same(a->reason, b->reason);
}

static void send_report(const struct policy_view *view, void *arg)
{
	static const uint8_t statuses[POLICY_STATUS_COUNT] = {
		[POLICY_APPLIED] = REPORTED_APPLIED,
		[POLICY_TRIAL] = REPORTED_TRIAL,
		[POLICY_UNSUPPORTED] = REPORTED_UNSUPPORTED,
		[POLICY_RESTRICTED] = REPORTED_RESTRICTED,
		[POLICY_SUSPENDED] = REPORTED_SUSPENDED,
	};
	const struct count *job = arg;
	uint8_t key[REPORT_KEY_SIZE_MAX], body[REPORT_SIZE_MAX];
	struct reader nlri = own_nlri(job, key);
	struct writer out = writer_of(body, sizeof(body));
	const struct ext_path *sent = ext_path_find(ext_table_get(job->bgp, FAMILY_REPORTS), NULL,
						    nlri);
	struct report earlier, report = {
		.status = statuses[view->status],
		.version = policy_version(view->containers),
		.time = time(NULL),
		.neighbors = count_neighbors(job->bgp, view),
		.routes = preview_counts(job->preview),
		.reason = reader_of_string(view->reason ?: ""),
	};

	if (sent && !read_report(ext_attr_containers(sent->received), &earlier) &&
	    says_the_same(&earlier, &report))
		return;
	write_report(&out, &report);
	family_originate(job->bgp, FAMILY_REPORTS, nlri, reader_of(NULL, 0), written(&out));
}

/* Walks come first, so that no policy's effect waits for a count. */
static void run_slice(struct event *event)
{
	struct slice start = slice_begin();
	struct count *job;

	while ((job = queue_first(&queue)) && !slice_is_over(&start)) {
		enum preview_state state;

		if (range_walks_pending(job->bgp))
			return;
		if (!job->preview)
			job->preview = preview_begin_counts(job->bgp, &job->key, job->trial);
		state = preview_advance(job->preview);
		if (state == PREVIEW_OUTDATED) {
			preview_end(&job->preview);
		} else if (state == PREVIEW_FINISHED) {
			policy_store_visit_one(job->bgp, &job->key, job->trial, send_report, job);
			job_delete(job);
		}
	}
	if (job)
		event_add_event(bm->master, run_slice, NULL, 0, &slice);
}

void reporter_resume(struct bgp *bgp)
{
	if (queue_count(&queue))
		event_add_event(bm->master, run_slice, NULL, 0, &slice);
}

static int policy_changed(struct bgp *bgp, const struct policy_key *key, bool trial,
			  bool for_this_router)
{
	struct count wanted = { .bgp = bgp, .key = *key, .trial = trial },
		     *job = jobs_find(&jobs, &wanted);
	uint8_t bytes[REPORT_KEY_SIZE_MAX];

	if (job)
		job_delete(job);
	if (!for_this_router) {
		family_withdraw(bgp, FAMILY_REPORTS, own_nlri(&wanted, bytes));
	} else if (is_reporting(bgp)) {
		job = XMALLOC(MTYPE_COUNT, sizeof(*job));
		*job = wanted;
		jobs_add(&jobs, job);
		queue_add_tail(&queue, job);
		reporter_resume(bgp);
	}
	return 0;
}

static int drop_jobs(struct bgp *bgp)
{
	struct count *job;

	frr_each_safe (queue, &queue, job)
		if (!bgp || job->bgp == bgp)
			job_delete(job);
	return 0;
}

/* Its walks are cancelled, and so will not tell that they are done. */
void reporter_instance_deleted(struct bgp *bgp)
{
	drop_jobs(bgp);
	reporter_resume(bgp);
}

static bool routes_are_delayed(void)
{
	struct listnode *node;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp))
		if (is_reporting(bgp) &&
		    (bgp_update_delay_active(bgp) || bgp->main_peers_update_hold))
			return true;
	return false;
}

/* A round waits for the one before, so that a session that flaps cannot keep a count from its end.
 */
static void count_again(struct event *event)
{
	struct listnode *node;
	struct bgp *bgp;

	if (queue_count(&queue) || routes_are_delayed()) {
		event_add_timer(bm->master, count_again, NULL, SOON_SECONDS, &recount);
		return;
	}
	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp))
		if (is_reporting(bgp))
			held_policies_announce(bgp);
	if (sessions_changed)
		event_add_timer(bm->master, count_again, NULL, LATER_SECONDS, &recount);
	sessions_changed = false;
}

static void count_again_soon(void)
{
	sessions_changed = true;
	if (event_timer_remain_second(recount) > SOON_SECONDS)
		event_cancel(&recount);
	event_add_timer(bm->master, count_again, NULL, SOON_SECONDS, &recount);
}

static void start_afresh(struct bgp *bgp)
{
	struct ext_table *table = ext_table_find(bgp, FAMILY_REPORTS);
	struct ext_path *path;

	if (!table)
		return;
	drop_jobs(bgp);
	frr_each_safe (source_paths, &table->own, path)
		if (families[FAMILY_REPORTS]->is_reverse_path(path->dest->nlri))
			ext_path_remove(table, path);
	if (!is_reporting(bgp))
		return;
	held_policies_announce(bgp);
	/* The other sessions may have just come up too. */
	count_again_soon();
}

static int negotiation_changed(struct peer *peer, enum family_id family)
{
	if (family == FAMILY_REPORTS &&
	    ext_table_find(peer->bgp, family)->peer_afs_up == family_negotiated(peer, family))
		start_afresh(peer->bgp);
	return 0;
}

static int router_id_changed(struct bgp *bgp, bool withdraw)
{
	if (!withdraw)
		start_afresh(bgp);
	return 0;
}

static int session_changed(struct peer *peer)
{
	if (is_reporting(peer->bgp) && policies_may_touch(peer))
		count_again_soon();
	return 0;
}

void reporter_peer_changed(struct peer *peer)
{
	if (peer_established(peer->connection))
		session_changed(peer);
}

static int setting_changed(struct peer *peer, enum neighbor_setting setting, scope_t scope)
{
	if (setting == SETTING_RPD_EXEMPT && is_reporting(peer->bgp))
		held_policies_announce(peer->bgp);
	return 0;
}

void reporter_stop(void)
{
	event_cancel(&slice);
	event_cancel(&recount);
	drop_jobs(NULL);
}

void reporter_start(void)
{
	hook_register(held_policy_changed, policy_changed);
	hook_register(family_negotiation_changed, negotiation_changed);
	hook_register(bgp_routerid_update, router_id_changed);
	hook_register(peer_backward_transition, session_changed);
	hook_register(neighbor_setting_changed, setting_changed);
}

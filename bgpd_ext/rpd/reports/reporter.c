// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Counts what each policy and trial for this router does, and originates a report on it.
 *
 * A count is a preview, and costs as much as the policy's own walk. So the subjects wait in a
 * queue, one job counts them in turn, and that job yields to every range walk: no policy's effect
 * waits for a count. A report is sent again only if it says something new.
 *
 * A subject is counted at once when it changes, or a guard does. Routes, sessions, bgpd's own
 * outbound policy and other policies change the counts too, and may never rest. Any such change
 * starts a timer for a round over all subjects, and counting earns a rest of 60 times its own
 * length before the next round.
 *
 * Invariants:
 * - Each report of this router's has a subject, which withdraws it.
 * - Only the head of the queue has a preview.
 */
#include <zebra.h>

#include "lib/module_hooks.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_fsm.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/export/range_walk.h"
#include "bgpd_ext/family/table.h"
#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/rpd/action/peer_selector.h"
#include "bgpd_ext/rpd/action/vrf.h"
#include "bgpd_ext/rpd/preview/preview.h"
#include "bgpd_ext/rpd/reports/requests.h"
#include "bgpd_ext/rpd/reports/start.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/memory.h"
#include "bgpd_ext/wire/text.h"

DEFINE_MTYPE_STATIC(EXT, REPORTER, "Policy to report on");

/* After a session has come or gone, count soon, and again when its routes have had time to come. */
#define SOON_SECONDS 1
#define LATER_SECONDS 60
#define REST_FACTOR 60

PREDECL_RBTREE_UNIQ(subjects);
PREDECL_DLIST(count_queue);

/* A policy or a trial that this router reports on. */
struct report_subject {
	struct subjects_item item;
	struct count_queue_item in_queue;
	struct report_key key; /* with the router ID that the report was last sent under */
};

struct reporter {
	struct bgp *bgp;
	struct subjects_head subjects;
	struct count_queue_head queue;
	struct preview *preview;
	struct job job;
	struct event *recount;
	bool recount_is_late; /* the timer is the second one after a change of sessions */
	bool sessions_changed;
	int64_t rests_until; /* in microseconds of CLOCK_MONOTONIC */
};

static int subject_compare(const struct report_subject *a, const struct report_subject *b)
{
	return policy_key_order(&a->key.policy, &b->key.policy) ?: numcmp(a->key.kind, b->key.kind);
}

DECLARE_RBTREE_UNIQ(subjects, struct report_subject, item, subject_compare);
DECLARE_DLIST(count_queue, struct report_subject, in_queue);

/* What happens in a VRF concerns its own reports, and those of the instance that it imports. */
#define FOR_EACH_HOME(home, first)                                                                 \
	for (struct bgp *home = (first); home; home = imported_instance(home))

static bool is_reporting(const struct bgp *bgp)
{
	const struct ext_table *table = ext_table_find(bgp, FAMILY_REPORTS);

	return table && table->peer_afs_up && !ext_instance_is_going(bgp);
}

static struct reporter *reporter_of(struct bgp *bgp)
{
	struct ext_instance *instance = ext_instance_of(bgp);

	if (!instance->reporter) {
		instance->reporter = XCALLOC(MTYPE_REPORTER, sizeof(*instance->reporter));
		instance->reporter->bgp = bgp;
		subjects_init(&instance->reporter->subjects);
		count_queue_init(&instance->reporter->queue);
	}
	return instance->reporter;
}

static void dequeue(struct reporter *reporter, struct report_subject *subject)
{
	if (subject == count_queue_first(&reporter->queue))
		preview_end(&reporter->preview);
	if (count_queue_anywhere(subject))
		count_queue_del(&reporter->queue, subject);
}

static void withdraw_report(struct bgp *bgp, const struct report_key *key)
{
	uint8_t bytes[REPORT_KEY_SIZE_MAX];

	family_withdraw(bgp, FAMILY_REPORTS, report_key_nlri(key, bytes));
}

static void subject_free(struct reporter *reporter, struct report_subject *subject)
{
	withdraw_report(reporter->bgp, &subject->key);
	dequeue(reporter, subject);
	subjects_del(&reporter->subjects, subject);
	XFREE(MTYPE_REPORTER, subject);
}

static uint32_t count_neighbors(struct bgp *home, const struct policy_view *view)
{
	struct bgp *bgp = acting_instance(home, policy_vrf(view->policy), &(const char *){ NULL });
	struct listnode *node;
	struct peer *peer;
	uint32_t count = 0;

	if (!bgp)
		return 0;
	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
		count += policies_may_touch(peer) && is_sent_unicast(peer) &&
			 any_rule_selects_peer(view->key, view->policy, peer);
	return count;
}

static bool same_but_for_time(const struct report *a, const struct report *b)
{
	return a->status == b->status && a->version == b->version && a->neighbors == b->neighbors &&
	       !memcmp(&a->routes, &b->routes, sizeof(a->routes)) &&
	       a->traffic.moved == b->traffic.moved &&
	       a->traffic.unreachable == b->traffic.unreachable &&
	       reader_same(a->reason, b->reason);
}

static void originate_report(struct bgp *bgp, struct report_key *key, const struct report *report)
{
	uint8_t bytes[REPORT_KEY_SIZE_MAX], body[REPORT_SIZE_MAX];
	struct writer out = writer_of(body, sizeof(body));
	const struct ext_path *sent;
	struct report earlier;
	struct reader nlri;

	if (!IPV4_ADDR_SAME(&key->router, &bgp->router_id))
		withdraw_report(bgp, key);
	key->router = bgp->router_id;
	nlri = report_key_nlri(key, bytes);
	sent = ext_path_find(ext_table_get(bgp, FAMILY_REPORTS), NULL, nlri);
	if (sent && !read_report(ext_attr_containers(sent->received), &earlier) &&
	    same_but_for_time(&earlier, report))
		return;
	write_report(&out, report);
	family_originate(bgp, FAMILY_REPORTS, nlri, reader_of(NULL, 0), written(&out));
}

static void report_on_head(const struct policy_view *view, void *arg)
{
	static const uint8_t statuses[POLICY_STATUS_COUNT] = {
		[POLICY_APPLIED] = REPORTED_APPLIED,
		[POLICY_TRIAL] = REPORTED_TRIAL,
		[POLICY_UNSUPPORTED] = REPORTED_UNSUPPORTED,
		[POLICY_RESTRICTED] = REPORTED_RESTRICTED,
		[POLICY_SUSPENDED] = REPORTED_SUSPENDED,
		[POLICY_EXPIRED] = REPORTED_EXPIRED,
	};
	struct reporter *reporter = arg;
	struct report report = {
		.status = statuses[view->status],
		.version = policy_version(view->containers),
		.time = time(NULL),
		.neighbors = count_neighbors(reporter->bgp, view),
		.routes = preview_counts(reporter->preview),
		.reason = reader_of_string(view->reason ?: ""),
		.traffic = preview_traffic(reporter->preview),
	};

	report.traffic.is_counted |= policy_acts(view->policy, DIRECTION_IN);
	originate_report(reporter->bgp, &count_queue_first(&reporter->queue)->key, &report);
}

static bool walks_are_pending(const struct bgp *home)
{
	struct listnode *node;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp))
		if (range_walks_pending(bgp) && (bgp == home || imported_instance(bgp) == home))
			return true;
	return false;
}

/* The job ends while range walks are pending, and reporter_resume() starts it again. */
static bool count_queued(struct reporter *reporter, const struct slice *slice)
{
	struct bgp *bgp = reporter->bgp;
	struct report_subject *subject;

	while ((subject = count_queue_first(&reporter->queue)) && !walks_are_pending(bgp)) {
		bool trial = subject->key.kind == KIND_TRIAL_REPORT;
		enum preview_state state;

		if (!reporter->preview)
			reporter->preview = preview_begin_counts(bgp, &subject->key.policy, trial);
		state = preview_advance(reporter->preview, slice);
		if (state == PREVIEW_OUTDATED) {
			preview_end(&reporter->preview);
		} else if (state == PREVIEW_FINISHED) {
			policy_store_visit_one(bgp, &subject->key.policy, trial, report_on_head,
					       reporter);
			dequeue(reporter, subject);
		}
		if (state == PREVIEW_UNFINISHED || slice_is_over(slice))
			return false;
	}
	return true;
}

static int64_t microseconds(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * INT64_C(1000000) + now.tv_nsec / 1000;
}

static bool count_subjects(struct job *job, const struct slice *slice)
{
	struct reporter *reporter = container_of(job, struct reporter, job);
	int64_t start = microseconds(CLOCK_THREAD_CPUTIME_ID);
	bool finished = count_queued(reporter, slice);
	int64_t spent = microseconds(CLOCK_THREAD_CPUTIME_ID) - start;
	int64_t now = microseconds(CLOCK_MONOTONIC);

	reporter->rests_until = MAX(reporter->rests_until + spent, now) + REST_FACTOR * spent;
	return finished;
}

DEFINE_JOB_TYPE(ext_count_for_reports, .step = count_subjects);

static void schedule_count(struct bgp *bgp)
{
	struct reporter *reporter = EXT_INSTANCE_PART(bgp, reporter);

	if (reporter && count_queue_count(&reporter->queue))
		job_schedule(&reporter->job, &ext_count_for_reports, &ext_instance_of(bgp)->jobs);
}

void reporter_policy_changed(struct bgp *bgp, const struct policy_key *key, bool trial,
			     bool for_this_router)
{
	bool is_due = for_this_router && is_reporting(bgp);
	struct reporter *reporter = is_due ? reporter_of(bgp) : EXT_INSTANCE_PART(bgp, reporter);
	struct report_subject wanted = { .key = { report_kind_for(trial), *key, bgp->router_id } };
	struct report_subject *subject = reporter ? subjects_find(&reporter->subjects, &wanted)
						  : NULL;

	report_request_update(bgp, key, trial);
	if (!is_due) {
		if (subject)
			subject_free(reporter, subject);
		return;
	}
	if (!subject) {
		subject = XMALLOC(MTYPE_REPORTER, sizeof(*subject));
		*subject = wanted;
		subjects_add(&reporter->subjects, subject);
	}
	dequeue(reporter, subject);
	count_queue_add_tail(&reporter->queue, subject);
	schedule_count(bgp);
}

/* A round waits for the one before, so that a flapping session cannot keep a count from ending. */
static void count_again(struct event *event)
{
	struct reporter *reporter = EVENT_ARG(event);
	int64_t rest = (reporter->rests_until - microseconds(CLOCK_MONOTONIC)) / 1000000;
	struct bgp *bgp = reporter->bgp;

	reporter->recount_is_late = false;
	if (!is_reporting(bgp))
		return;
	if (count_queue_count(&reporter->queue) || policy_store_is_under_review(bgp) || rest > 0 ||
	    bgp_update_delay_active(bgp) || bgp->main_peers_update_hold) {
		event_add_timer(bm->master, count_again, reporter, MAX(rest, SOON_SECONDS),
				&reporter->recount);
		return;
	}
	policy_store_notify_all(bgp);
	if (reporter->sessions_changed)
		event_add_timer(bm->master, count_again, reporter, LATER_SECONDS,
				&reporter->recount);
	reporter->recount_is_late = reporter->sessions_changed;
	reporter->sessions_changed = false;
}

static void count_again_soon(struct reporter *reporter)
{
	if (reporter->recount && !reporter->recount_is_late)
		return;
	reporter->recount_is_late = false;
	event_cancel(&reporter->recount);
	event_add_timer(bm->master, count_again, reporter, SOON_SECONDS, &reporter->recount);
}

static void sessions_changed(struct bgp *bgp)
{
	FOR_EACH_HOME (home, bgp) {
		if (is_reporting(home)) {
			reporter_of(home)->sessions_changed = true;
			count_again_soon(reporter_of(home));
		}
	}
}

/* The walks were for a policy or a guard, which may alter what the other policies do. */
void reporter_resume(struct bgp *bgp)
{
	FOR_EACH_HOME (home, bgp) {
		struct reporter *reporter = EXT_INSTANCE_PART(home, reporter);

		schedule_count(home);
		if (reporter &&
		    subjects_count(&reporter->subjects) > count_queue_count(&reporter->queue))
			count_again_soon(reporter);
	}
}

void reporter_output_changed(struct bgp *bgp)
{
	FOR_EACH_HOME (home, bgp) {
		struct reporter *reporter = EXT_INSTANCE_PART(home, reporter);

		if (reporter && subjects_count(&reporter->subjects))
			count_again_soon(reporter);
	}
}

/* A path that is not the best still counts for an inbound policy, and for where traffic would go.
 */
static int path_changed(struct bgp_dest *dest, struct bgp_path_info *path)
{
	const struct bgp_table *table = bgp_dest_table(dest);

	if (table->safi == SAFI_UNICAST && ext_instance_find(table->bgp))
		reporter_output_changed(table->bgp);
	return 0;
}

static int route_changed(struct bgp *bgp, afi_t afi, safi_t safi, struct bgp_dest *dest,
			 struct bgp_path_info *old_best, struct bgp_path_info *new_best)
{
	if (safi == SAFI_UNICAST)
		reporter_output_changed(bgp);
	return 0;
}

/* Reporting begins with the instance's first session that has the family, and ends with its last.
 */
static int negotiation_changed(struct peer *peer, enum family_id family)
{
	if (family == FAMILY_REPORTS &&
	    ext_table_find(peer->bgp, family)->peer_afs_up == family_negotiated(peer, family)) {
		policy_store_notify_all(peer->bgp);
		/* The other sessions may have just come up too. */
		sessions_changed(peer->bgp);
	}
	return 0;
}

static int router_id_changed(struct bgp *bgp, bool withdraw)
{
	if (!withdraw && is_reporting(bgp))
		policy_store_notify_all(bgp);
	return 0;
}

static int session_changed(struct peer *peer)
{
	if (policies_may_touch(peer))
		sessions_changed(peer->bgp);
	return 0;
}

void reporter_peer_changed(struct peer *peer)
{
	/* A neighbor that is down can still decide whether a guard restricts a policy. */
	if (peer_established(peer->connection) ||
	    (peer->connection->status == Deleted && CHECK_FLAG(peer->flags, PEER_FLAG_CONFIG_NODE)))
		session_changed(peer);
}

static int setting_changed(struct peer *peer, enum neighbor_setting setting, scope_t scope)
{
	FOR_EACH_HOME (home, peer->bgp)
		if (setting == SETTING_RPD_EXEMPT && is_reporting(home))
			policy_store_notify_all(home);
	return 0;
}

void reporter_instance_deleted(struct bgp *bgp)
{
	struct reporter *reporter = EXT_INSTANCE_PART(bgp, reporter);

	if (!reporter)
		return;
	while (subjects_count(&reporter->subjects))
		subject_free(reporter, subjects_first(&reporter->subjects));
	assert(!reporter->preview);
	job_cancel(&reporter->job);
	event_cancel(&reporter->recount);
	XFREE(MTYPE_REPORTER, ext_instance_of(bgp)->reporter);
}

void reporter_start(void)
{
	hook_register(family_negotiation_changed, negotiation_changed);
	hook_register(bgp_route_update, route_changed);
	hook_register(bgp_path_changed, path_changed);
	hook_register(bgp_routerid_update, router_id_changed);
	hook_register(peer_backward_transition, session_changed);
	hook_register(neighbor_setting_changed, setting_changed);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Stores each instance's policies and trials, and installs the policies that can act. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/typerb.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/family/attr.h"
#include "bgpd_ext/family/routes.h"
#include "bgpd_ext/host/fingerprint.h"
#include "bgpd_ext/match/expression.h"
#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/rpd/action/guards.h"
#include "bgpd_ext/rpd/action/installed.h"
#include "bgpd_ext/rpd/action/peer_selector.h"
#include "bgpd_ext/rpd/action/vrf.h"
#include "bgpd_ext/rpd/store/content.h"
#include "bgpd_ext/rpd/store/expiry.h"
#include "bgpd_ext/rpd/store/history.h"
#include "bgpd_ext/rpd/store/policy_store.h"
#include "bgpd_ext/wire/memory.h"
#include "bgpd_ext/wire/metadata.h"
#include "bgpd_ext/wire/text.h"

DEFINE_MTYPE_STATIC(EXT, STORED, "Stored policy");

/* The ranges of all installed policies, on all instances. */
#define RANGE_LIMIT 1000000
#define NO_ROOM_FOR_RANGES "the limit of 1000000 prefix ranges in force is reached"
#define NO_ROOM_FOR_EXPRESSIONS "the limit of 64 MiB for compiled expressions is reached"

/* Work on a policy grows with its size, so a piece of a job's work is measured in octets. */
#define SPAN_OCTETS 4096
#define EVENT_TEXT_SIZE 512

PREDECL_RBTREE_UNIQ(stored_policies);
PREDECL_DLIST(refused_queue);

struct stored_policy {
	struct stored_policies_item item;
	struct bgp *bgp;
	struct policy_key key;
	bool trial;

	struct content *content;
	time_t since;
	struct reader ext_communities; /* a copy */
	char *from;		       /* NULL for a local policy */
	const char *own_source;	       /* NULL for a neighbor's */
	bool for_this_router, stale;

	/* From the metadata. Of a local policy, the description and the expiry are its source's. */
	struct in_addr originator, sender;
	uint64_t edited, expires;
	char *description; /* a neighbor's is escaped */
	uint64_t notes; /* a fingerprint of the expiry and of the description as it was written */
	bool expired;
	struct expiry expiry;

	/* While the present version is refused, these may be an earlier one. */
	struct installed_policy *installed;
	struct content *installed_content;
	uint64_t installed_expires;
	const char *refusal;
	struct refused_queue_item in_queue;
	enum policy_status logged;
};

struct policy_store {
	struct bgp *bgp;
	struct stored_policies_head policies;
	struct expiry_queue expiries;
	struct job retry, review;
	struct policy_span reviewed; /* the review's latest piece */
	bool review_announces;
};

static int stored_compare(const struct stored_policy *a, const struct stored_policy *b)
{
	return policy_key_order(&a->key, &b->key) ?: numcmp(a->trial, b->trial);
}

DECLARE_RBTREE_UNIQ(stored_policies, struct stored_policy, item, stored_compare);
DECLARE_DLIST(refused_queue, struct stored_policy, in_queue);

static struct refused_queue_head refused = INIT_DLIST(refused);
static size_t installed_ranges;
static const struct policy_store_users *users;

const char *policy_status_name(enum policy_status status)
{
	static const char *const names[] = {
		[POLICY_APPLIED] = "applied",	      [POLICY_NOT_TARGETED] = "not-targeted",
		[POLICY_UNSUPPORTED] = "unsupported", [POLICY_RESTRICTED] = "restricted",
		[POLICY_SUSPENDED] = "suspended",     [POLICY_DRAFT] = "draft",
		[POLICY_INCOMPLETE] = "incomplete",   [POLICY_TRIAL] = "trial",
		[POLICY_EXPIRED] = "expired",
	};

	return names[status];
}

static struct policy_store *store_find(const struct bgp *bgp)
{
	return EXT_INSTANCE_PART(bgp, policy_store);
}

static struct stored_policy *stored_find(struct bgp *bgp, const struct policy_key *key, bool trial)
{
	struct stored_policy wanted = { .key = *key, .trial = trial };

	return store_find(bgp) ? stored_policies_find(&store_find(bgp)->policies, &wanted) : NULL;
}

static struct stored_policy *if_within(struct stored_policy *stored, const struct policy_span *span)
{
	return stored && (span->endless || policy_key_order(&stored->key, &span->end) < 0) ? stored
											   : NULL;
}

static struct stored_policy *first_in(struct bgp *bgp, const struct policy_span *span)
{
	struct stored_policy wanted = { .key = span->first };
	struct policy_store *store = store_find(bgp);

	return store ? if_within(stored_policies_find_gteq(&store->policies, &wanted), span) : NULL;
}

static struct stored_policy *next_in(struct stored_policy *stored, const struct policy_span *span)
{
	return if_within(stored_policies_next(&store_find(stored->bgp)->policies, stored), span);
}

#define FOR_EACH_STORED(stored, bgp, span)                                                         \
	for (struct stored_policy *stored = first_in(bgp, span); stored;                           \
	     stored = next_in(stored, span))

bool policy_store_next_span(struct bgp *bgp, struct policy_span *span,
			    const struct policy_span *limit)
{
	size_t octets = 0;

	if (span->endless || (!limit->endless && policy_key_order(&span->end, &limit->end) >= 0))
		return false;
	*span = (struct policy_span){
		.first = policy_key_order(&span->end, &limit->first) > 0 ? span->end : limit->first,
		.end = limit->end,
		.endless = limit->endless,
	};
	FOR_EACH_STORED (stored, bgp, span) {
		if (octets >= SPAN_OCTETS && policy_key_order(&stored->key, &span->first)) {
			span->end = stored->key;
			span->endless = false;
			break;
		}
		octets += POLICY_KEY_SIZE_MAX + stored->content->containers.left +
			  stored->ext_communities.left;
	}
	return true;
}

static bool could_act(const struct stored_policy *stored)
{
	return stored->for_this_router && !stored->expired && !stored->content->unsupported &&
	       !stored->content->too_costly &&
	       acting_instance(stored->bgp, stored->content->vrf, &(const char *){ NULL });
}

/* Leaves the content open on success. Returns NULL if the expressions find no room. */
static struct installed_policy *install(const struct stored_policy *stored,
					enum policy_source source)
{
	struct installed_policy *installed = installed_policy_add(stored->bgp, &stored->key,
								  content_open(stored->content),
								  source);

	if (!installed)
		content_close(stored->content);
	return installed;
}

struct installed_policy *policy_store_install_trial(struct bgp *bgp, uint32_t distinguisher,
						    const struct policy_key *key)
{
	struct policy_span span = policy_span_of(distinguisher);
	const struct stored_policy *trial = key ? stored_find(bgp, key, true) : NULL;

	if (key)
		return trial && could_act(trial) ? install(trial, SOURCE_DRAFT) : NULL;
	FOR_EACH_STORED (stored, bgp, &span)
		if (stored->trial && could_act(stored))
			return install(stored, SOURCE_DRAFT);
	return NULL;
}

void policy_store_remove_trial(struct installed_policy **draft)
{
	const struct stored_policy *trial = stored_find((*draft)->home, &(*draft)->key, true);

	assertf(trial && (*draft)->def == &trial->content->decoded, "a draft outlasted its event");
	installed_policy_remove(draft);
	content_close(trial->content);
}

static enum policy_status trial_status(const struct stored_policy *trial, const char **reason)
{
	struct installed_policy *draft = install(trial, SOURCE_DRAFT);
	enum policy_status status;

	if (!draft) {
		*reason = NO_ROOM_FOR_EXPRESSIONS;
		return POLICY_RESTRICTED;
	}
	status = guards_status(draft, reason);
	policy_store_remove_trial(&draft);
	return status == POLICY_APPLIED ? POLICY_TRIAL : status;
}

static enum policy_status status_of(const struct stored_policy *stored, const char **reason)
{
	*reason = NULL;
	if (stored->expired)
		return POLICY_EXPIRED;
	*reason = stored->content->unsupported ?: stored->refusal;
	if (stored->content->unsupported)
		return POLICY_UNSUPPORTED;
	if (!stored->for_this_router)
		return POLICY_NOT_TARGETED;
	if (stored->content->too_costly)
		*reason = EXPRESSION_TOO_COSTLY;
	else if (stored->content->matches_no_path)
		*reason = stored->installed ? EXPRESSION_MATCHES_NO_PATH
				  "; its earlier version stays in force"
					    : EXPRESSION_MATCHES_NO_PATH;
	if (*reason || !acting_instance(stored->bgp, stored->content->vrf, reason))
		return POLICY_RESTRICTED;
	if (!stored->trial && !stored->installed) {
		*reason = "its VRF has only just begun to import it";
		return POLICY_RESTRICTED;
	}
	return stored->trial ? trial_status(stored, reason)
			     : guards_status(stored->installed, reason);
}

/* Without the decoded policy and the status. */
static struct policy_view view_of(const struct stored_policy *stored)
{
	return (struct policy_view){
		.key = &stored->key,
		.ext_communities = stored->ext_communities,
		.trial = stored->trial,
		.is_stored = true,
		.containers = stored->content->containers,
		.age = monotime(NULL) - stored->since,
		.description = stored->description,
		.expires = stored->expires,
		.edited = stored->edited,
		.originator = stored->originator,
		.sender = stored->sender,
		.from = stored->from,
		.stale = stored->stale,
		.limit_hits = stored->installed ? stored->installed->limit_hits : 0,
	};
}

static void log_line(const struct stored_policy *stored, const char *event, const char *reason)
{
	struct policy_view view = view_of(stored);
	char text[EVENT_TEXT_SIZE];

	snprintf(text, sizeof(text), "%s%s%s%s", event, reason ? ", " : "", reason ?: "",
		 stored->refusal && stored->installed ? "; its earlier version stays in force"
						      : "");
	view.from = stored->from ?: stored->own_source;
	view.policy = content_open(stored->content);
	users->log(stored->bgp, &view, stored->refusal ? LOG_WARNING : LOG_INFO, text);
	content_close(stored->content);
}

static void log_status(struct stored_policy *stored, bool fresh, bool changed)
{
	const char *reason;
	enum policy_status status = status_of(stored, &reason);

	if (fresh || status != stored->logged || (changed && status != POLICY_APPLIED))
		log_line(stored, policy_status_name(status), reason);
	else if (changed)
		log_line(stored, "changed", NULL);
	stored->logged = status;
}

/* Call after the log line, which has found the status. */
static void add_to_history(const struct stored_policy *stored, enum history_kind kind)
{
	struct policy_view view = view_of(stored);

	view.from = stored->from ?: stored->own_source;
	view.status = stored->logged;
	if (!stored->trial)
		history_add(stored->bgp, stored->expired ? HISTORY_EXPIRED : kind, &view);
}

static void notify(const struct stored_policy *stored)
{
	users->changed(stored->bgp, &stored->key, stored->trial, stored->for_this_router);
}

static bool retry_refused(struct job *job, const struct slice *slice);
DEFINE_JOB_TYPE(ext_retry_refused_policies, .step = retry_refused);

/* Call when there may be room, or the head of the queue has changed. */
static void retry_soon(void)
{
	const struct stored_policy *first = refused_queue_first(&refused);

	if (first)
		job_schedule(&store_find(first->bgp)->retry, &ext_retry_refused_policies,
			     &ext_instance_of(first->bgp)->jobs);
}

static void uninstall(struct stored_policy *stored)
{
	if (!stored->installed)
		return;
	installed_policy_remove(&stored->installed);
	assert(installed_ranges >= stored->installed_content->range_count);
	installed_ranges -= stored->installed_content->range_count;
	content_close(stored->installed_content);
	stored->installed_content = NULL;
	retry_soon();
}

static void set_refusal(struct stored_policy *stored, const char *refusal)
{
	if (refusal && !stored->refusal) {
		refused_queue_add_tail(&refused, stored);
	} else if (!refusal && stored->refusal) {
		refused_queue_del(&refused, stored);
		retry_soon();
	}
	stored->refusal = refusal;
}

/* Installs the present version in place of any earlier one. Returns NULL, or why it cannot. */
static const char *replace_installed(struct stored_policy *stored)
{
	size_t freed = stored->installed ? stored->installed_content->range_count : 0;
	struct installed_policy *installed;

	if (installed_ranges - freed + stored->content->range_count > RANGE_LIMIT)
		return NO_ROOM_FOR_RANGES;
	installed = install(stored, stored->from ? SOURCE_PEER : SOURCE_OWN);
	if (!installed)
		return NO_ROOM_FOR_EXPRESSIONS;
	uninstall(stored);
	stored->installed = installed;
	stored->installed_content = stored->content;
	installed_ranges += stored->content->range_count;
	return NULL;
}

/* An earlier version that stays in force still ends at its own time. */
static uint64_t next_expiry(const struct stored_policy *stored)
{
	uint64_t earlier = stored->installed ? stored->installed_expires : 0;

	if (!stored->from || stored->expired)
		return 0;
	return earlier && (!stored->expires || earlier < stored->expires) ? earlier
									  : stored->expires;
}

static void install_if_possible(struct stored_policy *stored)
{
	const char *refusal = NULL;

	if (stored->trial || !could_act(stored))
		uninstall(stored);
	else if (stored->installed_content != stored->content && !stored->content->matches_no_path)
		refusal = replace_installed(stored);
	set_refusal(stored, refusal);
	if (stored->installed)
		stored->installed->source = stored->from ? SOURCE_PEER : SOURCE_OWN;
	if (stored->installed_content == stored->content)
		stored->installed_expires = stored->expires;
	expiry_set(&store_find(stored->bgp)->expiries, &stored->expiry, next_expiry(stored));
	content_drop_decoded(stored->content);
}

/*
 * Only the head of the queue is tried, so that a large policy is not passed over for ever. When
 * the head leaves the queue, set_refusal() schedules the next step.
 */
static bool retry_refused(struct job *job, const struct slice *slice)
{
	struct stored_policy *first = refused_queue_first(&refused);

	if (!first)
		return true;
	install_if_possible(first);
	if (!first->refusal) {
		log_status(first, false, false);
		notify(first);
	}
	return true;
}

static void forget_route(struct stored_policy *stored)
{
	void *ext_communities = (void *)stored->ext_communities.at;

	XFREE(MTYPE_STORED, ext_communities);
	XFREE(MTYPE_STORED, stored->from);
	stored->ext_communities = reader_of(NULL, 0);
	content_unintern(&stored->content);
}

/* Each learn_ function returns whether something has changed that the history shows. */
static bool learn_notes(struct stored_policy *stored, struct reader description, const char *shown,
			uint64_t expires)
{
	uint64_t notes = fingerprint(fingerprint(0, &expires, sizeof(expires)),
				     description.left ? description.at : (const void *)"",
				     description.left);
	bool changed = notes != stored->notes;

	XFREE(MTYPE_STORED, stored->description);
	if (description.left)
		stored->description = XSTRDUP(MTYPE_STORED, shown);
	stored->expires = expires;
	stored->notes = notes;
	return changed;
}

static bool learn_own_notes(struct stored_policy *stored)
{
	struct policy_view view = { .key = &stored->key, .trial = stored->trial };

	users->annotate_own(stored->bgp, &view);
	stored->own_source = view.from;
	return learn_notes(stored, reader_of_string(view.description ?: ""), view.description,
			   view.expires);
}

static bool learn_metadata(struct stored_policy *stored, const struct family_route *route)
{
	char text[ESCAPED_SIZE(METADATA_DESCRIPTION_MAX)];
	struct policy_metadata metadata;

	read_metadata(route->containers, &metadata);
	stored->originator = metadata.originator;
	stored->sender.s_addr = metadata.originator.s_addr ?: htonl(route->attributes->originator);
	stored->edited = metadata.edited;
	stored->own_source = NULL;
	if (!route->from)
		return learn_own_notes(stored);
	return learn_notes(stored, metadata.description,
			   text_escape(metadata.description, text, sizeof(text)), metadata.expires);
}

static struct content *intern_content_of(const struct family_route *route)
{
	static uint8_t bytes[UINT16_MAX];
	struct writer out = writer_of(bytes, sizeof(bytes));

	write_without_metadata(&out, route->containers);
	return content_intern(written(&out));
}

static bool learn_route(struct stored_policy *stored, const struct family_route *route)
{
	struct content *content = intern_content_of(route);
	size_t length = route->ext_communities.left;
	bool changed = !stored->content ||
		       !reader_same(content->containers, stored->content->containers) ||
		       !reader_same(route->ext_communities, stored->ext_communities);

	if (content != stored->content)
		stored->since = monotime(NULL);
	forget_route(stored);
	stored->content = content;
	if (length)
		stored->ext_communities = reader_of(memcpy(XMALLOC(MTYPE_STORED, length),
							   route->ext_communities.at, length),
						    length);
	if (route->from)
		stored->from = XSTRDUP(MTYPE_STORED, route->from->host);
	stored->for_this_router = route->for_this_router;
	stored->stale = route->stale;
	changed |= learn_metadata(stored, route);
	stored->expired = expiry_has_passed(stored->expires);
	return changed;
}

/* Ends each version whose time has passed. */
static void follow_clock(struct stored_policy *stored)
{
	if (expiry_has_passed(stored->installed_expires))
		uninstall(stored);
	if (stored->expired || !expiry_has_passed(stored->expires))
		return;
	stored->expired = true;
	set_refusal(stored, NULL);
	uninstall(stored);
	log_status(stored, false, false);
	add_to_history(stored, HISTORY_EXPIRED);
}

static void expiry_passed(struct expiry *entry)
{
	struct stored_policy *stored = container_of(entry, struct stored_policy, expiry);

	follow_clock(stored);
	expiry_set(&store_find(stored->bgp)->expiries, entry, next_expiry(stored));
	notify(stored);
}

static struct stored_policy *stored_new(struct bgp *bgp, const struct policy_key *key, bool trial)
{
	struct stored_policy *stored = XMALLOC(MTYPE_STORED, sizeof(*stored));
	struct ext_instance *instance = ext_instance_of(bgp);

	if (!instance->policy_store) {
		instance->policy_store = XCALLOC(MTYPE_STORED, sizeof(*instance->policy_store));
		instance->policy_store->bgp = bgp;
		expiry_queue_init(&instance->policy_store->expiries, &instance->jobs,
				  expiry_passed);
		stored_policies_init(&instance->policy_store->policies);
	}
	*stored = (struct stored_policy){ .bgp = bgp, .key = *key, .trial = trial };
	stored_policies_add(&instance->policy_store->policies, stored);
	return stored;
}

static void stored_free(struct stored_policy *stored)
{
	set_refusal(stored, NULL);
	uninstall(stored);
	expiry_set(&store_find(stored->bgp)->expiries, &stored->expiry, 0);
	forget_route(stored);
	XFREE(MTYPE_STORED, stored->description);
	stored_policies_del(&store_find(stored->bgp)->policies, stored);
	XFREE(MTYPE_STORED, stored);
}

/* An expired policy has had its last event, and the end of bgpd is none: neighbors may hold on. */
static void withdraw(struct stored_policy *stored)
{
	struct policy_key key = stored->key;
	struct bgp *bgp = stored->bgp;
	bool trial = stored->trial;

	if (!stored->expired && !bm->terminating) {
		log_line(stored, "withdrawn", NULL);
		add_to_history(stored, HISTORY_WITHDRAWN);
	}
	stored_free(stored);
	users->changed(bgp, &key, trial, false);
}

void policy_store_update(struct bgp *bgp, const struct policy_key *key, bool trial,
			 const struct family_route *route)
{
	struct stored_policy *stored = stored_find(bgp, key, trial);
	bool fresh = !stored, changed;

	/* The originator withdraws a policy at its expiry, and may be quicker than our timer. */
	if (stored)
		follow_clock(stored);
	if (!route) {
		if (stored)
			withdraw(stored);
		return;
	}

	if (fresh)
		stored = stored_new(bgp, key, trial);
	changed = learn_route(stored, route);
	/* The log line needs the content, which is then decoded only once. */
	if (changed)
		content_open(stored->content);
	install_if_possible(stored);
	log_status(stored, fresh, changed);
	if (changed) {
		add_to_history(stored, fresh ? HISTORY_ADDED : HISTORY_CHANGED);
		content_close(stored->content);
	}
	notify(stored);
}

void policy_store_own_edited(struct bgp *bgp, const struct policy_key *key, bool trial)
{
	struct stored_policy *stored = stored_find(bgp, key, trial);

	if (!stored || stored->from || !learn_own_notes(stored))
		return;
	stored->expired = false;
	install_if_possible(stored);
	log_status(stored, false, true);
	add_to_history(stored, HISTORY_CHANGED);
}

static void visit_stored(const struct stored_policy *stored, policy_visitor *visit, void *arg)
{
	struct policy_view view = view_of(stored);

	view.policy = content_open(stored->content);
	view.status = status_of(stored, &view.reason);
	if (view.status == POLICY_APPLIED)
		view.reason = guards_remark(stored->installed);
	visit(&view, arg);
	content_close(stored->content);
}

void policy_store_visit(struct bgp *bgp, struct policy_span span, policy_visitor *visit, void *arg)
{
	selectors_forget_reach();
	FOR_EACH_STORED (stored, bgp, &span)
		visit_stored(stored, visit, arg);
}

void policy_store_visit_one(struct bgp *bgp, const struct policy_key *key, bool trial,
			    policy_visitor *visit, void *arg)
{
	const struct stored_policy *stored = stored_find(bgp, key, trial);

	selectors_forget_reach();
	if (stored)
		visit_stored(stored, visit, arg);
}

void policy_store_installed(struct bgp *bgp, uint32_t distinguisher, const struct policy_key *key,
			    const struct installed_policy ***installed)
{
	struct policy_span span = policy_span_of(distinguisher);

	if (key)
		span.first = *key;
	FOR_EACH_STORED (stored, bgp, &span) {
		if (key && policy_key_order(key, &stored->key))
			break;
		if (stored->installed)
			darr_push(*installed, stored->installed);
	}
}

static void apply_guards(struct stored_policy *stored)
{
	if (stored->content->vrf)
		install_if_possible(stored);
	if (stored->installed)
		installed_policy_announce(stored->installed);
	if (stored->installed || stored->content->vrf)
		log_status(stored, false, false);
}

static bool review(struct job *job, const struct slice *slice)
{
	struct policy_store *store = container_of(job, struct policy_store, review);

	while (policy_store_next_span(store->bgp, &store->reviewed, &ALL_POLICIES)) {
		FOR_EACH_STORED (stored, store->bgp, &store->reviewed) {
			if (store->review_announces)
				apply_guards(stored);
			notify(stored);
		}
		if (slice_is_over(slice))
			return false;
	}
	store->review_announces = false;
	return true;
}

DEFINE_JOB_TYPE(ext_review_policies, .step = review);

void policy_store_notify_all(struct bgp *bgp)
{
	struct policy_store *store = store_find(bgp);

	if (!store)
		return;
	store->reviewed = NO_POLICIES;
	job_schedule(&store->review, &ext_review_policies, &ext_instance_of(bgp)->jobs);
}

static void review_with_guards(struct bgp *bgp)
{
	if (!bgp || !store_find(bgp))
		return;
	store_find(bgp)->review_announces = true;
	policy_store_notify_all(bgp);
}

/* A VRF's guards also hold for the default instance's policies that name it. */
void policy_store_guards_changed(struct bgp *bgp)
{
	installed_policies_guards_changed(bgp);
	review_with_guards(bgp);
	if (bgp->inst_type == BGP_INSTANCE_TYPE_VRF)
		review_with_guards(bgp_get_default());
}

void policy_store_vrf_deleted(const struct bgp *vrf)
{
	struct bgp *home = bgp_get_default();

	if (!home || home == vrf)
		return;
	FOR_EACH_STORED (stored, home, &ALL_POLICIES)
		if (stored->installed && stored->installed->bgp == vrf)
			uninstall(stored);
	if (!ext_instance_is_going(home))
		review_with_guards(home);
}

bool policy_store_is_under_review(const struct bgp *bgp)
{
	return store_find(bgp) && job_is_pending(&store_find(bgp)->review);
}

void policy_store_start(const struct policy_store_users *parts)
{
	users = parts;
}

void policy_store_free(struct bgp *bgp)
{
	struct policy_store *store = store_find(bgp);
	struct stored_policy *stored;

	if (!store)
		return;
	while ((stored = stored_policies_first(&store->policies)))
		stored_free(stored);
	job_cancel(&store->retry);
	job_cancel(&store->review);
	XFREE(MTYPE_STORED, ext_instance_of(bgp)->policy_store);
	retry_soon();
}

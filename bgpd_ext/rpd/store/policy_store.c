// SPDX-License-Identifier: GPL-2.0-or-later
/* The policies that a BGP instance holds, its own and its peers', and whether each acts. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/typerb.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/routes.h"
#include "bgpd_ext/match/expression.h"
#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/rpd/action/guards.h"
#include "bgpd_ext/rpd/action/peer_selector.h"
#include "bgpd_ext/rpd/action/installed.h"
#include "bgpd_ext/rpd/store/policy_store.h"
#include "bgpd_ext/rpd/store/content.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, HELD, "Held policy");
DEFINE_HOOK(held_policy_changed, (struct bgp * bgp, const struct policy_key *key, bool trial, bool for_this_router), (bgp, key, trial, for_this_router));

/* Of all policies in force, on all instances. */
#define RANGE_LIMIT 1000000

#define NO_ROOM_FOR_EXPRESSIONS "the limit of 64 MiB for compiled expressions is reached"

PREDECL_RBTREE_UNIQ(held_tree);
PREDECL_DLIST(refused_queue);

struct held {
	struct held_tree_item item;
	struct bgp *bgp;
	struct policy_key key;
	bool trial; /* then it never acts */

	struct body *body;
	time_t since;
	struct reader ext_communities; /* its own copy */
	char *from;		       /* NULL for our own */
	bool for_this_router, stale;

	/* While this version is refused, an earlier one may still act. */
	struct installed_policy *acting;
	struct body *installed_content; /* open */
	const char *refusal;
	struct refused_queue_item in_queue;
	enum policy_status logged;
};

static int held_compare(const struct held *a, const struct held *b)
{
	return numcmp((uintptr_t)a->bgp, (uintptr_t)b->bgp) ?: policy_key_order(&a->key, &b->key) ?: numcmp(a->trial, b->trial);
}

DECLARE_RBTREE_UNIQ(held_tree, struct held, item, held_compare);
DECLARE_DLIST(refused_queue, struct held, in_queue);

static struct held_tree_head policies;
static struct refused_queue_head refused = INIT_DLIST(refused);
static size_t ranges_in_force;
static struct event *retry;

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

static struct held *first_from(struct bgp *bgp, uint32_t distinguisher)
{
	struct held key = { .bgp = bgp, .key = { distinguisher, { .ipa_type = IPADDR_V4 } } };
	struct held *held = held_tree_find_gteq(&policies, &key);

	return held && held->bgp == bgp ? held : NULL;
}

static struct held *next_of_instance(struct held *held)
{
	struct held *next = held_tree_next(&policies, held);

	return next && next->bgp == held->bgp ? next : NULL;
}

static struct held *held_find(struct bgp *bgp, const struct policy_key *key, bool trial)
{
	return held_tree_find(&policies, &(struct held){ .bgp = bgp, .key = *key, .trial = trial });
}

static bool could_act(const struct held *held)
{
	return held->for_this_router && !held->body->unsupported && !held->body->too_costly;
}

static struct installed_policy *draft_of(const struct held *held)
{
	struct installed_policy *draft = installed_policy_add(held->bgp, &held->key,
							      body_open(held->body), SOURCE_DRAFT);

	if (!draft)
		body_close(held->body);
	return draft;
}

struct installed_policy *policy_store_install_trial(struct bgp *bgp, uint32_t distinguisher,
						    const struct policy_key *key)
{
	for (struct held *held = key ? held_find(bgp, key, true) : first_from(bgp, distinguisher);
	     held && held->key.distinguisher == distinguisher;
	     held = key ? NULL : next_of_instance(held))
		if (held->trial && could_act(held))
			return draft_of(held);
	return NULL;
}

void policy_store_remove_trial(struct installed_policy **draft)
{
	const struct held *held = held_find((*draft)->bgp, &(*draft)->key, true);

	installed_policy_remove(draft);
	body_close(held->body);
}

static enum policy_status trial_status(const struct held *held, const char **reason)
{
	struct installed_policy *draft = draft_of(held);
	enum policy_status status;

	if (!draft) {
		*reason = NO_ROOM_FOR_EXPRESSIONS;
		return POLICY_RESTRICTED;
	}
	status = guarded_status(draft, reason);
	policy_store_remove_trial(&draft);
	return status == POLICY_APPLIED ? POLICY_TRIAL : status;
}

static enum policy_status status_of(const struct held *held, const char **reason)
{
	*reason = held->body->unsupported ?: held->refusal;
	if (held->body->unsupported)
		return POLICY_UNSUPPORTED;
	if (!held->for_this_router)
		return POLICY_NOT_TARGETED;
	if (held->body->too_costly)
		*reason = EXPRESSION_TOO_COSTLY;
	if (*reason)
		return POLICY_RESTRICTED;
	return held->trial ? trial_status(held, reason) : guarded_status(held->acting, reason);
}

static void log_line(const struct held *held, const char *event, const char *reason)
{
	char peer[sizeof(" for peer ") + IPADDR_STRING_SIZE] = "";

	if (!key_is_any_peer(&held->key))
		snprintfrr(peer, sizeof(peer), " for peer %pIA", &held->key.peer);
	zlog(held->refusal ? LOG_WARNING : LOG_INFO, "RPD %s %u%s from %s in %s: %s%s%s%s",
	     held->trial ? "trial" : "policy", held->key.distinguisher, peer,
	     held->from ?: "the local configuration", held->bgp->name_pretty, event,
	     reason ? ", " : "", reason ?: "",
	     held->refusal && held->acting ? "; its earlier version stays in force" : "");
}

static void announce(const struct held *held)
{
	hook_call(held_policy_changed, held->bgp, &held->key, held->trial, held->for_this_router);
}

static void log_status(struct held *held, bool fresh, bool changed)
{
	const char *reason;
	enum policy_status status = status_of(held, &reason);

	if (fresh || status != held->logged || (changed && status != POLICY_APPLIED))
		log_line(held, policy_status_name(status), reason);
	else if (changed)
		log_line(held, "changed", NULL);
	held->logged = status;
}

static void retry_refused(struct event *event);

static void stop_acting(struct held *held)
{
	if (!held->acting)
		return;
	installed_policy_remove(&held->acting);
	ranges_in_force -= held->installed_content->range_count;
	body_close(held->installed_content);
	held->installed_content = NULL;
	if (refused_queue_count(&refused))
		event_add_event(bm->master, retry_refused, NULL, 0, &retry);
}

static void set_refusal(struct held *held, const char *refusal)
{
	if (refusal && !held->refusal)
		refused_queue_add_tail(&refused, held);
	else if (!refusal && held->refusal)
		refused_queue_del(&refused, held);
	held->refusal = refusal;
}

/* Puts the present version in place of the one that acts. Returns NULL, or why it cannot. */
static const char *start_acting(struct held *held)
{
	size_t freed = held->acting ? held->installed_content->range_count : 0;
	struct installed_policy *acting;

	if (ranges_in_force - freed + held->body->range_count > RANGE_LIMIT)
		return "the limit of 1000000 prefix ranges in force is reached";
	acting = installed_policy_add(held->bgp, &held->key, body_open(held->body),
				      held->from ? SOURCE_PEER : SOURCE_OWN);
	if (!acting) {
		body_close(held->body);
		return NO_ROOM_FOR_EXPRESSIONS;
	}
	stop_acting(held);
	held->acting = acting;
	held->installed_content = held->body;
	ranges_in_force += held->body->range_count;
	return NULL;
}

static void decide(struct held *held)
{
	const char *refusal = NULL;

	if (held->trial || !could_act(held))
		stop_acting(held);
	else if (held->installed_content != held->body)
		refusal = start_acting(held);
	set_refusal(held, refusal);
	if (held->acting)
		held->acting->source = held->from ? SOURCE_PEER : SOURCE_OWN;
	body_rest(held->body);
}

/* First come, first served, so that a large policy is not passed over for ever. */
static void retry_refused(struct event *event)
{
	struct held *held = refused_queue_first(&refused);

	if (!held)
		return;
	decide(held);
	if (held->refusal)
		return;
	log_status(held, false, false);
	announce(held);
	event_add_event(bm->master, retry_refused, NULL, 0, &retry);
}

static void forget_route(struct held *held)
{
	void *ext_communities = (void *)held->ext_communities.at;

	XFREE(MTYPE_HELD, ext_communities);
	XFREE(MTYPE_HELD, held->from);
	held->ext_communities = reader_of(NULL, 0);
	body_drop(&held->body);
}

static void held_free(struct held *held)
{
	if (held->refusal)
		event_add_event(bm->master, retry_refused, NULL, 0, &retry);
	set_refusal(held, NULL);
	stop_acting(held);
	forget_route(held);
	held_tree_del(&policies, held);
	XFREE(MTYPE_HELD, held);
}

/* Returns whether the policy says something else than before. */
static bool learn_route(struct held *held, const struct family_route *route)
{
	struct body *body = body_hold(route->containers);
	size_t length = route->ext_communities.left;
	bool changed = body != held->body;

	forget_route(held);
	held->body = body;
	if (changed)
		held->since = monotime(NULL);
	if (length)
		held->ext_communities = reader_of(memcpy(XMALLOC(MTYPE_HELD, length),
							 route->ext_communities.at, length),
						  length);
	if (route->from)
		held->from = XSTRDUP(MTYPE_HELD, route->from->host);
	held->for_this_router = route->for_this_router;
	held->stale = route->stale;
	return changed;
}

void policy_store_update(struct bgp *bgp, const struct policy_key *key, bool trial,
			 const struct family_route *route)
{
	struct held wanted = { .bgp = bgp, .key = *key, .trial = trial };
	struct held *held = held_tree_find(&policies, &wanted);
	bool fresh = !held, changed;

	if (!route) {
		if (held) {
			log_line(held, "withdrawn", NULL);
			held_free(held);
			announce(&wanted);
		}
		return;
	}

	if (fresh) {
		held = XMALLOC(MTYPE_HELD, sizeof(*held));
		*held = wanted;
		held_tree_add(&policies, held);
	}
	changed = learn_route(held, route);
	decide(held);
	log_status(held, fresh, changed);
	announce(held);
}

static void visit_one(const struct held *held, policy_visitor *visit, void *arg)
{
	struct policy_view view = {
		.key = &held->key,
		.policy = body_open(held->body),
		.ext_communities = held->ext_communities,
		.trial = held->trial,
		.is_stored = true,
		.containers = held->body->containers,
		.age = monotime(NULL) - held->since,
		.from = held->from,
		.stale = held->stale,
	};

	view.status = status_of(held, &view.reason);
	if (view.status == POLICY_APPLIED)
		view.reason = remark_on_neighbors(held->acting);
	visit(&view, arg);
	body_close(held->body);
}

void policy_store_visit(struct bgp *bgp, struct policy_span span, policy_visitor *visit, void *arg)
{
	selectors_forget_reach();
	for (struct held *held = first_from(bgp, span.first.distinguisher);
	     held && (span.endless || policy_key_order(&held->key, &span.end) < 0);
	     held = next_of_instance(held))
		visit_one(held, visit, arg);
}

void policy_store_visit_one(struct bgp *bgp, const struct policy_key *key, bool trial,
			    policy_visitor *visit, void *arg)
{
	const struct held *held = held_find(bgp, key, trial);

	selectors_forget_reach();
	if (held)
		visit_one(held, visit, arg);
}

void held_policies_announce(struct bgp *bgp)
{
	for (struct held *held = first_from(bgp, 0); held; held = next_of_instance(held))
		announce(held);
}

void policy_store_installed(struct bgp *bgp, uint32_t distinguisher, const struct policy_key *key,
			    const struct installed_policy ***acting)
{
	for (struct held *held = key ? held_find(bgp, key, false) : first_from(bgp, distinguisher);
	     held && held->key.distinguisher == distinguisher;
	     held = key ? NULL : next_of_instance(held))
		if (held->acting)
			darr_push(*acting, held->acting);
}

void policy_store_guards_changed(struct bgp *bgp)
{
	for (struct held *held = first_from(bgp, 0); held; held = next_of_instance(held)) {
		if (held->acting) {
			installed_policy_review(held->acting);
			log_status(held, false, false);
		}
		announce(held);
	}
}

void policy_store_free(const struct bgp *bgp)
{
	struct held *held;

	frr_each_safe (held_tree, &policies, held)
		if (!bgp || held->bgp == bgp)
			held_free(held);
	if (!refused_queue_count(&refused))
		event_cancel(&retry);
}

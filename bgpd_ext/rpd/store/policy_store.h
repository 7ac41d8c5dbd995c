// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The policy store: the policies and trials of a BGP instance, and whether each acts here.
 *
 * The family engine selects one path for each NLRI, among this router's own and its neighbors'.
 * The store keeps the content of that path, and installs the policy (action/installed.h) unless:
 *
 * - it is a trial;
 * - its metadata says that it has expired. Its path stays selected, so no older copy returns;
 * - its Node Targets name only other routers;
 * - it names a VRF that it cannot act in (action/vrf.h);
 * - it has a part that the module does not know, or an expression that is too costly;
 * - it has an expression that can match no path. An earlier version stays installed;
 * - it would pass a limit that all instances share, on ranges or on compiled expressions. The
 *   policy is then "refused", and waits in a queue for room. An earlier version stays installed.
 *
 * Guards do not keep a policy from being installed. They are asked for each route, and a status is
 * worked out whenever it is shown, so a change of a guard acts at once. A job then reviews the
 * store, to announce the routes again and to log and report each new status.
 *
 * Metadata is kept beside the content, so a copy that differs only in that is the same version, and
 * no route is announced again for it. Each change also goes into the log and the history.
 *
 * Invariants:
 * - The store has an entry for a key exactly while the engine has a usable path for it.
 * - Installed content is open, and its ranges are counted against the limit.
 * - An entry is in the queue exactly while it has a refusal.
 * - A neighbor's policy is in the queue of expiries while a version that may act has a time to end.
 *   This router's own is not: its source withdraws it, or puts another in its place, in one step.
 * - The observer hears of every change that can alter an entry's status.
 */
#ifndef EXT_RPD_STORE_POLICY_STORE_H
#define EXT_RPD_STORE_POLICY_STORE_H

#include "bgpd_ext/rpd/action/status.h"
#include "bgpd_ext/wire/policy.h"

struct installed_policy;
struct bgp;
struct family_route;

/* A policy as commands and reports see it. The view lasts until the visitor returns. */
struct policy_view {
	const struct policy_key *key;
	const struct policy *policy;
	struct reader ext_communities;
	bool trial;
	bool is_stored; /* only a stored policy has containers and an age */
	struct reader containers;
	uint64_t age;		 /* of this version on this router, in seconds */
	const char *description; /* NULL if there is none; a neighbor's is escaped */
	uint64_t expires;	 /* 0 for never */
	uint64_t edited;	 /* these two are 0 without metadata */
	struct in_addr originator;
	struct in_addr sender; /* the originator, or else any ORIGINATOR_ID */
	const char *from;      /* the neighbor's name; NULL for a local policy */
	bool stale;
	uint64_t limit_hits;
	enum policy_status status;
	const char *reason; /* NULL, or a phrase that adds to the status */
	const char *const
		*refused; /* of a configured policy: a darr of the lines that hold its edit back */
	bool awaits_edit, is_held_back; /* likewise */
};

typedef void policy_visitor(const struct policy_view *view, void *arg);

/* The keys from first up to, but not including, end. */
struct policy_span {
	struct policy_key first, end;
	bool endless;
};

#define ALL_POLICIES ((struct policy_span){ .first.peer.ipa_type = IPADDR_V4, .endless = true })
/* The empty span before all keys, with which a job starts. */
#define NO_POLICIES ((struct policy_span){ .end.peer.ipa_type = IPADDR_V4 })

/* The keys that have this distinguisher. */
static inline struct policy_span policy_span_of(uint32_t distinguisher)
{
	return (struct policy_span){ .first = { distinguisher, { .ipa_type = IPADDR_V4 } },
				     .end = { distinguisher + 1, { .ipa_type = IPADDR_V4 } },
				     .endless = distinguisher == UINT32_MAX };
}

/*
 * Moves a span on to the keys that follow it, as many as are one piece of a job's work. Returns
 * false if the span has reached the end of the limit.
 */
bool policy_store_next_span(struct bgp *bgp, struct policy_span *span,
			    const struct policy_span *limit);

/* Visits the stored policies and trials of the span, in the order in which policies act. */
void policy_store_visit(struct bgp *bgp, struct policy_span span, policy_visitor *visit, void *arg);
void policy_store_visit_one(struct bgp *bgp, const struct policy_key *key, bool trial,
			    policy_visitor *visit, void *arg);

const char *policy_status_name(enum policy_status status);

/* Call when the selected path of a policy or a trial changes. A NULL route is a withdrawal. */
void policy_store_update(struct bgp *bgp, const struct policy_key *key, bool trial,
			 const struct family_route *route);

/* Call after an edit of an own policy, which may have left its route as it was. */
void policy_store_own_edited(struct bgp *bgp, const struct policy_key *key, bool trial);

/*
 * Installs a trial as a draft, which the caller removes within the same event. With a NULL key,
 * the first trial with the distinguisher is taken. Returns NULL if no such trial could act here.
 */
struct installed_policy *policy_store_install_trial(struct bgp *bgp, uint32_t distinguisher,
						    const struct policy_key *key);
void policy_store_remove_trial(struct installed_policy **draft);

/* Appends to a darr the installed policies with this distinguisher and, if given, this key. */
void policy_store_installed(struct bgp *bgp, uint32_t distinguisher, const struct policy_key *key,
			    const struct installed_policy ***installed);

/* Both start a review. After a change of a guard, the review also announces the routes again. */
void policy_store_guards_changed(struct bgp *bgp);
void policy_store_notify_all(struct bgp *bgp);
bool policy_store_is_under_review(const struct bgp *bgp);

/* What the store needs from the parts above it. */
struct policy_store_users {
	/* The observer of policies and guards. for_this_router is false after a withdrawal. */
	void (*changed)(struct bgp *bgp, const struct policy_key *key, bool trial,
			bool for_this_router);
	/* Sets "from" to a static string, and the description and expiry, of an own policy. */
	void (*annotate_own)(struct bgp *bgp, struct policy_view *view);
	/* Logs a change. The view's "from" is set. */
	void (*log)(const struct bgp *bgp, const struct policy_view *view, int priority,
		    const char *event);
};

void policy_store_start(const struct policy_store_users *parts);

/* Uninstalls the default instance's policies that act in this instance. */
void policy_store_vrf_deleted(const struct bgp *vrf);
void policy_store_free(struct bgp *bgp);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* The policies that a BGP instance holds, its own and its peers', and whether each acts. */
#ifndef EXT_RPD_STORE_POLICY_STORE_H
#define EXT_RPD_STORE_POLICY_STORE_H

#include "lib/hook.h"

#include "bgpd_ext/rpd/action/status.h"
#include "bgpd_ext/wire/policy.h"

struct installed_policy;
struct bgp;
struct family_route;

/* A view that lasts until the callback returns. */
struct policy_view {
	const struct policy_key *key;
	const struct policy *policy;
	struct reader ext_communities;
	bool trial;
	bool is_stored; /* only then are the next two known */
	struct reader containers;
	uint64_t age;		 /* of this version on this router, in seconds */
	const char *description; /* NULL if there is none; only our own have these two */
	uint64_t expires;	 /* 0 for never */
	const char *from;	 /* the neighbor's name; NULL for our own */
	bool stale;
	enum policy_status status;
	const char *reason; /* NULL, or a phrase that adds to the status */
	const char *const
		*refused; /* of a configured policy: a darr of the lines that hold its edit back */
};

typedef void policy_visitor(const struct policy_view *view, void *arg);

/* The keys from first up to, but not including, end. */
struct policy_span {
	struct policy_key first, end;
	bool endless;
};

#define ALL_POLICIES ((struct policy_span){ .first.peer.ipa_type = IPADDR_V4, .endless = true })

/* The keys that have this distinguisher. */
static inline struct policy_span policy_span_of(uint32_t distinguisher)
{
	return (struct policy_span){ .first = { distinguisher, { .ipa_type = IPADDR_V4 } },
				     .end = { distinguisher + 1, { .ipa_type = IPADDR_V4 } },
				     .endless = distinguisher == UINT32_MAX };
}

/* Visits the stored policies and trials of the span, in the order in which policies act. */
void policy_store_visit(struct bgp *bgp, struct policy_span span, policy_visitor *visit, void *arg);
void policy_store_visit_one(struct bgp *bgp, const struct policy_key *key, bool trial,
			    policy_visitor *visit, void *arg);

const char *policy_status_name(enum policy_status status);

/* The route that stands for a policy or a trial changed, or with NULL went. */
void policy_store_update(struct bgp *bgp, const struct policy_key *key, bool trial,
			 const struct family_route *route);

/* It, or a guard, has changed. One that has gone is not for this router. */
DECLARE_HOOK(held_policy_changed, (struct bgp * bgp, const struct policy_key *key, bool trial, bool for_this_router), (bgp, key, trial, for_this_router));

/* Calls that hook for each. */
void held_policies_announce(struct bgp *bgp);

/*
 * Files a trial as a draft, which must end within the event. Without a key, it is the first with
 * the distinguisher. NULL if there is none that could act here.
 */
struct installed_policy *policy_store_install_trial(struct bgp *bgp, uint32_t distinguisher,
						    const struct policy_key *key);
void policy_store_remove_trial(struct installed_policy **draft);

/* Appends to a darr those in force with this distinguisher and, unless it is NULL, this key. */
void policy_store_installed(struct bgp *bgp, uint32_t distinguisher, const struct policy_key *key,
			    const struct installed_policy ***acting);

/* Has the routes looked at again that the change concerns. */
void policy_store_guards_changed(struct bgp *bgp);

/* Of an instance that is going, or with NULL of all. */
void policy_store_free(const struct bgp *bgp);

#endif

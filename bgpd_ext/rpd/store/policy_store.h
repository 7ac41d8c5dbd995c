// SPDX-License-Identifier: GPL-2.0-or-later
/* The policies that a BGP instance holds, its own and its peers', and whether each acts. */
#ifndef EXT_RPD_STORE_POLICY_STORE_H
#define EXT_RPD_STORE_POLICY_STORE_H

#include "lib/hook.h"

#include "bgpd_ext/rpd/action/status.h"
#include "bgpd_ext/wire/policy.h"

struct acting_policy;
struct bgp;
struct family_route;

/* A view that lasts until the callback returns. */
struct policy_view {
	const struct policy_key *key;
	const struct policy *policy;
	struct reader ext_communities;
	bool trial;
	bool is_held; /* only then are the next two known */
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

/* In the order in which they act. */
void held_policies_visit(struct bgp *bgp, policy_visitor *visit, void *arg);
void held_policy_visit(struct bgp *bgp, const struct policy_key *key, bool trial,
		       policy_visitor *visit, void *arg);

const char *policy_status_name(enum policy_status status);

/* The route that stands for a policy or a trial changed, or with NULL went. */
void held_policy_change(struct bgp *bgp, const struct policy_key *key, bool trial,
			const struct family_route *route);

/* It, or a guard, has changed. One that has gone is not for this router. */
DECLARE_HOOK(held_policy_changed, (struct bgp * bgp, const struct policy_key *key, bool trial, bool for_this_router), (bgp, key, trial, for_this_router));

/* Calls that hook for each. */
void held_policies_announce(struct bgp *bgp);

/*
 * Files a trial as a draft, which must end within the event. Without a key, it is the first with
 * the distinguisher. NULL if there is none that could act here.
 */
struct acting_policy *held_trial_begin(struct bgp *bgp, uint32_t distinguisher,
				       const struct policy_key *key);
void held_trial_end(struct acting_policy **draft);

/* Appends to a darr those in force with this distinguisher and, unless it is NULL, this key. */
void held_policies_acting(struct bgp *bgp, uint32_t distinguisher, const struct policy_key *key,
			  const struct acting_policy ***acting);

/* Has the routes looked at again that the change concerns. */
void held_policies_guards_changed(struct bgp *bgp);

/* Of an instance that is going, or with NULL of all. */
void held_policies_forget(const struct bgp *bgp);

#endif

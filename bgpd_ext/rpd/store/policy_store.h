// SPDX-License-Identifier: GPL-2.0-or-later
/* The policies that a BGP instance holds, its own and its peers', and whether each acts. */
#ifndef EXT_RPD_STORE_POLICY_STORE_H
#define EXT_RPD_STORE_POLICY_STORE_H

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
	const char *from; /* the neighbor's name; NULL for our own */
	bool stale;
	enum policy_status status;
	const char *reason; /* NULL, or a phrase that adds to the status */
	const char *const
		*refused; /* of a configured policy: a darr of the lines that hold its edit back */
};

typedef void policy_visitor(const struct policy_view *view, void *arg);

/* In the order in which they act. */
void held_policies_visit(struct bgp *bgp, policy_visitor *visit, void *arg);

const char *policy_status_name(enum policy_status status);

/* The route that stands for a policy changed, or with NULL went. */
void held_policy_change(struct bgp *bgp, const struct policy_key *key,
			const struct family_route *route);

/* Appends those in force with this distinguisher to a darr. */
void held_policies_acting(struct bgp *bgp, uint32_t distinguisher,
			  const struct acting_policy ***acting);

/* Has the routes looked at again that the change concerns. */
void held_policies_guards_changed(struct bgp *bgp);

/* Of an instance that is going, or with NULL of all. */
void held_policies_forget(const struct bgp *bgp);

#endif

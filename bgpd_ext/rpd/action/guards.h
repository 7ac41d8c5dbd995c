// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The operator's guards against a wrong or rogue controller, as they are in force on an instance.
 *
 * Guards do not keep a policy from being installed. They are asked for each route, and whenever a
 * status is shown. An edit changes them all at once (rpd/source/pending_guards.h).
 *
 * Invariant: a guard has a copy of its list (guard_list.h) exactly while it names one.
 */
#ifndef EXT_RPD_ACTION_GUARDS_H
#define EXT_RPD_ACTION_GUARDS_H

#include "bgpd_ext/rpd/action/guard_list.h"
#include "bgpd_ext/rpd/action/status.h"

struct installed_policy;
struct bgp;
struct peer;

/* What these return, and the phrases below, last until the guards are replaced. */
const struct guard_set *guards_in_force(const struct bgp *bgp);
const struct guard_list *guards_list(const struct bgp *bgp, enum guard_list_kind kind);

/*
 * Copies the set, and takes the lists over. Where a list is NULL, a guard keeps the one that it
 * has. Returns whether anything has changed.
 */
bool guards_replace(struct bgp *bgp, const struct guard_set *set, struct guard_list **lists);
void guards_free(struct bgp *bgp);

/* Each returns NULL, or a phrase for the guard that is in the way. */
const char *guard_on_route(const struct bgp *bgp, const struct prefix *prefix,
			   enum policy_direction direction);
/* Without a peer, the answer is for a neighbor that has no local-as. */
const char *guard_on_policy(const struct installed_policy *policy, const struct peer *to);
/* The part of that answer which installed_policy_barred() remembers. The phrase is static. */
const char *guards_lacking_permission(const struct installed_policy *policy);

/* Whether any guard is set that restricts, as opposed to one that allows. */
bool guards_restrict(const struct bgp *bgp);

/* Applied, suspended or restricted. The reason may be left NULL. */
enum policy_status guards_status(const struct installed_policy *policy, const char **reason);

/* NULL, or why an applied policy does less than it may seem to. See selector_reach(). */
const char *guards_remark(const struct installed_policy *policy);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* The operator's guards against a wrong or rogue controller. They are asked for each route. */
#ifndef EXT_RPD_ACTION_GUARDS_H
#define EXT_RPD_ACTION_GUARDS_H

#include "bgpd_ext/rpd/action/status.h"

struct installed_policy;
struct bgp;
struct peer;
struct prefix;

/* Each returns NULL, or a static phrase for the guard that is in the way. */
const char *guard_on_route(const struct bgp *bgp, const struct prefix *prefix);
/* Without a peer, the answer is for one that has no local-as. */
const char *guard_on_policy(const struct installed_policy *policy, const struct peer *to);

bool instance_has_guards(const struct bgp *bgp);

/* Applied, suspended or restricted; the reason may be left NULL. */
enum policy_status guarded_status(const struct installed_policy *policy, const char **reason);

/* For one that is applied: NULL, or why it does less than it may seem to. See selector_reach(). */
const char *remark_on_neighbors(const struct installed_policy *policy);

#endif

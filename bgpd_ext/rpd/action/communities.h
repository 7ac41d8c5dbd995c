// SPDX-License-Identifier: GPL-2.0-or-later
/* The communities that policies add to routes. */
#ifndef EXT_RPD_ACTION_COMMUNITIES_H
#define EXT_RPD_ACTION_COMMUNITIES_H

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"

#include "bgpd_ext/rpd/action/policy_run.h"

/* The attr must not be interned. Both return whether the route lacked one of the communities. */
bool add_communities(struct attr *attr, const struct community_set *set);
bool add_large_communities(struct attr *attr, const struct community_set *set);

/* Notes the result of one of those. Returns that result. */
bool note_addition(const struct policy_run *run, const char *kind, bool added);

/* NULL, or a static phrase for why the instance's "allow" lists keep the policy from acting. */
const char *communities_refusal(const struct bgp *bgp, const struct policy *policy);

#endif

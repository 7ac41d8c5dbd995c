// SPDX-License-Identifier: GPL-2.0-or-later
/* The RPD stage of the export pipeline. */
#ifndef EXT_RPD_ACTION_APPLY_H
#define EXT_RPD_ACTION_APPLY_H

#include "bgpd_ext/export/pipeline.h"

struct installed_policy;

/* Picks the policies that a preview lets act. */
struct policy_filter {
	bool (*admits)(const struct installed_policy *policy, const void *arg);
	const void *arg;
	bool unguarded; /* ignore the instance's guards */
};

/* Changes the route's attr, and returns false if a policy denies it. The filter may be NULL. */
bool policies_apply(struct export *export, const struct policy_filter *filter);

/* Whether a policy that selects the peer has a range that holds the prefix. */
bool policies_concern(struct peer *peer, const struct prefix *prefix);

void policies_apply_stop(void);

#endif

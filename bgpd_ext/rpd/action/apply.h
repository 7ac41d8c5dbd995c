// SPDX-License-Identifier: GPL-2.0-or-later
/* The RPD stage of the export pipeline. */
#ifndef EXT_RPD_ACTION_APPLY_H
#define EXT_RPD_ACTION_APPLY_H

#include "bgpd_ext/export/pipeline.h"
#include "bgpd_ext/rpd/action/policy_run.h"

/* Changes the route's attr, and returns false if a policy denies it. The filter may be NULL. */
bool policies_apply(struct export *export, const struct policy_filter *filter);

/* Whether a policy that selects the peer has a range that holds the prefix. */
bool policies_concern(struct peer *peer, const struct prefix *prefix);

#endif

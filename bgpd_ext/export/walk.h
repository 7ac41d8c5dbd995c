// SPDX-License-Identifier: GPL-2.0-or-later
/* Walks that look at a range of unicast prefixes again, yield to the event loop, and send only what
 * differs. */
#ifndef EXT_EXPORT_WALK_H
#define EXT_EXPORT_WALK_H

#include "lib/hook.h"

#include "bgpd_ext/wire/policy.h"

struct bgp;
struct peer;
struct update_subgroup;

/* Subgroups come and go while a walk waits, so it asks anew each time. All zero is everyone. */
struct audience {
	bool (*includes)(const struct update_subgroup *subgroup, uint64_t token);
	uint64_t token;
};

/* Queues a walk, unless the same one waits already. Walks run in order. */
void walk_range(struct bgp *bgp, const struct prefix_range *range, struct audience audience);

bool walks_pending(void);
DECLARE_HOOK(walks_done, (), ());

/* Whether a change is known whose walks are yet to be queued. Subscribers answer nonzero. */
bool walks_expected(void);
DECLARE_HOOK(walks_coming, (), ());

/* Those of one instance, or with NULL all. */
void walks_cancel(const struct bgp *bgp);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* Walks that look at routes again, yield to the event loop, and send only what differs. */
#ifndef EXT_EXPORT_WALK_H
#define EXT_EXPORT_WALK_H

#include "lib/hook.h"

#include "bgpd_ext/settings/scope.h"
#include "bgpd_ext/wire/policy.h"

struct bgp;
struct bgp_dest;
struct peer;
struct update_subgroup;

/* Subgroups come and go while a walk waits, so it asks anew each time. All zero is everyone. */
struct audience {
	bool (*includes)(const struct update_subgroup *subgroup, uint64_t token);
	uint64_t token;
};

/* Each queues a walk, unless the same one waits already. Walks run in order. */
void walk_range(struct bgp *bgp, const struct prefix_range *range, struct audience audience);
void walk_table(struct bgp *bgp, afi_t afi, safi_t safi, struct audience audience);
void walk_membership(struct peer *peer, afi_t afi, safi_t safi, enum family_id family,
		     struct reader nlri);
void walk_into_index(struct bgp *bgp, afi_t afi, safi_t safi);

bool walks_pending(void);
DECLARE_HOOK(walks_done, (), ());

/* Asks for subgroups_settle() once no walk is left. */
void walks_settle_later(struct bgp *bgp, afi_t afi, safi_t safi);

/* Those of one instance, or with NULL all. */
void walks_cancel(const struct bgp *bgp);

#endif

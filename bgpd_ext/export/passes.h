// SPDX-License-Identifier: GPL-2.0-or-later
/* Takes one subgroup through its table, or through the routes of a membership, in slices. */
#ifndef EXT_EXPORT_PASSES_H
#define EXT_EXPORT_PASSES_H

#include "bgpd_ext/export/ledger.h"
#include "bgpd_ext/settings/scope.h"

/* Each sends only what differs. */
void owe_table(struct update_subgroup *subgroup);
void owe_membership(struct update_subgroup *subgroup, enum family_id family, struct reader nlri);

/*
 * After a walk: a subgroup that has reached its maximum-prefix-out is to hold the first routes of
 * the table, as after one of bgpd's own walks.
 */
void owe_recount_if_limited(struct update_subgroup *subgroup);

bool passes_pending(const struct ledger *ledger);
void passes_inherit(struct ledger *heir, const struct ledger *origin);
void passes_cancel(struct ledger *ledger);

/* Those of one instance, or with NULL all. */
void passes_cancel_all(const struct bgp *bgp);

/* Operations of struct bgp_announce_ops. */
bool passes_announce_table(struct update_subgroup *subgroup);
bool passes_announce_conditional(struct update_subgroup *subgroup);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The copies of one policy that this router holds: its own, and those of other controllers.
 *
 * The store has only the copy that path selection chose here. A controller also needs to know which
 * reports are about its own copy, and whether the other routers prefer another.
 */
#ifndef EXT_RPD_REPORTS_COPIES_H
#define EXT_RPD_REPORTS_COPIES_H

#include "bgpd_ext/family/table.h"
#include "bgpd_ext/rpd/store/policy_store.h"

/* What reports are compared with: this router's own copy or, without one, the stored copy. */
struct reference_copy {
	struct reader ext_communities;
	/* A darr. An earlier release hashes the metadata too, so each equal copy adds its hash. */
	uint64_t *versions;
};

/* The view is of a stored policy or trial. The bytes last until the event ends. */
struct reference_copy reference_copy_of(const struct bgp *bgp, const struct policy_view *view);
bool reference_copy_has_version(const struct reference_copy *copy, uint64_t version);
void reference_copy_clear(struct reference_copy *copy);

/* The live copy that other routers prefer to this router's own, or NULL. */
const struct ext_path *copy_preferred_to(const struct ext_path *own);

/* Whether two copies act alike and end together, whoever sent them. */
bool copies_agree(const struct ext_path *a, const struct ext_path *b);

#endif

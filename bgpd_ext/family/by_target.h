// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the routes of a constrained family that a membership concerns. */
#ifndef EXT_FAMILY_BY_TARGET_H
#define EXT_FAMILY_BY_TARGET_H

#include "bgpd_ext/family/table.h"

/* Files the path under its present attributes; under nothing if it has none. */
void by_target_refile(struct ext_table *table, struct ext_path *path);

/*
 * Appends to a darr the entries that the membership may concern, some of them more than once.
 * False if they are more than the limit, or the membership is too wide to be worth a search.
 */
bool by_target_find(struct ext_table *table, enum family_id family, struct reader nlri,
		    size_t limit, struct ext_dest ***dests);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* Which of the paths of a membership count toward their neighbors' filters. */
#ifndef EXT_FAMILY_COUNTING_H
#define EXT_FAMILY_COUNTING_H

#include "bgpd_ext/family/table.h"

/* The path has just taken its place in its entry. Tells the family what has entered and left. */
void counting_follow(struct ext_table *table, struct ext_path *path);

/* "external-paths"; zero is no limit. */
void counting_set_limit(struct bgp *bgp, enum family_id family, unsigned int limit);

#endif

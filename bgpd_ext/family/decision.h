// SPDX-License-Identifier: GPL-2.0-or-later
/* Chooses among the paths of one NLRI (RFC 4271 §9.1.2). */
#ifndef EXT_FAMILY_DECISION_H
#define EXT_FAMILY_DECISION_H

#include <limits.h>

#include "bgpd_ext/family/table.h"

/* Works out, from a usable path's attributes, the members of the path that selection compares. */
void decision_prepare(const struct ext_table *table, struct ext_path *path);

/* Orders two usable paths by every step but MED, which gives no total order. Negative prefers a. */
int decision_compare(const struct ext_table *table, const struct ext_path *a,
		     const struct ext_path *b);

/* Inserts a path that is in no list among the paths of its dest. */
void decision_insert(const struct ext_table *table, struct ext_path *path);

/* How well a usable path suits a purpose: 0 is best. */
typedef unsigned int path_ranker(const struct ext_path *path, const void *arg);
#define RANK_NEVER UINT_MAX

/* The best path of those with the lowest rank, or NULL. */
const struct ext_path *decide(const struct ext_table *table, const struct ext_dest *dest,
			      path_ranker *rank, const void *arg);

#endif

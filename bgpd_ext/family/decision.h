// SPDX-License-Identifier: GPL-2.0-or-later
/* Chooses among the paths of one NLRI (RFC 4271 §9.1.2). */
#ifndef EXT_FAMILY_DECISION_H
#define EXT_FAMILY_DECISION_H

#include <limits.h>

#include "bgpd_ext/family/table.h"

/* Puts a path that is in no list in its place among those of its entry. */
void decision_insert(const struct ext_table *table, struct ext_path *path);

/* How well a usable path suits a purpose: 0 is best. */
typedef unsigned int path_ranker(const struct ext_path *path, const void *arg);
#define RANK_NEVER UINT_MAX

/* The best path of those with the lowest rank, or NULL. */
const struct ext_path *decide(const struct ext_table *table, const struct ext_dest *dest,
			      path_ranker *rank, const void *arg);

/*
 * The same, for a ranker that tells paths with like attributes and like sources apart only where
 * one is from a certain neighbor. Of a run of such paths it asks about two.
 */
const struct ext_path *decide_among_unlike(const struct ext_table *table, struct ext_dest *dest,
					   path_ranker *rank, const void *arg);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds the prefix ranges that hold a prefix, among many, without looking at the others.
 *
 * The index holds pairs of a range and an owner. A hash finds the ranges that start at a prefix.
 * For each length of a route, a bit set says at which shorter lengths some range for that length
 * starts. So a lookup is one probe for each such length, however many ranges there are.
 */
#ifndef EXT_MATCH_PREFIX_INDEX_H
#define EXT_MATCH_PREFIX_INDEX_H

#include "bgpd_ext/wire/policy.h"

struct prefix_index;

struct prefix_index *prefix_index_new(void);
void prefix_index_free(struct prefix_index **index);

/*
 * The range is copied; the owner is the caller's. Both take logarithmic time. A pair that is added
 * twice is visited once, and stays until it is removed twice.
 */
void prefix_index_add(struct prefix_index *index, const struct prefix_range *range, void *owner);
void prefix_index_remove(struct prefix_index *index, const struct prefix_range *range, void *owner);

/* The number of distinct pairs. */
size_t prefix_index_count(const struct prefix_index *index);

/*
 * Calls the visitor once for each pair whose range holds the prefix, in no set order: an owner
 * with overlapping ranges comes up more than once. The visitor must not change the index.
 */
typedef void prefix_visitor(void *owner, void *arg);
void prefix_index_visit(const struct prefix_index *index, const struct prefix *prefix,
			prefix_visitor *visit, void *arg);

#endif

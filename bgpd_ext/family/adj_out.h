// SPDX-License-Identifier: GPL-2.0-or-later
/* An Adj-RIB-Out: the attributes that a neighbor was last sent for each dest. */
#ifndef EXT_FAMILY_ADJ_OUT_H
#define EXT_FAMILY_ADJ_OUT_H

#include "bgpd_ext/family/table.h"

PREDECL_HASH(pages);

struct page;

/* All zero while empty. An Adj-RIB-Out locks each dest for which it has a route. */
struct adj_out {
	struct pages_head pages;
	struct page *latest;
	size_t count;
};

/* Returns NULL if the neighbor has no route for the dest. outdated may be NULL. */
const struct ext_attr *adj_out_get(struct adj_out *adj, const struct ext_dest *dest,
				   bool *outdated);

/* Takes a reference of its own. NULL removes the route, which may free the dest. */
void adj_out_set(struct adj_out *adj, struct ext_table *table, struct ext_dest *dest,
		 struct ext_attr *attributes);

/* Marks every route outdated, until it is set again. */
void adj_out_outdate(struct adj_out *adj);

/* Empties the Adj-RIB-Out at once, and leaves the freeing of its routes to a job. */
void adj_out_clear(struct adj_out *adj, struct ext_table *table);

#endif

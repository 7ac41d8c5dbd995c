// SPDX-License-Identifier: GPL-2.0-or-later
/* What a neighbor has been sent in one of our families: the attributes for each entry. */
#ifndef EXT_FAMILY_ADJ_OUT_H
#define EXT_FAMILY_ADJ_OUT_H

#include "bgpd_ext/family/table.h"

PREDECL_HASH(pages);

struct page;

/* All zero while it is empty. It has a hold on each of its entries. */
struct adj_out {
	struct pages_head pages;
	struct page *latest;
	size_t count;
};

/* NULL if the neighbor has no route for it. The flag may be NULL. */
const struct ext_attr *adj_out_get(struct adj_out *adj, const struct ext_dest *dest,
				   bool *outdated);

/* Takes a reference of its own. With NULL the entry goes, and may be freed. */
void adj_out_set(struct adj_out *adj, struct ext_table *table, struct ext_dest *dest,
		 struct ext_attr *attributes);

/* Each route is outdated until it is set again. */
void adj_out_outdate(struct adj_out *adj);
void adj_out_clear(struct adj_out *adj, struct ext_table *table);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An Adj-RIB-Out in pages of entries with neighboring slots. Every client of a reflector is sent
 * every membership, and all with the same attributes, so there a route costs little more than a
 * bit.
 */
#include <zebra.h>

#include "bgpd_ext/family/adj_out.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, ADVERTS, "Family advertised routes");

#define PAGE_SLOTS 64

struct page {
	struct pages_item item;
	uint32_t number;
	uint64_t held, outdated;
	/* One reference for all its routes or, once they have differed, one for each. */
	struct ext_attr *common, **each;
};

static int page_compare(const struct page *a, const struct page *b)
{
	return a->number != b->number;
}

static uint32_t page_hash(const struct page *page)
{
	return page->number * 2654435761U; /* Knuth's, since the table uses the high bits */
}

DECLARE_HASH(pages, struct page, item, page_compare, page_hash);

static struct page *page_find(struct adj_out *adj, const struct ext_dest *dest)
{
	uint32_t number = dest->slot / PAGE_SLOTS;

	if (!adj->latest || adj->latest->number != number)
		adj->latest = pages_find(&adj->pages, &(struct page){ .number = number });
	return adj->latest;
}

static uint64_t bit_of(const struct ext_dest *dest)
{
	return UINT64_C(1) << dest->slot % PAGE_SLOTS;
}

const struct ext_attr *adj_out_get(struct adj_out *adj, const struct ext_dest *dest, bool *outdated)
{
	const struct page *page = page_find(adj, dest);

	if (outdated)
		*outdated = page && (page->outdated & bit_of(dest));
	if (!page || !(page->held & bit_of(dest)))
		return NULL;
	return page->each ? page->each[dest->slot % PAGE_SLOTS] : page->common;
}

static void spread(struct page *page)
{
	page->each = XCALLOC(MTYPE_ADVERTS, PAGE_SLOTS * sizeof(struct ext_attr *));
	for (uint64_t rest = page->held; rest; rest &= rest - 1)
		page->each[__builtin_ctzll(rest)] = ext_attr_ref(page->common);
	ext_attr_unintern(&page->common);
}

static void page_delete(struct adj_out *adj, struct page *page)
{
	pages_del(&adj->pages, page);
	ext_attr_unintern(&page->common);
	XFREE(MTYPE_ADVERTS, page->each);
	XFREE(MTYPE_ADVERTS, page);
	adj->latest = NULL;
}

static void remove_route(struct adj_out *adj, struct page *page, const struct ext_dest *dest)
{
	adj->count--;
	page->held &= ~bit_of(dest);
	page->outdated &= ~bit_of(dest);
	if (page->each)
		ext_attr_unintern(&page->each[dest->slot % PAGE_SLOTS]);
	if (!page->held)
		page_delete(adj, page);
}

static void add_route(struct adj_out *adj, const struct ext_dest *dest, struct ext_attr *attributes)
{
	struct page *page = page_find(adj, dest);

	if (!page) {
		page = adj->latest = XCALLOC(MTYPE_ADVERTS, sizeof(*page));
		page->number = dest->slot / PAGE_SLOTS;
		page->common = ext_attr_ref(attributes);
		pages_add(&adj->pages, page);
	}
	if (page->common && page->common != attributes)
		spread(page);
	if (page->each)
		page->each[dest->slot % PAGE_SLOTS] = ext_attr_ref(attributes);
	page->held |= bit_of(dest);
	adj->count++;
}

void adj_out_set(struct adj_out *adj, struct ext_table *table, struct ext_dest *dest,
		 struct ext_attr *attributes)
{
	struct page *page = page_find(adj, dest);
	bool was_held = page && (page->held & bit_of(dest));

	if (was_held)
		remove_route(adj, page, dest);
	if (attributes) {
		add_route(adj, dest, attributes);
		dest->locks += !was_held;
	} else if (was_held) {
		ext_dest_unlock(table, dest);
	}
}

void adj_out_outdate(struct adj_out *adj)
{
	struct page *page;

	frr_each (pages, &adj->pages, page)
		page->outdated = page->held;
}

void adj_out_clear(struct adj_out *adj, struct ext_table *table)
{
	struct page *page;

	frr_each_safe (pages, &adj->pages, page) {
		for (uint64_t rest = page->held; rest; rest &= rest - 1) {
			int place = __builtin_ctzll(rest);

			if (page->each)
				ext_attr_unintern(&page->each[place]);
			ext_dest_unlock(table, table->slots[page->number * PAGE_SLOTS + place]);
		}
		page_delete(adj, page);
	}
	adj->count = 0;
}

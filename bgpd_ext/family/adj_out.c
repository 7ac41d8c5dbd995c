// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Stores an Adj-RIB-Out in pages of 64 dests with consecutive slots. A reflector often sends each
 * client every route with the same attributes, and such a route then costs little more than a bit.
 */
#include <zebra.h>

#include "bgpd_ext/family/adj_out.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, ADVERTS, "Family advertised routes");

#define PAGE_SLOTS 64

struct page {
	struct pages_item item;
	uint32_t number;
	uint64_t present, outdated;
	/* The routes share one reference until two of them differ, and then have one each. */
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
	if (!page || !(page->present & bit_of(dest)))
		return NULL;
	return page->each ? page->each[dest->slot % PAGE_SLOTS] : page->common;
}

static void spread(struct page *page)
{
	page->each = XCALLOC(MTYPE_ADVERTS, PAGE_SLOTS * sizeof(struct ext_attr *));
	for (uint64_t rest = page->present; rest; rest &= rest - 1)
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
	page->present &= ~bit_of(dest);
	page->outdated &= ~bit_of(dest);
	if (page->each)
		ext_attr_unintern(&page->each[dest->slot % PAGE_SLOTS]);
	if (!page->present)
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
	page->present |= bit_of(dest);
	adj->count++;
}

void adj_out_set(struct adj_out *adj, struct ext_table *table, struct ext_dest *dest,
		 struct ext_attr *attributes)
{
	struct page *page = page_find(adj, dest);
	bool was_present = page && (page->present & bit_of(dest));

	if (was_present)
		remove_route(adj, page, dest);
	if (attributes) {
		add_route(adj, dest, attributes);
		dest->locks += !was_present;
	} else if (was_present) {
		ext_dest_unlock(table, dest);
	}
}

void adj_out_outdate(struct adj_out *adj)
{
	struct page *page;

	frr_each (pages, &adj->pages, page)
		page->outdated = page->present;
}

struct discarded_adj_out {
	struct job job;
	struct ext_table *table;
	struct adj_out adj;
	struct page *next;
};

static void free_next_page(struct discarded_adj_out *discarded)
{
	struct ext_table *table = discarded->table;
	struct page *page = discarded->next;

	discarded->next = pages_next(&discarded->adj.pages, page);
	for (uint64_t rest = page->present; rest; rest &= rest - 1) {
		int place = __builtin_ctzll(rest);

		if (page->each)
			ext_attr_unintern(&page->each[place]);
		ext_dest_unlock(table, table->slots[page->number * PAGE_SLOTS + place]);
	}
	page_delete(&discarded->adj, page);
}

static bool free_step(struct job *job, const struct slice *slice)
{
	struct discarded_adj_out *discarded = container_of(job, struct discarded_adj_out, job);

	do
		free_next_page(discarded);
	while (discarded->next && !slice_is_over(slice));
	return !discarded->next;
}

static void free_end(struct job *job, bool finished)
{
	struct discarded_adj_out *discarded = container_of(job, struct discarded_adj_out, job);

	while (discarded->next)
		free_next_page(discarded);
	assert(!pages_count(&discarded->adj.pages));
	XFREE(MTYPE_ADVERTS, discarded);
}

DEFINE_JOB_TYPE(ext_free_family_adj_out, .step = free_step, .end = free_end);

void adj_out_clear(struct adj_out *adj, struct ext_table *table)
{
	struct discarded_adj_out *discarded;

	if (!adj->count)
		return;
	discarded = XCALLOC(MTYPE_ADVERTS, sizeof(*discarded));
	discarded->table = table;
	discarded->adj = *adj;
	discarded->next = pages_first(&discarded->adj.pages);
	*adj = (struct adj_out){};
	job_schedule(&discarded->job, &ext_free_family_adj_out, &table->jobs);
}

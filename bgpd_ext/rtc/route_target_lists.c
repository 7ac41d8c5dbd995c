// SPDX-License-Identifier: GPL-2.0-or-later
/* The lists of "bgp route-target-list". */
#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/typesafe.h"

#include "bgpd_ext/rtc/membership_family.h"
#include "bgpd_ext/rtc/route_target_lists.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, ROUTE_TARGET_LIST, "Route target list");

PREDECL_RBTREE_UNIQ(lists);
PREDECL_RBTREE_UNIQ(entries);

struct numbered_entry {
	struct entries_item item;
	uint32_t sequence;
	struct list_entry entry;
};

static int entry_compare(const struct numbered_entry *a, const struct numbered_entry *b)
{
	return numcmp(a->sequence, b->sequence);
}

DECLARE_RBTREE_UNIQ(entries, struct numbered_entry, item, entry_compare);

struct route_target_list {
	struct lists_item item;
	char *name;
	struct entries_head entries;
};

static int list_compare(const struct route_target_list *a, const struct route_target_list *b)
{
	return strcmp(a->name, b->name);
}

DECLARE_RBTREE_UNIQ(lists, struct route_target_list, item, list_compare);

static struct lists_head lists = INIT_RBTREE_UNIQ(lists);

static struct route_target_list *list_find(const char *name)
{
	return lists_find(&lists, &(struct route_target_list){ .name = (char *)name });
}

const char *list_entry_parse(const char *text, struct list_entry *entry)
{
	entry->any = strmatch(text, "any");
	entry->covers = (struct rt_membership){};
	return entry->any || strmatch(text, "default") ? NULL
						       : rt_membership_parse(text, &entry->covers);
}

static void list_delete_one(struct route_target_list *list)
{
	struct numbered_entry *numbered;

	lists_del(&lists, list);
	while ((numbered = entries_pop(&list->entries)))
		XFREE(MTYPE_ROUTE_TARGET_LIST, numbered);
	XFREE(MTYPE_ROUTE_TARGET_LIST, list->name);
	XFREE(MTYPE_ROUTE_TARGET_LIST, list);
}

void route_target_list_put(const char *name, uint32_t sequence, const struct list_entry *entry)
{
	struct numbered_entry wanted = { .sequence = sequence }, *numbered;
	struct route_target_list *list = list_find(name);

	if (!list) {
		list = XCALLOC(MTYPE_ROUTE_TARGET_LIST, sizeof(*list));
		list->name = XSTRDUP(MTYPE_ROUTE_TARGET_LIST, name);
		lists_add(&lists, list);
	}
	numbered = entries_find(&list->entries, &wanted);
	if (numbered)
		entries_del(&list->entries, numbered);
	XFREE(MTYPE_ROUTE_TARGET_LIST, numbered);
	if (entry) {
		numbered = XMALLOC(MTYPE_ROUTE_TARGET_LIST, sizeof(*numbered));
		*numbered = (struct numbered_entry){ .sequence = sequence, .entry = *entry };
		entries_add(&list->entries, numbered);
	}
	if (!entries_count(&list->entries))
		list_delete_one(list);
	membership_family_list_changed(name);
}

void route_target_list_remove(const char *name)
{
	if (list_find(name))
		list_delete_one(list_find(name));
	membership_family_list_changed(name);
}

const struct route_target_list *route_target_list_named(const char *name)
{
	static const struct route_target_list empty;

	return list_find(name) ?: &empty;
}

bool route_target_list_exists(const char *name)
{
	return list_find(name);
}

static bool covers(const struct list_entry *entry, const struct rt_membership *membership)
{
	if (entry->any || !entry->covers.length)
		return entry->any || !membership->length;
	return membership->length >= entry->covers.length &&
	       rt_membership_match(&entry->covers, membership->target);
}

bool route_target_list_permits(const struct route_target_list *list, struct reader nlri)
{
	struct rt_membership membership = {};
	const struct numbered_entry *numbered;

	read_rt_membership(&nlri, &membership);
	frr_each (entries_const, &list->entries, numbered)
		if (covers(&numbered->entry, &membership))
			return numbered->entry.permits;
	return false;
}

void route_target_lists_stop(void)
{
	while (lists_count(&lists))
		list_delete_one(lists_first(&lists));
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Copies the lists that guards name, and looks prefixes and communities up in the copies. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/plist.h"
#include "lib/plist_int.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_clist.h"
#include "bgpd/bgp_community.h"
#include "bgpd/bgp_lcommunity.h"
#include "bgpd/bgp_regex.h"

#include "bgpd_ext/match/prefix_index.h"
#include "bgpd_ext/rpd/action/guard_list.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, GUARD_LIST, "List of a guard");

/* A longer list is not searched for the sake of a status. */
#define ENTRIES_SEARCHED 256

struct guard_list {
	enum guard_list_kind kind;
	char **texts;  /* a darr */
	bool *permits; /* a darr, in step with the texts */

	struct prefix_range *prefixes; /* likewise */
	struct prefix_index *index;    /* each owner is an entry's position, counted from 1 */

	struct community_list communities;
};

struct guard_list *guard_list_new(enum guard_list_kind kind)
{
	struct guard_list *list = XCALLOC(MTYPE_GUARD_LIST, sizeof(*list));

	list->kind = kind;
	if (guard_lists_prefixes(kind))
		list->index = prefix_index_new();
	return list;
}

static void community_entry_delete(struct community_entry *entry)
{
	if (entry->reg)
		bgp_regex_free(entry->reg);
	else if (entry->style == COMMUNITY_LIST_STANDARD)
		community_free(&entry->u.com);
	else
		lcommunity_free(&entry->u.lcom);
	XFREE(MTYPE_GUARD_LIST, entry);
}

void guard_list_free(struct guard_list **list)
{
	char **text;

	if (!*list)
		return;
	for (struct community_entry *entry = (*list)->communities.head, *next; entry;
	     entry = next) {
		next = entry->next;
		community_entry_delete(entry);
	}
	darr_foreach_p ((*list)->texts, text)
		XFREE(MTYPE_GUARD_LIST, *text);
	darr_free((*list)->texts);
	darr_free((*list)->permits);
	darr_free((*list)->prefixes);
	prefix_index_free(&(*list)->index);
	XFREE(MTYPE_GUARD_LIST, *list);
}

static const char *verb(bool permit)
{
	return permit ? "permit" : "deny";
}

void guard_list_add_prefix(struct guard_list *list, bool permit, const struct prefix *prefix,
			   int ge, int le)
{
	struct prefix_range entry = { .type = RANGE_GE_LE }, *range = &entry;
	int longest = prefix_blen(prefix) * CHAR_BIT;

	prefix_copy(&range->prefix, prefix);
	apply_mask(&range->prefix);
	range->shortest = MAX(ge, prefix->prefixlen);
	range->longest = le ? MIN(le, longest) : ge ? longest : range->shortest;
	if (range->shortest > range->longest)
		return;
	darr_push(list->prefixes, entry);
	darr_push(list->permits, permit);
	/* NOLINTNEXTLINE(performance-no-int-to-ptr): the array moves as it grows */
	prefix_index_add(list->index, range, (void *)(uintptr_t)darr_len(list->prefixes));
	darr_push(list->texts,
		  range->longest == prefix->prefixlen
			  ? asprintfrr(MTYPE_GUARD_LIST, "%s %pFX", verb(permit), &range->prefix)
			  : asprintfrr(MTYPE_GUARD_LIST, "%s %pFX ge %u le %u", verb(permit),
				       &range->prefix, range->shortest, range->longest));
}

bool guard_list_add_communities(struct guard_list *list, bool permit, bool expanded,
				const char *text)
{
	struct community_entry entry = { .direct = permit ? COMMUNITY_PERMIT : COMMUNITY_DENY };
	struct community_list *entries = &list->communities;
	struct community_entry **end = entries->tail ? &entries->tail->next : &entries->head;
	bool large = list->kind == GUARD_LARGE_COMMUNITIES;

	if (expanded) {
		entry.style = large ? LARGE_COMMUNITY_LIST_EXPANDED : COMMUNITY_LIST_EXPANDED;
		entry.reg = bgp_regcomp(text);
	} else if (large) {
		entry.style = LARGE_COMMUNITY_LIST_STANDARD;
		entry.u.lcom = lcommunity_str2com(text);
	} else {
		entry.style = COMMUNITY_LIST_STANDARD;
		entry.u.com = community_str2com(text);
	}
	if (!entry.reg && !entry.u.com)
		return false;
	entries->tail = *end = memcpy(XMALLOC(MTYPE_GUARD_LIST, sizeof(entry)), &entry,
				      sizeof(entry));
	darr_push(list->permits, permit);
	darr_push(list->texts, asprintfrr(MTYPE_GUARD_LIST, "%s %s %s",
					  expanded ? "expanded" : "standard", verb(permit), text));
	return true;
}

static void copy_prefixes(struct guard_list *list, const struct prefix_list *from)
{
	for (const struct prefix_list_entry *entry = from ? from->head : NULL; entry;
	     entry = entry->next)
		guard_list_add_prefix(list, entry->type == PREFIX_PERMIT, &entry->prefix, entry->ge,
				      entry->le);
}

static void copy_communities(struct guard_list *list, const struct community_list *from)
{
	for (struct community_entry *entry = from ? from->head : NULL; entry; entry = entry->next)
		guard_list_add_communities(list, entry->direct == COMMUNITY_PERMIT, entry->reg,
					   entry->reg ? entry->config
					   : list->kind == GUARD_COMMUNITIES
						   ? community_str(entry->u.com, false, false)
						   : lcommunity_str(entry->u.lcom, false, false));
}

struct guard_list *guard_list_copy(enum guard_list_kind kind, const char *name)
{
	int master = kind == GUARD_COMMUNITIES ? COMMUNITY_LIST_MASTER
					       : LARGE_COMMUNITY_LIST_MASTER;
	struct guard_list *list = guard_list_new(kind);

	if (guard_lists_prefixes(kind)) {
		copy_prefixes(list, prefix_list_lookup(AFI_IP, name));
		copy_prefixes(list, prefix_list_lookup(AFI_IP6, name));
	} else {
		copy_communities(list, community_list_lookup(bgp_clist, name, 0, master));
	}
	return list;
}

char *const *guard_list_entries(const struct guard_list *list)
{
	return list->texts;
}

bool guard_list_same(const struct guard_list *a, const struct guard_list *b)
{
	if (!a || !b || darr_len(a->texts) != darr_len(b->texts))
		return a == b;
	for (uint i = 0; i < darr_len(a->texts); i++)
		if (!strmatch(a->texts[i], b->texts[i]))
			return false;
	return true;
}

bool guard_list_is_within(const struct guard_list *inner, const struct guard_list *outer)
{
	for (uint i = 0, k = 0; i < darr_len(inner->texts) || k < darr_len(outer->texts);) {
		bool has_inner = i < darr_len(inner->texts), has_outer = k < darr_len(outer->texts);
		bool same = has_inner && has_outer && strmatch(inner->texts[i], outer->texts[k]);

		if (same || (has_inner && !inner->permits[i])) {
			i++;
			k += same;
		} else if (has_outer && outer->permits[k]) {
			k++;
		} else {
			return false;
		}
	}
	return true;
}

static void note_first(void *position, void *arg)
{
	uintptr_t *first = arg;

	*first = MIN(*first, (uintptr_t)position);
}

bool guard_list_permits_prefix(const struct guard_list *list, const struct prefix *prefix)
{
	uintptr_t first = UINTPTR_MAX;

	prefix_index_visit(list->index, prefix, note_first, &first);
	return first != UINTPTR_MAX && list->permits[first - 1];
}

static bool ranges_meet(const struct prefix_range *a, const struct prefix_range *b)
{
	return MAX(a->shortest, b->shortest) <= MIN(a->longest, b->longest) &&
	       (prefix_match(&a->prefix, &b->prefix) || prefix_match(&b->prefix, &a->prefix));
}

static bool range_covers(const struct prefix_range *outer, const struct prefix_range *inner)
{
	return outer->shortest <= inner->shortest && outer->longest >= inner->longest &&
	       prefix_match(&outer->prefix, &inner->prefix);
}

bool guard_list_permits_some(const struct guard_list *list, const struct prefix_range *range)
{
	if (range->longest == range->prefix.prefixlen)
		return guard_list_permits_prefix(list, &range->prefix);
	if (darr_len(list->prefixes) > ENTRIES_SEARCHED)
		return true;
	for (uint i = 0; i < darr_len(list->prefixes); i++) {
		const struct prefix_range *entry = &list->prefixes[i];

		if (entry->prefix.family == range->prefix.family &&
		    (list->permits[i] ? ranges_meet(entry, range) : range_covers(entry, range)))
			return list->permits[i];
	}
	return false;
}

bool guard_list_permits_community(const struct guard_list *list, uint32_t community)
{
	uint32_t value = htonl(community);

	return list && community_list_any_match(&(struct community){ .size = 1, .val = &value },
						(struct community_list *)&list->communities);
}

bool guard_list_permits_large(const struct guard_list *list,
			      const struct large_community *community)
{
	struct large_community value = *community;

	return list &&
	       lcommunity_list_any_match(&(struct lcommunity){ .size = 1, .val = value.octets },
					 (struct community_list *)&list->communities);
}

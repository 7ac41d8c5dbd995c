// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A guard's own copy of the prefix list or community list that it names.
 *
 * bgpd changes a list an entry at a time. A guard reads a copy, so that all the changes of an edit
 * reach it at once, or none of them. Unlike bgpd's prefix lists, a copy with no entry permits
 * nothing.
 */
#ifndef EXT_RPD_ACTION_GUARD_LIST_H
#define EXT_RPD_ACTION_GUARD_LIST_H

#include "bgpd_ext/rpd/action/guard_set.h"
#include "bgpd_ext/wire/policy.h"

struct guard_list;

struct guard_list *guard_list_new(enum guard_list_kind kind);
/* Copies bgpd's list of this name as it is now. For prefixes that is the IPv4 and the IPv6 list. */
struct guard_list *guard_list_copy(enum guard_list_kind kind, const char *name);
void guard_list_free(struct guard_list **list);

/* Each appends an entry. A bound of 0 is none, as in bgpd. The second fails on a bad text. */
void guard_list_add_prefix(struct guard_list *list, bool permit, const struct prefix *prefix,
			   int ge, int le);
bool guard_list_add_communities(struct guard_list *list, bool permit, bool expanded,
				const char *text);

/* A darr of the entries, as the "in-force" command writes them. */
char *const *guard_list_entries(const struct guard_list *list);
/* Either list may be NULL. */
bool guard_list_same(const struct guard_list *a, const struct guard_list *b);
/* Whether the outer list is the inner one with fewer denying entries, or more permitting ones. */
bool guard_list_is_within(const struct guard_list *inner, const struct guard_list *outer);

bool guard_list_permits_prefix(const struct guard_list *list, const struct prefix *prefix);
/* Errs on the side of yes. */
bool guard_list_permits_some(const struct guard_list *list, const struct prefix_range *range);
/* A NULL list permits no community. */
bool guard_list_permits_community(const struct guard_list *list, uint32_t community);
bool guard_list_permits_large(const struct guard_list *list,
			      const struct large_community *community);

#endif

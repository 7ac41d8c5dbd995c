// SPDX-License-Identifier: GPL-2.0-or-later
/* The guards that an "address-family rpd" block configures, as a value. Knows no daemon. */
#ifndef EXT_RPD_ACTION_GUARD_SET_H
#define EXT_RPD_ACTION_GUARD_SET_H

#include <stdbool.h>

enum guard_list_kind {
	GUARD_PREFIXES,		 /* restrict prefix-list */
	GUARD_COMMUNITIES,	 /* allow community-list */
	GUARD_LARGE_COMMUNITIES, /* allow large-community-list */
	GUARD_INBOUND,		 /* allow inbound prefix-list */
	GUARD_LIST_COUNT,
};

extern const char *const guard_list_keywords[GUARD_LIST_COUNT];

static inline bool guard_lists_prefixes(enum guard_list_kind kind)
{
	return kind == GUARD_PREFIXES || kind == GUARD_INBOUND;
}

/* A set borrows its strings, unless guard_set_assign() has filled it. All zero is no guard. */
struct guard_set {
	bool suspend, restrict_prepend;
	bool allow_inbound; /* without it, GUARD_INBOUND has no name */
	bool import_default;
	const char *names[GUARD_LIST_COUNT]; /* of the lists, or NULL */
	const char *refused; /* NULL, or the line of the first configuration that restricts all */
};

bool guard_set_same(const struct guard_set *a, const struct guard_set *b);

/* Gives a set copies of another's strings, which may be its own, and frees the strings it had. */
void guard_set_assign(struct guard_set *set, const struct guard_set *from);

/* What an edit with a refused line leaves: it may add a restriction, and take a permission away. */
struct guard_set guard_set_tightened(const struct guard_set *before,
				     const struct guard_set *wanted);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* The lists of "bgp route-target-list". */
#ifndef EXT_RTC_ROUTE_TARGET_LISTS_H
#define EXT_RTC_ROUTE_TARGET_LISTS_H

#include "bgpd_ext/wire/membership.h"

struct list_entry {
	bool permits;
	bool any; /* the entry covers every membership */
	/* Otherwise it covers the memberships within this one. The default covers itself alone. */
	struct rt_membership covers;
};

struct route_target_list;

/* Reads RT[/LENGTH], "default" or "any". Returns NULL, or a static phrase for what is wrong. */
const char *list_entry_parse(const char *text, struct list_entry *entry);

/* Adds or replaces an entry or, with NULL, removes it. A list goes with its last entry. */
void route_target_list_put(const char *name, uint32_t sequence, const struct list_entry *entry);
void route_target_list_remove(const char *name);

/* Returns an empty list for an unknown name. Valid until the list of that name next changes. */
const struct route_target_list *route_target_list_named(const char *name);

bool route_target_list_exists(const char *name);

/* The NLRI is a valid one of RT Constraint. */
bool route_target_list_permits(const struct route_target_list *list, struct reader nlri);

void route_target_lists_stop(void);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* The route-map rules "set bitmask-rt" and "match bitmask-rt". */
#ifndef EXT_BITMASK_RT_ROUTE_MAP_H
#define EXT_BITMASK_RT_ROUTE_MAP_H

#include "lib/routemap.h"

#define BITMASK_RULE "bitmask-rt"

/* Both return whether the rule's argument is valid. If it is not, error says why. */
bool bitmask_set_check(const char *argument, char *error, size_t size);
bool bitmask_match_check(const char *argument, char *error, size_t size);

bool route_map_sets_bitmask(const struct route_map *map);

void bitmask_rules_install(void);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* The route-map rules "set node-target" and "match node-target". */
#ifndef EXT_NODE_TARGET_ROUTE_MAP_H
#define EXT_NODE_TARGET_ROUTE_MAP_H

#include <stdbool.h>
#include <stddef.h>

#define NODE_TARGET_RULE "node-target"

/* Both return whether the rule's argument is valid. If it is not, error says why. */
bool node_target_set_check(const char *argument, char *error, size_t size);
bool node_target_match_check(const char *argument, char *error, size_t size);

void node_target_rules_install(void);

#endif

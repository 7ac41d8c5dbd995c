// SPDX-License-Identifier: GPL-2.0-or-later
/* The route-map rules "set node-target" and "match node-target". */
#ifndef EXT_NODE_TARGET_ROUTE_MAP_H
#define EXT_NODE_TARGET_ROUTE_MAP_H

#include <stdbool.h>
#include <stddef.h>

#define NODE_TARGET_RULE "node-target"

/* Each says whether the rule's argument is good, and leaves a sentence in error if it is not. */
bool node_target_set_check(const char *argument, char *error, size_t size);
bool node_target_match_check(const char *argument, char *error, size_t size);

void node_target_rules_install(void);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* What the show commands of the module's families share. */
#ifndef EXT_VTYSH_CMDS_SHOW_FAMILY_H
#define EXT_VTYSH_CMDS_SHOW_FAMILY_H

#include "lib/json.h"
#include "lib/vty.h"

#include "bgpd_ext/core/scope.h"

struct peer;

/* The module's part of "show bgp neighbors". */
int show_neighbor_families(struct vty *vty, struct peer *peer, json_object *json);
int show_neighbor_policies(struct vty *vty, struct peer *peer, json_object *json);

/* The name of one of bgpd's families or of the module's, for text or as a JSON key. */
const char *scope_name(scope_t scope, bool json);

void show_summary_install(void);
void show_family_routes_install(void);
void show_constraint_install(void);
void show_in_bgpd_install(void);
void clear_command_install(void);

#endif

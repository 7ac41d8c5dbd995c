// SPDX-License-Identifier: GPL-2.0-or-later
/* What the show commands of the module's families share. */
#ifndef EXT_VTYSH_CMDS_SHOW_FAMILY_H
#define EXT_VTYSH_CMDS_SHOW_FAMILY_H

#include "lib/json.h"
#include "lib/vty.h"

struct peer;

/* The module's part of "show bgp neighbors". */
int show_neighbor_families(struct vty *vty, struct peer *peer, json_object *json);

void show_summary_install(void);
void show_family_routes_install(void);
void show_in_bgpd_install(void);
void clear_command_install(void);

#endif

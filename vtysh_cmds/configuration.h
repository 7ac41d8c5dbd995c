// SPDX-License-Identifier: GPL-2.0-or-later
/* The configuration commands: each file installs its own, and writes its own lines. */
#ifndef EXT_VTYSH_CMDS_CONFIGURATION_H
#define EXT_VTYSH_CMDS_CONFIGURATION_H

#include "lib/module_hooks.h"

#include "bgpd_ext/core/scope.h"

struct bgp;
struct vty;

/* First, because it makes the nodes. */
void address_family_commands_install(void);
void address_families_write(struct vty *vty, struct bgp *bgp);

void neighbor_commands_install(void);
void neighbor_settings_write(struct vty *vty, struct bgp *bgp, scope_t scope);

void instance_commands_install(void);
void instance_settings_write(struct vty *vty, struct bgp *bgp);

void guard_commands_install(void);
void policy_commands_install(void);
void policy_file_commands_install(void);
void editor_commands_install(void);
void spelling_command_install(void);
void membership_commands_install(void);
void membership_control_commands_install(void);
void code_point_commands_install(void);
void show_rpd_commands_install(void);
void controller_commands_install(void);
void history_command_install(void);
void wait_command_install(void);

void debug_commands_install(void);
/* For the configuration, or else for "show debugging". Returns the number of lines. */
int debug_switches_write(struct vty *vty, bool configuration);

/* Installs its command once the BMP module has installed the node. */
void bmp_commands_start(void);
void bmp_monitor_write(struct vty *vty, struct bmp_targets *targets);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* The show commands that run the export pipeline. */
#ifndef EXT_VTYSH_CMDS_EXPORT_COMMANDS_H
#define EXT_VTYSH_CMDS_EXPORT_COMMANDS_H

void audit_command_install(void);
void explain_command_install(void);
void preview_command_install(void);
void targeted_routes_command_install(void);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the commands. */
#ifndef EXT_VTYSH_CMDS_START_H
#define EXT_VTYSH_CMDS_START_H

void commands_start(void);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* What the spelling of lines needs from the "policy N" commands. */
#ifndef EXT_VTYSH_CMDS_POLICY_H
#define EXT_VTYSH_CMDS_POLICY_H

#include "lib/command.h"

/*
 * Prints a "policy N" line as the running configuration would, and changes nothing. Returns false,
 * with nothing printed, for any other command, a "no", or a line that has a fault.
 */
bool policy_spell(struct vty *vty, const struct cmd_element *command, int argc,
		  struct cmd_token *argv[]);

#endif

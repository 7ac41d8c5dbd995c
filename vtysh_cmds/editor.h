// SPDX-License-Identifier: GPL-2.0-or-later
/* What other commands need from the code that follows refused lines. */
#ifndef EXT_VTYSH_CMDS_EDITOR_H
#define EXT_VTYSH_CMDS_EDITOR_H

#include "lib/command.h"

/* Makes "bgpd --dryrun" fail, for a line that is accepted and yet is no good. */
void editor_fail_dryrun(void);

/* Decodes a line that was sent in hexadecimal. The caller frees the result, an MTYPE_TMP. */
char *editor_decode(const char *digits);

/* The module's commands are all named ext_. */
bool editor_is_module_command(const struct cmd_element *command);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* The syntax of the "policy N" commands, made from the table of fields for bgpd and for vtysh. */
#ifndef EXT_VTYSH_CMDS_POLICY_GRAMMAR_H
#define EXT_VTYSH_CMDS_POLICY_GRAMMAR_H

#include "lib/command.h"

#include "bgpd_ext/rpd/source/fields.h"

/* bgpd gives the function that runs a line. vtysh gives the daemon that a line is sent to. */
void policy_grammar_install(typeof(((struct cmd_element *)NULL)->func) run, int daemon);

/* Returns whether this is a "policy N" command. For "no policy N" the field is FIELD_COUNT. */
bool policy_grammar_field(const struct cmd_element *command, enum field_id *field);

#endif

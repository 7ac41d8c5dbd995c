// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the commands. */
#ifndef EXT_VTYSH_CMDS_START_H
#define EXT_VTYSH_CMDS_START_H

struct bgp;

void commands_start(void);

/* For lifecycle.c. */
void long_answers_instance_deleted(struct bgp *bgp);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* Follows the lines that bgpd or vtysh refuses, and the programs that send lines. */
#ifndef EXT_VTYSH_CMDS_REFUSALS_H
#define EXT_VTYSH_CMDS_REFUSALS_H

#include "bgpd_ext/northbound/model.h"

/* For each "policy N" line that is understood, before anything else is done with it. */
void policy_line_arrived(struct vty *vty, struct bgp *bgp, const struct policy_line *line);

/* Whether the vty is running one of frr-reload.py's steps. */
bool is_reloading(const struct vty *vty);
bool reload_has_failed(const struct vty *vty);

/* For a line that is accepted, and yet is no good. */
void fail_dryrun(void);

void refusal_commands_install(void);

#endif

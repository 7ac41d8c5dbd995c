// SPDX-License-Identifier: GPL-2.0-or-later
/* What the routers report on a policy. */
#ifndef EXT_VTYSH_CMDS_SHOW_REPORTS_H
#define EXT_VTYSH_CMDS_SHOW_REPORTS_H

#include "bgpd_ext/rpd/store/policy_store.h"

/* How many routers have each status, and the routes of them all. NULL where no report can come. */
struct json_object *reports_summary(struct bgp *bgp, const struct policy_view *view);

void reports_command_install(void);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/* What the routers report on a policy. */
#ifndef EXT_VTYSH_CMDS_SHOW_REPORTS_H
#define EXT_VTYSH_CMDS_SHOW_REPORTS_H

#include "bgpd_ext/rpd/reports/collected.h"

struct vty;

#define TRIAL_HELP_STR "The trial, where a live policy has the distinguisher too\n"

/* The reports on the live policies with one distinguisher, or else on its trials. */
struct policy_reports {
	/* The caller sets these three, and leaves the rest zero. */
	struct bgp *bgp;
	uint32_t distinguisher;
	bool trial; /* also set if there is no live policy */

	bool exists, has_live, is_sent, are_expected;
	bool awaits_edit, is_held_back;
	bool is_own_for_all; /* this router originates it, and it names no router */
	struct collected collected;
};

void policy_reports_collect(struct policy_reports *reports);
/* The warning, if any, follows the reports. */
void policy_reports_show(struct vty *vty, const struct policy_reports *reports, bool json,
			 const char *warning);
void policy_reports_clear(struct policy_reports *reports);

/* How many routers have each status, and the routes of them all. NULL where no report can come. */
struct json_object *reports_summary(struct bgp *bgp, const struct policy_view *view);

void reports_command_install(void);

#endif

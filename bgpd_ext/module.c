// SPDX-License-Identifier: GPL-2.0-or-later
/* The module's entry point, and the one list of its parts. */
#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/module.h"

#include "bgpd_ext/bitmask_rt/start.h"
#include "bgpd_ext/bmp/start.h"
#include "bgpd_ext/containers/start.h"
#include "bgpd_ext/export/start.h"
#include "bgpd_ext/family/start.h"
#include "bgpd_ext/host/cursor.h"
#include "bgpd_ext/mcast/start.h"
#include "bgpd_ext/node_target/start.h"
#include "bgpd_ext/northbound/start.h"
#include "bgpd_ext/rpd/start.h"
#include "bgpd_ext/rtc/start.h"
#include "bgpd_ext/settings/standby.h"
#include "bgpd_ext/settings/start.h"
#include "vtysh_cmds/start.h"

/* For tests. "-M ext:eager" leaves standby at once; "-M ext:crawl" also makes every walk yield. */
static int apply_test_arguments(struct event_loop *loop)
{
	const char *argument = THIS_MODULE->load_args;

	if (!argument)
		return 0;
	if (strcmp(argument, "eager") != 0 && strcmp(argument, "crawl") != 0) {
		zlog_err("bgpd_ext: the argument \"%s\" is unknown, and ignored", argument);
		return 0;
	}
	if (strcmp(argument, "crawl") == 0)
		slices_shrink();
	standby_end();
	zlog_notice("bgpd_ext: every hook is subscribed");
	return 0;
}

/*
 * From the lowest floor up. These run before frr_init() has made the event loop, the command tree
 * or northbound, so they only subscribe to hooks: frr_late_init and frr_fini, if they need those.
 */
static int module_start(void)
{
	settings_start();
	containers_start();
	family_engine_start();
	export_start();
	bitmask_rt_start();
	rtc_start();
	node_target_start();
	mcast_start();
	rpd_start();
	bmp_start();
	northbound_start();
	commands_start();
	hook_register_prio(frr_late_init, 2 * HOOK_DEFAULT_PRIORITY, apply_test_arguments);
	return 0;
}

FRR_MODULE_SETUP(.name = "bgpd_ext", .version = EXT_VERSION,
		 .description = "RPD, Node Target, RT Constraint and Bitmask Route Targets",
		 .init = module_start);

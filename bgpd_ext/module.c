// SPDX-License-Identifier: GPL-2.0-or-later
/* The module's entry point, and the one list of its parts. */
#include <zebra.h>

#include <malloc.h>

#include "lib/libfrr.h"
#include "lib/module.h"

#include "bgpd_ext/bitmask_rt/start.h"
#include "bgpd_ext/bmp/start.h"
#include "bgpd_ext/containers/start.h"
#include "bgpd_ext/core/jobs.h"
#include "bgpd_ext/export/start.h"
#include "bgpd_ext/family/start.h"
#include "bgpd_ext/lifecycle.h"
#include "bgpd_ext/mcast/start.h"
#include "bgpd_ext/node_target/start.h"
#include "bgpd_ext/northbound/start.h"
#include "bgpd_ext/rpd/start.h"
#include "bgpd_ext/rtc/start.h"
#include "bgpd_ext/settings/neighbor.h"
#include "vtysh_cmds/start.h"

/* "-M ext:crawl" is for tests: it makes every job yield after a few pieces of work. */
static int start_jobs(struct event_loop *loop)
{
	const char *argument = THIS_MODULE->load_args ?: "";

	/* Released versions took the argument "eager". It is accepted, and does nothing. */
	if (*argument && !strmatch(argument, "crawl") && !strmatch(argument, "eager"))
		zlog_err("bgpd_ext: the argument \"%s\" is unknown, and ignored", argument);
	jobs_start(loop, strmatch(argument, "crawl"));
	return 0;
}

/*
 * glibc puts off merging small freed blocks until the next large allocation. After a walk over a
 * full table that merge stalls whichever event comes next, however short the walk's slices were.
 */
static void merge_freed_blocks_at_once(void)
{
#ifdef M_MXFAST
	mallopt(M_MXFAST, 0);
#endif
}

/*
 * From the lowest floor up. These run before frr_init() has made the event loop, the command tree
 * or northbound, so they only subscribe to hooks: frr_late_init, if they need those.
 */
static int module_start(void)
{
	merge_freed_blocks_at_once();
	hook_register(frr_late_init, start_jobs);
	neighbor_settings_start();
	containers_start();
	family_engine_start();
	export_start(&rpd_stage);
	bitmask_rt_start();
	rtc_start();
	node_target_start();
	mcast_start();
	rpd_start();
	bmp_start();
	northbound_start();
	commands_start();
	lifecycle_start();
	return 0;
}

FRR_MODULE_SETUP(.name = "bgpd_ext", .version = EXT_VERSION,
		 .description = "RPD, Node Target, RT Constraint and Bitmask Route Targets",
		 .init = module_start);

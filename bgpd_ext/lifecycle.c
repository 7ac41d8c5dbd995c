// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Tells the parts, in a written order, when a session changes state and when an owner goes.
 *
 * No other file subscribes to these hooks, so no order rests on a hook's priority. The order is
 * the same each time, for these reasons:
 *
 * 1. The module's families go first. Their routes are policies and memberships, and the features
 *    must still be there to hear that those are withdrawn.
 * 2. The features follow, from the highest floor down.
 * 3. The export side comes after them, since any of them may have asked it for a walk.
 * 4. The settings go last, since every part reads them.
 */
#include <zebra.h>

#include "lib/libfrr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_fsm.h"

#include "bgpd_ext/bitmask_rt/start.h"
#include "bgpd_ext/bmp/start.h"
#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/export/start.h"
#include "bgpd_ext/family/start.h"
#include "bgpd_ext/lifecycle.h"
#include "bgpd_ext/node_target/foreign.h"
#include "bgpd_ext/northbound/start.h"
#include "bgpd_ext/rpd/inbound/paths.h"
#include "bgpd_ext/rpd/reports/start.h"
#include "bgpd_ext/rpd/start.h"
#include "bgpd_ext/rtc/start.h"
#include "bgpd_ext/settings/instance.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/targets/target_index.h"
#include "vtysh_cmds/start.h"

static int peer_changed(struct peer *peer)
{
	family_peer_changed(peer);
	bmp_peer_changed(peer);
	reporter_peer_changed(peer);
	inbound_peer_changed(peer);
	foreign_paths_peer_changed(peer);
	rtc_peer_changed(peer);
	export_peer_changed(peer);
	if (peer->connection->status != Deleted)
		return 0;

	constraint_free(peer);
	neighbor_settings_free(peer);
	ext_peer_free(peer);
	return 0;
}

/* bgpd deletes the instance's peers and subgroups afterwards, and its routes after those. */
static int instance_deleted(struct bgp *bgp)
{
	family_instance_deleted(bgp);
	long_answers_instance_deleted(bgp);
	northbound_instance_deleted(bgp);
	rpd_instance_deleted(bgp);
	reporter_instance_deleted(bgp);
	rtc_instance_deleted(bgp);
	bitmask_rt_instance_deleted(bgp);
	export_instance_deleted(bgp);
	instance_settings_free(bgp);
	ext_instance_cancel_jobs(bgp);
	return 0;
}

/* The target indexes describe bgpd's routes, and so last as long as those do. */
static int instance_freed(struct bgp *bgp)
{
	target_indexes_free(bgp);
	ext_instance_free(bgp);
	return 0;
}

/* Every instance is deleted by now, but bgpd never frees one that queued work still locks. */
static int stopped(void)
{
	while (ext_instance_any())
		instance_freed(ext_instance_any());
	northbound_stop();
	rpd_stop();
	rtc_stop();
	return 0;
}

void lifecycle_start(void)
{
	hook_register(peer_status_changed, peer_changed);
	hook_register(bgp_inst_delete, instance_deleted);
	hook_register(bgp_inst_free, instance_freed);
	hook_register(frr_fini, stopped);
}

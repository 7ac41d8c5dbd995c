// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the container attribute, bitmask targets in VRFs, and the route-map rules. */
#include <zebra.h>

#include "lib/config_hooks.h"
#include "lib/darr.h"
#include "lib/libfrr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_config_hooks.h"

#include "bgpd_ext/bitmask_rt/route_map.h"
#include "bgpd_ext/host/containers.h"
#include "bgpd_ext/host/vpn_targets.h"
#include "bgpd_ext/module.h"
#include "bgpd_ext/node_target/route_map.h"
#include "bgpd_ext/northbound/route_map.h"
#include "vtysh_cmds/targets.h"

static int add_model(const struct frr_yang_module_info ***models)
{
	darr_push(*models, &route_map_model);
	return 0;
}

static int install(struct event_loop *loop)
{
	bitmask_rules_install();
	node_target_rules_install();
	route_map_commands_install();
	bitmask_vpn_commands_install();
	return 0;
}

void containers_start(void)
{
	container_attribute_start();
	container_borders_start();
	container_display_start();
	vpn_targets_start();

	hook_register(frr_yang_models, add_model);
	hook_register(frr_late_init, install);
	hook_register(bgp_af_config_write, bitmask_vpn_write);
}

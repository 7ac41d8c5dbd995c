// SPDX-License-Identifier: GPL-2.0-or-later
/* Installs the commands, and has bgpd write their lines. */
#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/module_hooks.h"
#include "bgpd/bgpd.h"
#include "bgpd/bgp_debug.h"

#include "bgpd_ext/northbound/cli_show.h"
#include "bgpd_ext/settings/debug.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/export_commands.h"
#include "vtysh_cmds/long_answer.h"
#include "vtysh_cmds/show_family.h"
#include "vtysh_cmds/show_reports.h"
#include "vtysh_cmds/start.h"
#include "vtysh_cmds/targets.h"

static int install_commands(struct event_loop *loop)
{
	address_family_commands_install();
	neighbor_commands_install();
	instance_commands_install();
	policy_commands_install();
	policy_file_commands_install();
	guard_commands_install();
	editor_commands_install();
	spelling_command_install();
	membership_commands_install();
	membership_control_commands_install();
	code_point_commands_install();
	show_rpd_commands_install();
	controller_commands_install();
	history_command_install();
	wait_command_install();
	debug_commands_install();
	route_map_commands_install();
	bitmask_vpn_commands_install();
	show_summary_install();
	show_family_routes_install();
	show_constraint_install();
	targeted_routes_command_install();
	show_in_bgpd_install();
	clear_command_install();
	explain_command_install();
	preview_command_install();
	reports_command_install();
	audit_command_install();
	return 0;
}

static int write_lines(struct vty *vty, const struct bgp_config_place *place)
{
	switch (place->section) {
	case BGP_SECTION_GLOBAL:
		global_data_write(vty);
		break;
	case BGP_SECTION_INSTANCE:
		instance_settings_write(vty, place->bgp);
		neighbor_settings_write(vty, place->bgp, SCOPE_NEIGHBOR);
		break;
	case BGP_SECTION_AF:
		bitmask_vpn_write(place->bgp, vty, place->afi, place->safi);
		neighbor_settings_write(vty, place->bgp, scope_of(place->afi, place->safi));
		break;
	case BGP_SECTION_BMP_TARGETS:
		bmp_monitor_write(vty, place->targets);
		break;
	}
	return 0;
}

static int write_module_families(struct bgp *bgp, struct vty *vty)
{
	address_families_write(vty, bgp);
	return 0;
}

static int stop_debugging(struct vty *vty)
{
	for (enum debug_topic topic = 0; topic < DEBUG_TOPIC_COUNT; topic++)
		debug_switch(topic, false, false);
	return 0;
}

void commands_start(void)
{
	hook_register(frr_late_init, install_commands);
	bmp_commands_start();
	hook_register(bgp_show_peer_afs, show_neighbor_policies);
	hook_register(bgp_show_peer_afs, show_neighbor_families);
	hook_register(bgp_config_write_place, write_lines);
	hook_register(bgp_inst_config_write, write_module_families);
	hook_register(bgp_hook_config_write_debug, debug_switches_write);
	hook_register(bgp_debug_all_off, stop_debugging);
}

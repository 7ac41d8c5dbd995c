// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts the configuration part, and joins it to bgpd's configuration. */
#include <zebra.h>

#include "lib/config_hooks.h"
#include "lib/darr.h"
#include "lib/libfrr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_config_hooks.h"
#include "bgpd/bgp_debug.h"

#include "bgpd_ext/host/debug.h"
#include "bgpd_ext/host/instance_settings.h"
#include "bgpd_ext/host/neighbor_settings.h"
#include "bgpd_ext/module.h"
#include "bgpd_ext/northbound/model.h"
#include "bgpd_ext/rpd/configured.h"
#include "bgpd_ext/rpd/filed.h"
#include "bgpd_ext/rpd/own.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/model_output.h"

static int add_model(const struct frr_yang_module_info ***models)
{
	darr_push(*models, &model_info);
	return 0;
}

static int install_commands(struct event_loop *loop)
{
	address_family_commands_install();
	neighbor_commands_install();
	instance_commands_install();
	policy_commands_install();
	membership_commands_install();
	code_point_commands_install();
	show_rpd_commands_install();
	debug_commands_install();
	return 0;
}

static int write_global(struct vty *vty)
{
	code_points_write(vty);
	return 0;
}

static int write_instance(struct bgp *bgp, struct vty *vty)
{
	instance_settings_write(vty, bgp);
	neighbor_settings_write(vty, bgp, SCOPE_NEIGHBOR);
	return 0;
}

static int write_bgpd_family(struct bgp *bgp, struct vty *vty, afi_t afi, safi_t safi)
{
	neighbor_settings_write(vty, bgp, scope_of(afi, safi));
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

static int editor_left(struct vty *vty)
{
	configured_editor_done(vty);
	return 0;
}

static int encode_again(const struct code_points *before)
{
	own_policies_resend();
	bitmask_memberships_resend();
	return 0;
}

static int forget_instance(struct bgp *bgp)
{
	own_policies_forget(bgp);
	configured_forget(bgp);
	filed_forget(bgp);
	instance_data_forget(bgp);
	return 0;
}

static int stop(void)
{
	configured_stop();
	state_release();
	return 0;
}

void configuration_start(void)
{
	neighbor_settings_start();
	instance_settings_start();

	/* Early, because the other parts may install commands in our nodes. */
	hook_register_prio(frr_late_init, HOOK_DEFAULT_PRIORITY - 100, install_commands);
	hook_register(frr_yang_models, add_model);
	hook_register(vty_config_left, editor_left);
	/* Late, when the other parts have taken in the new values. */
	hook_register_prio(code_points_changed, HOOK_DEFAULT_PRIORITY + 100, encode_again);
	hook_register(bgp_inst_delete, forget_instance);
	hook_register(frr_fini, stop);

	hook_register(bgp_global_config_write, write_global);
	hook_register(bgp_inst_options_config_write, write_instance);
	hook_register(bgp_af_config_write, write_bgpd_family);
	hook_register(bgp_inst_config_write, write_module_families);
	hook_register(bgp_hook_config_write_debug, debug_switches_write);
	hook_register(bgp_debug_all_off, stop_debugging);
}

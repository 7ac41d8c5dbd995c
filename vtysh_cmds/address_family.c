// SPDX-License-Identifier: GPL-2.0-or-later
/* Entering and leaving the module's address families, and writing their blocks. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/northbound/cli_show.h"
#include "bgpd_ext/rpd/source/edit.h"
#include "bgpd_ext/rpd/source/pending_guards.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/family_nodes.h"

DEFUN_NOSH(change_node, exit_family_cmd, "exit-address-family",
	   "Exit from Address Family configuration mode\n")
{
	vty->node = node_after(self);
	if (vty->node == FAMILY_NODE(FAMILY_RPD) && VTY_GET_CONTEXT(bgp))
		edit_enter_block(vty, VTY_GET_CONTEXT(bgp));
	return CMD_SUCCESS;
}

/* vtysh passes no arguments when it changes node, so each family has a command of its own. */
#define ENTER_FAMILY(command, keywords, help)                                                      \
	ALIAS_ATTR(change_node, command, "address-family " keywords,                               \
		   "Enter Address Family command mode\n" help, CMD_ATTR_NOSH)

/* clang-format off */
ENTER_FAMILY(enter_rpd_cmd, "rpd", "Routing Policy Distribution\n")
ENTER_FAMILY(enter_rt_constraint_cmd, "ipv4 rt-constraint",
	     BGP_AF_STR "Route target memberships (RFC 4684)\n")
ENTER_FAMILY(enter_bitmask_constraint_cmd, "ipv4 bitmask-constraint",
	     BGP_AF_STR "Bitmask route target memberships\n")
ENTER_FAMILY(enter_ipv4_mvpn_cmd, "ipv4 mvpn", BGP_AF_STR "Multicast VPN routes (RFC 6514)\n")
ENTER_FAMILY(enter_ipv6_mvpn_cmd, "ipv6 mvpn", BGP_AF_STR "Multicast VPN routes (RFC 6514)\n")
ENTER_FAMILY(enter_ipv4_mdt_cmd, "ipv4 mdt", BGP_AF_STR "Multicast distribution trees (RFC 6037)\n")
/* clang-format on */

void address_families_write(struct vty *vty, struct bgp *bgp)
{
	for (enum family_id family = 0; family < NAMED_FAMILY_COUNT; family++) {
		vty_frame(vty, " !\n address-family %s\n", family_keywords(family));
		neighbor_settings_write(vty, bgp, family);
		if (family == FAMILY_RPD) {
			neighbor_settings_write(vty, bgp, FAMILY_REPORTS);
			pending_guards_write(vty, bgp);
		}
		family_data_write(vty, bgp, family);
		vty_endframe(vty, " exit-address-family\n");
	}
}

static int run_at_top_level(struct vty *vty, vector words)
{
	int node = vty->node, status;

	vty->node = CONFIG_NODE;
	status = cmd_execute_command_strict(words, vty, NULL);
	vty->node = node;
	return status;
}

void address_family_commands_install(void)
{
	family_nodes_install(run_at_top_level);
	for (enum family_id family = 0; family < NAMED_FAMILY_COUNT; family++)
		install_default(FAMILY_NODE(family));

	install_element(BGP_NODE, &enter_rpd_cmd);
	install_element(BGP_NODE, &enter_rt_constraint_cmd);
	install_element(BGP_NODE, &enter_bitmask_constraint_cmd);
	install_element(BGP_NODE, &enter_ipv4_mvpn_cmd);
	install_element(BGP_NODE, &enter_ipv6_mvpn_cmd);
	install_element(BGP_NODE, &enter_ipv4_mdt_cmd);
	install_in_module_families(&exit_family_cmd);
}

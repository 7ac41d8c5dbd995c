// SPDX-License-Identifier: GPL-2.0-or-later
/* Entering and leaving the module's address families, and writing their blocks. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/northbound/cli_show.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/family_nodes.h"

#define ABSENT_STR "Not in this family\n"
#define ABSENT_5_STR ABSENT_STR ABSENT_STR ABSENT_STR ABSENT_STR ABSENT_STR

/* The neighbor settings of bgpd's families that make a command with no further word. */
#define BARE_SETTINGS                                                                              \
	"addpath-tx-all-paths|addpath-tx-bestpath-per-AS|as-override"                              \
	"|attribute-unchanged|dampening|maximum-prefix-out|next-hop-self|remove-private-AS"        \
	"|route-server-client|send-community|weight"
#define BARE_SETTINGS_STR ABSENT_5_STR ABSENT_5_STR ABSENT_STR

DEFUN_NOSH(change_node, exit_family_cmd, "exit-address-family",
	   "Exit from Address Family configuration mode\n")
{
	vty->node = node_after(self);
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

/*
 * A line that matches nothing here is tried under "router bgp", where these commands mean IPv4
 * unicast. LINE has the lowest rank, so the family's own commands still match.
 */
DEFUN_HIDDEN(not_in_family, not_in_family_cmd,
	     "[no] <network|aggregate-address|redistribute|table-map|maximum-paths|distance|rd|sid|bgp dampening> LINE...",
	     NO_STR ABSENT_5_STR ABSENT_5_STR ABSENT_STR)
{
	char *line = argv_concat(argv, argc, 0);

	vty_out(vty,
		"%% \"%s\" is not a command of address-family %s: see \"list\", or leave with \"exit-address-family\"\n",
		line, family_keywords(family_of_node(vty->node)));
	XFREE(MTYPE_TMP, line);
	return CMD_WARNING_CONFIG_FAILED;
}

#define NOT_IN_FAMILY(command, words, help)                                                        \
	ALIAS_HIDDEN(not_in_family, command, "[no] " words, NO_STR help)
#define NEIGHBOR "neighbor <A.B.C.D|X:X::X:X|WORD> "

NOT_IN_FAMILY(no_such_value_cmd,
	      NEIGHBOR "<" BARE_SETTINGS "|addpath-rx-paths-limit|advertise-map|allowas-in|capability orf"
	      "|default-originate|distribute-list|filter-list|maximum-prefix|prefix-list|route-map"
	      "|soft-reconfiguration|unsuppress-map> LINE...",
	      NEIGHBOR_STR NEIGHBOR_ADDR_STR2 BARE_SETTINGS_STR ABSENT_5_STR ABSENT_5_STR ABSENT_STR
	      ABSENT_STR ABSENT_STR ABSENT_STR)
NOT_IN_FAMILY(no_such_switch_cmd, NEIGHBOR "<" BARE_SETTINGS ">",
	      NEIGHBOR_STR NEIGHBOR_ADDR_STR2 BARE_SETTINGS_STR)
NOT_IN_FAMILY(no_default_cmd, NEIGHBOR "default-originate",
	      NEIGHBOR_STR NEIGHBOR_ADDR_STR2 ABSENT_STR)
NOT_IN_FAMILY(no_bare_command_cmd, "<maximum-paths|bgp dampening>",
	      ABSENT_STR ABSENT_STR ABSENT_STR)
/* clang-format on */

void address_families_write(struct vty *vty, struct bgp *bgp)
{
	for (enum family_id family = 0; family < NAMED_FAMILY_COUNT; family++) {
		vty_frame(vty, " !\n address-family %s\n", family_keywords(family));
		neighbor_settings_write(vty, bgp, family);
		if (family == FAMILY_RPD) {
			neighbor_settings_write(vty, bgp, FAMILY_REPORTS);
			rpd_guards_write(vty, bgp);
		}
		family_data_write(vty, bgp, family);
		vty_endframe(vty, " exit-address-family\n");
	}
}

void address_family_commands_install(void)
{
	family_nodes_install();
	for (enum family_id family = 0; family < NAMED_FAMILY_COUNT; family++)
		install_default(FAMILY_NODE(family));

	install_element(BGP_NODE, &enter_rpd_cmd);
	install_element(BGP_NODE, &enter_rt_constraint_cmd);
	install_element(BGP_NODE, &enter_bitmask_constraint_cmd);
	install_element(BGP_NODE, &enter_ipv4_mvpn_cmd);
	install_element(BGP_NODE, &enter_ipv6_mvpn_cmd);
	install_element(BGP_NODE, &enter_ipv4_mdt_cmd);
	install_in_module_families(&exit_family_cmd);
	install_in_module_families(&not_in_family_cmd);
	install_in_module_families(&no_such_value_cmd);
	install_in_module_families(&no_such_switch_cmd);
	install_in_module_families(&no_bare_command_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &no_default_cmd);
	install_in_multicast_families(&no_default_cmd);
}

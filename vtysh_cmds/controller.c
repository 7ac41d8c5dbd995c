// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands for how a controller sends its policies, and for which controllers are twins. */
#include <zebra.h>

#include "lib/northbound_cli.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/northbound/model.h"
#include "bgpd_ext/settings/neighbor.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/family_nodes.h"

#include "vtysh_cmds/controller_clippy.c"

DEFPY_YANG(ext_local_preference, ext_local_preference_cmd,
	   "[no] local-preference ![(0-4294967295)$value]",
	   NO_STR
	   "Of the policies that start here: between two controllers' copies, the higher wins\n"
	   "Local preference\n")
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);
	char text[sizeof("4294967295")];

	snprintf(text, sizeof(text), "%u", (uint32_t)value);
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_MODIFY, no ? NULL : text);
	return nb_cli_apply_changes(vty, INSTANCE_XPATH "/" LOCAL_PREFERENCE_PATH,
				    instance_name(bgp));
}

DEFPY_YANG(ext_send_metadata, ext_send_metadata_cmd,
	   "[no] send-metadata",
	   NO_STR
	   "The policies that start here carry their originator, time, description and expiry\n")
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);

	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	return nb_cli_apply_changes(vty, INSTANCE_XPATH "/" SEND_METADATA_PATH, instance_name(bgp));
}

/* A "no" that names another group leaves the neighbor where it is. */
DEFPY(ext_neighbor_redundancy_group, ext_neighbor_redundancy_group_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor redundancy-group ![NAME$group]",
      NO_STR NEIGHBOR_STR NEIGHBOR_ADDR_STR2
      "While another neighbor of the group is up, graceful restart holds none of its policies\n"
      "Name of the group\n")
{
	struct peer *peer = peer_and_group_lookup_vty(vty, neighbor);

	if (!peer)
		return CMD_WARNING_CONFIG_FAILED;
	if (!no || !group ||
	    strmatch(group, neighbor_setting_text(peer, SETTING_REDUNDANCY_GROUP) ?: ""))
		neighbor_setting_set_text(peer, SETTING_REDUNDANCY_GROUP, no ? NULL : group);
	return CMD_SUCCESS;
}

void controller_commands_install(void)
{
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_local_preference_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_send_metadata_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_neighbor_redundancy_group_cmd);
}

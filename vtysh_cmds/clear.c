// SPDX-License-Identifier: GPL-2.0-or-later
/* "clear bgp" for one of the module's families. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/family/status.h"
#include "bgpd_ext/settings/neighbor.h"
#include "vtysh_cmds/family_nodes.h"
#include "vtysh_cmds/show_family.h"
#include "vtysh_cmds/show_instances.h"

#include "vtysh_cmds/clear_clippy.c"

/* A field that is zero selects every neighbor. */
struct selection {
	const struct peer *peer;
	const struct peer_group *group;
	as_t as;
	bool external;
};

static bool is_selected(const struct selection *selection, const struct peer *peer)
{
	return CHECK_FLAG(peer->flags, PEER_FLAG_CONFIG_NODE) &&
	       (!selection->peer || selection->peer == peer) &&
	       (!selection->group || selection->group == peer->group) &&
	       (!selection->as || selection->as == peer->as) &&
	       (!selection->external || peer->sort != BGP_PEER_IBGP);
}

DEFPY(ext_clear, ext_clear_cmd,
      "clear bgp [<view|vrf> VIEWVRFNAME$name] <rpd|ipv4 <rt-constraint|bitmask-constraint|mvpn|mdt>|ipv6 mvpn> <*|<A.B.C.D|X:X::X:X|WORD>$neighbor|ASNUM$as|external$external|peer-group PGNAME$group> [<soft$soft [<in$in|out$out>]|in$in|out$out>]",
      CLEAR_STR BGP_STR BGP_INSTANCE_HELP_STR FAMILY_HELP_STR
      "Clear all peers\n"
      NEIGHBOR_NAME_HELP_STR
      "Clear peers with the AS number in plain or dotted format\n"
      "Clear all external peers\n"
      "Clear all members of peer-group\n"
      "BGP peer-group name\n"
      BGP_SOFT_STR BGP_SOFT_IN_STR BGP_SOFT_OUT_STR BGP_SOFT_IN_STR BGP_SOFT_OUT_STR)
{
	struct selection selection = { .as = as, .external = external };
	struct bgp *bgp = instance_to_show(vty, name, false);
	enum family_id family = family_in(argv, argc);
	struct listnode *node, *next;
	struct peer *peer;
	bool found = false;

	if (!bgp)
		return CMD_WARNING;
	/* bgpd's lookup would take a peer group's name for its first member. */
	if (neighbor && peer_group_lookup(bgp, neighbor))
		return show_warning(vty, false, "%s is not a neighbor: write \"peer-group %s\"",
				    neighbor, neighbor);
	if (neighbor && !(selection.peer = peer_lookup_in_view(vty, bgp, neighbor, false)))
		return CMD_WARNING;
	if (group && !(selection.group = peer_group_lookup(bgp, group)))
		return show_warning(vty, false, "%s is not a peer group", group);
	if (as_str && !as)
		return show_warning(vty, false, "No neighbor is in AS %s", as_str);

	for (ALL_LIST_ELEMENTS(bgp->peer, node, next, peer)) {
		if (!is_selected(&selection, peer) ||
		    !neighbor_setting(peer, SETTING_ACTIVATE, family))
			continue;
		found = true;
		if (soft || in || out) {
			family_clear_soft(peer, family, !out, !in);
		} else {
			family_clear_stale(peer, family);
			peer_clear(peer, &next);
		}
	}
	return found ? CMD_SUCCESS
		     : show_warning(vty, false,
				    "No such neighbor is activated in address-family %s",
				    family_name(family));
}

void clear_command_install(void)
{
	install_element(ENABLE_NODE, &ext_clear_cmd);
}

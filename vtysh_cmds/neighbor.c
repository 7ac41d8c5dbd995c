// SPDX-License-Identifier: GPL-2.0-or-later
/* The "neighbor" commands. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/rpd/source/edit.h"
#include "bgpd_ext/rpd/source/pending_guards.h"
#include "bgpd_ext/settings/neighbor.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/family_nodes.h"

#include "vtysh_cmds/neighbor_clippy.c"

#define RT_CONSTRAINT_STR "Send only routes whose targets the neighbor has asked for\n"

static scope_t scope_of_node(struct vty *vty)
{
	if (vty->node == BGP_NODE)
		return SCOPE_NEIGHBOR;
	if (family_of_node(vty->node) != FAMILY_COUNT)
		return family_of_node(vty->node);
	return scope_of(bgp_node_afi(vty), bgp_node_safi(vty));
}

static int configure(struct vty *vty, const char *name, enum neighbor_setting setting, bool inherit,
		     uint32_t value)
{
	struct peer *peer = peer_and_group_lookup_vty(vty, name);

	if (!peer)
		return CMD_WARNING_CONFIG_FAILED;
	if (setting == SETTING_RPD_EXEMPT || setting == SETTING_SEND_ONLY) {
		/* These two are guards, which only the end of a clean edit lifts. */
		if (inherit)
			edit_guards(vty, peer->bgp);
		pending_guards_lift(peer, setting, scope_of_node(vty), inherit);
		if (inherit)
			return CMD_SUCCESS;
	}
	if (inherit) {
		neighbor_setting_inherit(peer, setting, scope_of_node(vty));
		return CMD_SUCCESS;
	}
	if (setting == SETTING_REFLECTOR_CLIENT && peer_sort(peer) != BGP_PEER_IBGP)
		return bgp_vty_return(vty, BGP_ERR_NOT_INTERNAL_PEER);
	neighbor_setting_set(peer, setting, scope_of_node(vty), value);
	return CMD_SUCCESS;
}

DEFPY(ext_neighbor_node_target, ext_neighbor_node_target_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor node-target <transit$transit|strip>",
      NO_STR NEIGHBOR_STR NEIGHBOR_ADDR_STR2
      "Routes that are addressed to named routers\n"
      "Also send it the routes for other routers, which it passes on\n"
      "Remove Node Targets from what it sends and from what it is sent\n")
{
	return configure(vty, neighbor,
			 transit ? SETTING_NODE_TARGET_TRANSIT : SETTING_NODE_TARGET_STRIP, no, 1);
}

DEFPY(ext_neighbor_rpd_exempt, ext_neighbor_rpd_exempt_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor rpd exempt",
      NO_STR NEIGHBOR_STR NEIGHBOR_ADDR_STR2
      "Routing Policy Distribution\n"
      "No policy changes what this neighbor is sent\n")
{
	return configure(vty, neighbor, SETTING_RPD_EXEMPT, no, 1);
}

DEFPY(ext_neighbor_inside_domain, ext_neighbor_inside_domain_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor inside-domain",
      NO_STR NEIGHBOR_STR NEIGHBOR_ADDR_STR2
      "Exchange containers that may not leave the administrative domain\n")
{
	return configure(vty, neighbor, SETTING_INSIDE_DOMAIN, no, 1);
}

DEFPY(ext_neighbor_activate, ext_neighbor_activate_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor activate",
      NO_STR NEIGHBOR_STR NEIGHBOR_ADDR_STR2
      "Enable the Address Family for this Neighbor\n")
{
	return configure(vty, neighbor, SETTING_ACTIVATE, false, !no);
}

DEFPY(ext_neighbor_client, ext_neighbor_client_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor route-reflector-client",
      NO_STR NEIGHBOR_STR NEIGHBOR_ADDR_STR2
      "Configure a neighbor as Route Reflector client\n")
{
	return configure(vty, neighbor, SETTING_REFLECTOR_CLIENT, no, 1);
}

DEFPY(ext_neighbor_maximum_prefix, ext_neighbor_maximum_prefix_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor maximum-prefix ![(1-4294967295)$limit]",
      NO_STR NEIGHBOR_STR NEIGHBOR_ADDR_STR2
      "End the session if the neighbor sends more routes of this family\n"
      "Number of routes\n")
{
	return configure(vty, neighbor, SETTING_MAXIMUM_PREFIX, no, limit);
}

DEFPY(ext_neighbor_allowas_in, ext_neighbor_allowas_in_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor allowas-in [(1-10)$times]",
      NO_STR NEIGHBOR_STR NEIGHBOR_ADDR_STR2
      "Accept routes whose AS path has this router's AS\n"
      "How many times; the default is 3\n")
{
	return configure(vty, neighbor, SETTING_ALLOWAS_IN, no, times ?: ALLOWAS_IN_BARE);
}

DEFPY(ext_neighbor_send_only, ext_neighbor_send_only_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor send-only",
      NO_STR NEIGHBOR_STR NEIGHBOR_ADDR_STR2
      "Send it policies, and ignore its own\n")
{
	return configure(vty, neighbor, SETTING_SEND_ONLY, no, 1);
}

#define REPORTS_STR "Exchange trials of policies, and reports on what they do\n"

DEFPY(ext_neighbor_reports, ext_neighbor_reports_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor reports",
      NO_STR NEIGHBOR_STR NEIGHBOR_ADDR_STR2 REPORTS_STR)
{
	return configure(vty, neighbor, SETTING_REPORTS, no, 1);
}

DEFPY(ext_neighbor_reports_limit, ext_neighbor_reports_limit_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor reports maximum-prefix ![(1-4294967295)$limit]",
      NO_STR NEIGHBOR_STR NEIGHBOR_ADDR_STR2 REPORTS_STR
      "End the session if the neighbor sends more of them\n"
      "Number of trials and reports\n")
{
	struct peer *peer = peer_and_group_lookup_vty(vty, neighbor);

	if (!peer)
		return CMD_WARNING_CONFIG_FAILED;
	if (no)
		neighbor_setting_inherit(peer, SETTING_MAXIMUM_PREFIX, FAMILY_REPORTS);
	else
		neighbor_setting_set(peer, SETTING_MAXIMUM_PREFIX, FAMILY_REPORTS, limit);
	return CMD_SUCCESS;
}

DEFPY(ext_neighbor_default_originate, ext_neighbor_default_originate_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor default-originate [only$only]",
      NO_STR NEIGHBOR_STR NEIGHBOR_ADDR_STR2
      "Send it the default membership, which asks for every target\n"
      "And no other\n")
{
	return configure(vty, neighbor, SETTING_DEFAULT_ORIGINATE, no, only ? DEFAULT_ONLY : 1);
}

DEFPY(ext_neighbor_local_only, ext_neighbor_local_only_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor send-local-only",
      NO_STR NEIGHBOR_STR NEIGHBOR_ADDR_STR2
      "Ask it for nothing on behalf of another neighbor\n")
{
	return configure(vty, neighbor, SETTING_LOCAL_ONLY, no, 1);
}

DEFPY(ext_neighbor_rt_constraint, ext_neighbor_rt_constraint_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor rt-constraint",
      NO_STR NEIGHBOR_STR NEIGHBOR_ADDR_STR2 RT_CONSTRAINT_STR)
{
	if (!no && scope_of_node(vty) == FAMILY_RPD)
		vty_out(vty, "Warning: memberships do not filter policies; Node Targets do\n");
	return configure(vty, neighbor, SETTING_RT_CONSTRAINT, false, !no);
}

DEFPY(ext_neighbor_no_rt, ext_neighbor_no_rt_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor rt-constraint no-rt ![<send$send|withhold>]",
      NO_STR NEIGHBOR_STR NEIGHBOR_ADDR_STR2 RT_CONSTRAINT_STR
      "Routes that have no route target, while constraint applies\n"
      "Send them (the default in mvpn and mdt)\n"
      "Withhold them (the default in other families)\n")
{
	return configure(vty, neighbor, SETTING_NO_RT_SEND, no, send != NULL);
}

static const char *const keywords[SETTING_COUNT] = {
	[SETTING_NODE_TARGET_TRANSIT] = "node-target transit",
	[SETTING_NODE_TARGET_STRIP] = "node-target strip",
	[SETTING_RPD_EXEMPT] = "rpd exempt",
	[SETTING_INSIDE_DOMAIN] = "inside-domain",
	[SETTING_ACTIVATE] = "activate",
	[SETTING_REFLECTOR_CLIENT] = "route-reflector-client",
	[SETTING_MAXIMUM_PREFIX] = "maximum-prefix",
	[SETTING_ALLOWAS_IN] = "allowas-in",
	[SETTING_SEND_ONLY] = "send-only",
	[SETTING_REPORTS] = "reports",
	[SETTING_DEFAULT_ORIGINATE] = "default-originate",
	[SETTING_LOCAL_ONLY] = "send-local-only",
	[SETTING_LIST_IN] = "route-target-list",
	[SETTING_LIST_OUT] = "route-target-list",
	[SETTING_PROXY] = "proxy route-target",
	[SETTING_REDUNDANCY_GROUP] = "redundancy-group",
	[SETTING_RT_CONSTRAINT] = "rt-constraint",
	[SETTING_NO_RT_SEND] = "rt-constraint no-rt",
};

static void write_proxy_targets(struct vty *vty, const struct peer *peer)
{
	for (const char *target = NULL; (target = neighbor_proxy_target_after(peer, target));)
		vty_out(vty, "  neighbor %s %s %s\n", peer->conf_if ?: peer->host,
			keywords[SETTING_PROXY], target);
}

static void write_neighbor(struct vty *vty, struct peer *peer, scope_t scope)
{
	const char *indent = scope == SCOPE_NEIGHBOR ? " " : "  ";
	const char *name = peer->conf_if ?: peer->host;

	for (enum neighbor_setting setting = 0; setting < SETTING_COUNT; setting++) {
		const char *words = keywords[setting];
		uint32_t value;

		if (!neighbor_setting_is_own(peer, setting, scope) ||
		    pending_guards_lifts(peer, setting))
			continue;
		if (setting == SETTING_REFLECTOR_CLIENT && peer_sort(peer) != BGP_PEER_IBGP)
			continue;
		value = neighbor_setting(peer, setting, scope);
		if (setting == SETTING_PROXY)
			write_proxy_targets(vty, peer);
		else if (setting == SETTING_REDUNDANCY_GROUP)
			vty_out(vty, "%sneighbor %s %s %s\n", indent, name, words,
				neighbor_setting_text(peer, setting));
		else if (SETTING_HAS_TEXT(setting))
			vty_out(vty, "%sneighbor %s %s %s %s\n", indent, name, words,
				neighbor_setting_text(peer, setting),
				setting == SETTING_LIST_IN ? "in" : "out");
		else if (setting == SETTING_DEFAULT_ORIGINATE && value == DEFAULT_ONLY)
			vty_out(vty, "%sneighbor %s %s only\n", indent, name, words);
		else if (setting == SETTING_MAXIMUM_PREFIX)
			vty_out(vty, "%sneighbor %s %s%s %u\n", indent, name,
				scope == FAMILY_REPORTS ? "reports " : "", words, value);
		else if (setting == SETTING_ALLOWAS_IN && value != ALLOWAS_IN_BARE)
			vty_out(vty, "%sneighbor %s %s %u\n", indent, name, words, value);
		else if (setting == SETTING_NO_RT_SEND)
			vty_out(vty, "%sneighbor %s %s %s\n", indent, name, words,
				value ? "send" : "withhold");
		else
			vty_out(vty, "%s%sneighbor %s %s\n", indent, value ? "" : "no ", name,
				words);
	}
}

void neighbor_settings_write(struct vty *vty, struct bgp *bgp, scope_t scope)
{
	struct peer_group *group;
	struct listnode *node;
	struct peer *peer;

	for (ALL_LIST_ELEMENTS_RO(bgp->group, node, group))
		write_neighbor(vty, group->conf, scope);
	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
		write_neighbor(vty, peer, scope);
}

#define install_in_families_with_routes(command)                                                   \
	do {                                                                                       \
		install_element(BGP_IPV4_NODE, command);                                           \
		install_element(BGP_IPV4M_NODE, command);                                          \
		install_element(BGP_IPV4L_NODE, command);                                          \
		install_element(BGP_VPNV4_NODE, command);                                          \
		install_element(BGP_FLOWSPECV4_NODE, command);                                     \
		install_element(BGP_IPV6_NODE, command);                                           \
		install_element(BGP_IPV6M_NODE, command);                                          \
		install_element(BGP_IPV6L_NODE, command);                                          \
		install_element(BGP_VPNV6_NODE, command);                                          \
		install_element(BGP_FLOWSPECV6_NODE, command);                                     \
		install_element(BGP_EVPN_NODE, command);                                           \
		install_element(FAMILY_NODE(FAMILY_RPD), command);                                 \
		install_in_multicast_families(command);                                            \
	} while (0)

void neighbor_commands_install(void)
{
	install_element(BGP_NODE, &ext_neighbor_node_target_cmd);
	install_element(BGP_NODE, &ext_neighbor_rpd_exempt_cmd);
	install_element(BGP_NODE, &ext_neighbor_inside_domain_cmd);

	install_in_module_families(&ext_neighbor_activate_cmd);
	install_in_module_families(&ext_neighbor_client_cmd);
	install_in_module_families(&ext_neighbor_maximum_prefix_cmd);
	install_in_module_families(&ext_neighbor_allowas_in_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_neighbor_send_only_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_neighbor_reports_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_neighbor_reports_limit_cmd);
	install_element(FAMILY_NODE(FAMILY_RT_CONSTRAINT), &ext_neighbor_default_originate_cmd);
	install_element(FAMILY_NODE(FAMILY_BITMASK_CONSTRAINT),
			&ext_neighbor_default_originate_cmd);

	install_element(FAMILY_NODE(FAMILY_RT_CONSTRAINT), &ext_neighbor_local_only_cmd);
	install_element(FAMILY_NODE(FAMILY_BITMASK_CONSTRAINT), &ext_neighbor_local_only_cmd);
	install_in_families_with_routes(&ext_neighbor_rt_constraint_cmd);
	install_in_families_with_routes(&ext_neighbor_no_rt_cmd);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* The command nodes of the module's address families, the same in bgpd and in vtysh. */
#ifndef EXT_VTYSH_CMDS_FAMILY_NODES_H
#define EXT_VTYSH_CMDS_FAMILY_NODES_H

#include "lib/command.h"
#include "lib/command_match.h"

#include "bgpd_ext/core/scope.h"

/* libfrr keeps nodes in a vector, so ours can follow its own. */
#define FAMILY_NODE(family) ((enum node_type)(NODE_TYPE_MAX + (family)))

#define EXT_STR "The bgpd_ext module\n"

/* For "<rpd|ipv4 <rt-constraint|bitmask-constraint|mvpn|mdt>|ipv6 mvpn>". */
#define FAMILY_HELP_STR                                                                            \
	"Routing Policy Distribution\n"                                                            \
	"Address Family\n"                                                                         \
	"Route target memberships\n"                                                               \
	"Bitmask target memberships\n"                                                             \
	"MCAST-VPN routes\n"                                                                       \
	"MDT routes\n"                                                                             \
	"Address Family\n"                                                                         \
	"MCAST-VPN routes\n"

/* These are macros because vtysh's table is made from each install_element()'s constants. */
#define install_in_multicast_families(command)                                                     \
	do {                                                                                       \
		install_element(FAMILY_NODE(FAMILY_IPV4_MVPN), command);                           \
		install_element(FAMILY_NODE(FAMILY_IPV6_MVPN), command);                           \
		install_element(FAMILY_NODE(FAMILY_IPV4_MDT), command);                            \
	} while (0)

#define install_in_module_families(command)                                                        \
	do {                                                                                       \
		install_element(FAMILY_NODE(FAMILY_RPD), command);                                 \
		install_element(FAMILY_NODE(FAMILY_RT_CONSTRAINT), command);                       \
		install_element(FAMILY_NODE(FAMILY_BITMASK_CONSTRAINT), command);                  \
		install_in_multicast_families(command);                                            \
	} while (0)

/*
 * Only a command that opens another block leaves one of these nodes. A command of "router bgp" is
 * refused there. The function is called for a top-level command, after which the block goes on.
 */
void family_nodes_install(int (*run_top_level)(struct vty *vty, vector words));

/* The command of a node that takes these words, or NULL. The caller frees the optional tokens. */
const struct cmd_element *node_match(enum node_type node, vector words, struct list **tokens,
				     enum matcher_rv *status);

/* What follows "address-family". */
const char *family_keywords(enum family_id family);

/* The family that a command with FAMILY_HELP_STR names. */
enum family_id family_in(struct cmd_token *argv[], int argc);

/* FAMILY_COUNT if the node is not one of ours. */
enum family_id family_of_node(int node);

/* Where "address-family ..." or "exit-address-family" leads. */
enum node_type node_after(const struct cmd_element *command);

#endif

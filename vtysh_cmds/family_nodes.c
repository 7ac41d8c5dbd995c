// SPDX-License-Identifier: GPL-2.0-or-later
/* The command nodes of the module's address families, the same in bgpd and in vtysh. */
#include <zebra.h>

#include "lib/frrstr.h"
#include "lib/module_hooks.h"

#include "vtysh_cmds/family_nodes.h"

#define NAME_PREFIX "bgp "
#define ENTER_PREFIX "address-family "

static struct cmd_node nodes[NAMED_FAMILY_COUNT] = {
	[FAMILY_RPD] = { .name = NAME_PREFIX "rpd" },
	[FAMILY_RT_CONSTRAINT] = { .name = NAME_PREFIX "ipv4 rt-constraint" },
	[FAMILY_BITMASK_CONSTRAINT] = { .name = NAME_PREFIX "ipv4 bitmask-constraint" },
	[FAMILY_IPV4_MVPN] = { .name = NAME_PREFIX "ipv4 mvpn" },
	[FAMILY_IPV6_MVPN] = { .name = NAME_PREFIX "ipv6 mvpn" },
	[FAMILY_IPV4_MDT] = { .name = NAME_PREFIX "ipv4 mdt" },
};

/*
 * An expression is the rest of its line. It may have an alternative that starts with a space, and
 * may end in "?": taken for a request for help, that line would be lost without an error.
 */
static int is_literal(struct vty *vty, const char *line, char special)
{
	if (family_of_node(vty->node) != FAMILY_RPD)
		return false;
	if (special == '|')
		return !frrstr_startswith(line + strspn(line, " \t"), "do ");
	return strstr(line, " as-path ") && !strstr(line, " set ") &&
	       !frrstr_endswith(line, " as-path ?");
}

void family_nodes_install(void)
{
	hook_register(cmd_is_literal, is_literal);
	for (enum family_id family = 0; family < NAMED_FAMILY_COUNT; family++) {
		nodes[family].node = FAMILY_NODE(family);
		nodes[family].parent_node = BGP_NODE;
		nodes[family].prompt = "%s(config-router-af)# ";
		nodes[family].no_xpath = true;
		install_node(&nodes[family]);
	}
}

const char *family_keywords(enum family_id family)
{
	return nodes[family].name + strlen(NAME_PREFIX);
}

enum family_id family_in(struct cmd_token *argv[], int argc)
{
	for (int i = 1; i < argc; i++) {
		char words[64];

		snprintf(words, sizeof(words), "%s %s", argv[i - 1]->text, argv[i]->text);
		for (enum family_id family = 0; family < NAMED_FAMILY_COUNT; family++)
			if (strmatch(words, family_keywords(family)))
				return family;
	}
	return FAMILY_RPD;
}

enum family_id family_of_node(int node)
{
	int family = node - NODE_TYPE_MAX;

	return family >= 0 && family < NAMED_FAMILY_COUNT ? family : FAMILY_COUNT;
}

enum node_type node_after(const struct cmd_element *command)
{
	if (strncmp(command->string, ENTER_PREFIX, strlen(ENTER_PREFIX)) != 0)
		return BGP_NODE;
	for (enum family_id family = 0; family < NAMED_FAMILY_COUNT; family++)
		if (strmatch(command->string + strlen(ENTER_PREFIX), family_keywords(family)))
			return FAMILY_NODE(family);
	return BGP_NODE;
}

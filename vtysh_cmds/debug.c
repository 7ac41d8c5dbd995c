// SPDX-License-Identifier: GPL-2.0-or-later
/* The "debug bgp ext" command. */
#include <zebra.h>

#include "bgpd_ext/settings/debug.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/family_nodes.h"

#include "vtysh_cmds/debug_clippy.c"

static const char *const topic_names[DEBUG_TOPIC_COUNT] = {
	[DEBUG_RPD] = "rpd",
	[DEBUG_NODE_TARGET] = "node-target",
	[DEBUG_RT_CONSTRAINT] = "rt-constraint",
	[DEBUG_BITMASK_RT] = "bitmask-rt",
};

DEFPY(ext_debug, ext_debug_cmd,
      "[no] debug bgp ext <rpd|node-target|rt-constraint|bitmask-rt>$name",
      NO_STR DEBUG_STR BGP_STR EXT_STR
      "Routing Policy Distribution\n"
      "Node Targets\n"
      "RT Constraint\n"
      "Bitmask Route Targets\n")
{
	for (enum debug_topic topic = 0; topic < DEBUG_TOPIC_COUNT; topic++)
		if (strmatch(name, topic_names[topic]))
			debug_switch(topic, !no, vty->node == CONFIG_NODE);
	if (vty->node != CONFIG_NODE)
		vty_out(vty, "BGP ext %s debugging is %s\n", name, no ? "off" : "on");
	return CMD_SUCCESS;
}

int debug_switches_write(struct vty *vty, bool configuration)
{
	int lines = 0;

	for (enum debug_topic topic = 0; topic < DEBUG_TOPIC_COUNT; topic++) {
		if (!(configuration ? debug_saved(topic) : debugging(topic)))
			continue;
		if (configuration)
			vty_out(vty, "debug bgp ext %s\n", topic_names[topic]);
		else
			vty_out(vty, "  BGP ext %s debugging is on\n", topic_names[topic]);
		lines++;
	}
	return lines;
}

void debug_commands_install(void)
{
	install_element(ENABLE_NODE, &ext_debug_cmd);
	install_element(CONFIG_NODE, &ext_debug_cmd);
}

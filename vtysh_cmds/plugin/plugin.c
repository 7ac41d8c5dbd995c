// SPDX-License-Identifier: GPL-2.0-or-later
/* The vtysh plugin: teaches vtysh the module's commands, and refuses them if bgpd lacks it. */
#include <zebra.h>

#include "lib/frrstr.h"
#include "lib/module.h"
#include "lib/module_hooks.h"

#include "vtysh_cmds/family_nodes.h"
#include "vtysh_cmds/plugin/plugin.h"
#include "vtysh_cmds/policy_grammar.h"

/* The node to stay in while a top-level command is sent, or 0. */
static int block_to_keep;

int change_node(const struct cmd_element *self, struct vty *vty, int argc, struct cmd_token *argv[])
{
	vty->node = node_after(self);
	return CMD_SUCCESS;
}

DEFUNSH(VTYSH_BGPD, ext_exit, ext_exit_cmd, "exit",
	"Exit current mode and down to previous mode\n")
{
	vty->node = BGP_NODE;
	return CMD_SUCCESS;
}

DEFUNSH(VTYSH_BGPD, ext_quit, ext_quit_cmd, "quit",
	"Exit current mode and down to previous mode\n")
{
	return ext_exit(self, vty, argc, argv);
}

DEFUNSH(VTYSH_REALLYALL, family_end, family_end_cmd, "end",
	"End current mode and change to enable mode\n")
{
	vty->node = ENABLE_NODE;
	return CMD_SUCCESS;
}

struct module_list {
	bool answered, has_module;
};

static void read_module_line(void *arg, const char *line)
{
	struct module_list *list = arg;

	list->answered = true;
	if (!strncmp(line, "bgpd_ext ", strlen("bgpd_ext ")))
		list->has_module = true;
}

/* False too if there is no bgpd, as when a file is only checked. */
static bool module_missing(const struct vty *vty)
{
	/* Asked again until it is found, since the operator's next step is to restart bgpd. */
	static struct module_list list;

	if (!list.has_module) {
		list.answered = false;
		vtysh_client_query("bgpd",
				   vty->node == VIEW_NODE ? "show modules" : "do show modules",
				   read_module_line, &list);
	}
	return list.answered && !list.has_module;
}

/*
 * vtysh enters a refused block alone, and keeps its lines from bgpd, which is still under
 * "router bgp" and would take them for IPv4 unicast.
 */
static void refuse(struct vty *vty, const struct cmd_element *command, int *status)
{
	bool in_block = family_of_node(vty->node) != FAMILY_COUNT;
	bool from_file = vty->type != VTY_SHELL;
	static bool told;

	if (command->func)
		command->func(command, vty, 0, NULL);
	if (in_block && (command->func || from_file))
		return;
	if (!from_file || !told)
		fprintf(from_file ? stderr : stdout,
			"%% bgpd runs without the bgpd_ext module: add \"-M ext\" to bgpd_options in the daemons file, and restart it\n");
	told = true;
	*status = CMD_WARNING_CONFIG_FAILED;
}

/*
 * vtysh finds the command by going up, and leaves the block on its way. intercept() undoes that.
 * bgpd runs the command from within the block by itself.
 */
static int run_at_top_level(struct vty *vty, vector words)
{
	block_to_keep = module_missing(vty) ? 0 : vty->node;
	return CMD_ERR_NO_MATCH;
}

static int intercept(struct vty *vty, const struct cmd_element *command, bool interactive,
		     int *status)
{
	if (block_to_keep && command == &ext_exit_cmd)
		return 1;
	if (block_to_keep)
		vty->node = block_to_keep;
	block_to_keep = 0;
	script_next_command(vty, command, interactive);
	if (!frrstr_startswith(command->name, "ext_") || !module_missing(vty))
		return 0;
	/* vtysh starts a command's status as "pass it to the daemons". */
	if (*status == CMD_SUCCESS_DAEMON)
		*status = CMD_SUCCESS;
	refuse(vty, command, status);
	return 1;
}

static int plugin_start(void)
{
	family_nodes_install(run_at_top_level);
	install_in_module_families(&ext_exit_cmd);
	install_in_module_families(&ext_quit_cmd);
	install_in_module_families(&family_end_cmd);
	for (const struct placed_command *placed = module_commands; placed->command; placed++)
		_install_element(placed->node, placed->command);
	policy_grammar_install(NULL, VTYSH_BGPD);
	hook_register(vtysh_intercept, intercept);
	script_start();
	return 0;
}

FRR_MODULE_SETUP(.name = "vtysh_ext", .version = EXT_VERSION,
		 .description = "The commands of bgpd_ext", .init = plugin_start);

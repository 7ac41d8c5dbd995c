// SPDX-License-Identifier: GPL-2.0-or-later
/* The vtysh plugin: teaches vtysh the module's commands, and refuses them if bgpd lacks it. */
#include <zebra.h>

#include "lib/frrstr.h"
#include "lib/module.h"
#include "lib/module_hooks.h"

#include "vtysh_cmds/family_nodes.h"
#include "vtysh_cmds/plugin/plugin.h"

#define REFUSED_COMMAND "do XEXT_refused "
#define REFUSED_LENGTH ((size_t)256)

int change_node(const struct cmd_element *self, struct vty *vty, int argc, struct cmd_token *argv[])
{
	vty->node = node_after(self);
	return CMD_SUCCESS;
}

DEFUNSH(VTYSH_BGPD, family_exit, family_exit_cmd, "exit",
	"Exit current mode and down to previous mode\n")
{
	vty->node = BGP_NODE;
	return CMD_SUCCESS;
}

DEFUNSH(VTYSH_BGPD, family_quit, family_quit_cmd, "quit",
	"Exit current mode and down to previous mode\n")
{
	return family_exit(self, vty, argc, argv);
}

DEFUNSH(VTYSH_REALLYALL, family_end, family_end_cmd, "end",
	"End current mode and change to enable mode\n")
{
	vty->node = ENABLE_NODE;
	return CMD_SUCCESS;
}

static bool is_module_command(const struct cmd_element *command)
{
	for (const struct placed_command *placed = module_commands; placed->command; placed++)
		if (placed->command == command)
			return true;
	return command == &family_exit_cmd || command == &family_quit_cmd;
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

static void ignore_line(void *arg, const char *line)
{
}

static int intercept(struct vty *vty, const struct cmd_element *command, bool interactive,
		     int *status)
{
	if (!is_module_command(command))
		return 0;
	if (module_missing(vty)) {
		/* vtysh starts a command's status as "pass it to the daemons". */
		if (*status == CMD_SUCCESS_DAEMON)
			*status = CMD_SUCCESS;
		refuse(vty, command, status);
		return 1;
	}
	/* bgpd cannot tell a script from a person, and a script's edits are one change. */
	if (!interactive && command->func && node_after(command) == FAMILY_NODE(FAMILY_RPD))
		vtysh_client_query("bgpd", "XEXT_one_change", ignore_line, NULL);
	return 0;
}

/* bgpd never sees such a line, and must not send the policy without it. */
static int report_refusal(struct vty *vty, const char *line, int status)
{
	char command[sizeof(REFUSED_COMMAND) + 2 * REFUSED_LENGTH] = REFUSED_COMMAND;

	line += strspn(line, " \t");
	if (vty->node < CONFIG_NODE || module_missing(vty))
		return 0;
	for (size_t i = 0; line[i] && i < REFUSED_LENGTH; i++)
		snprintf(&command[strlen(REFUSED_COMMAND) + 2 * i], 3, "%02x", (uint8_t)line[i]);
	vtysh_client_query("bgpd", command, ignore_line, NULL);
	return 0;
}

static int plugin_start(void)
{
	family_nodes_install();
	install_in_module_families(&family_exit_cmd);
	install_in_module_families(&family_quit_cmd);
	install_in_module_families(&family_end_cmd);
	for (const struct placed_command *placed = module_commands; placed->command; placed++)
		_install_element(placed->node, placed->command);
	hook_register(vtysh_intercept, intercept);
	hook_register(cmd_refused, report_refusal);
	return 0;
}

FRR_MODULE_SETUP(.name = "vtysh_ext", .version = EXT_VERSION,
		 .description = "The commands of bgpd_ext", .init = plugin_start);

// SPDX-License-Identifier: GPL-2.0-or-later
/* Tells bgpd where an edit begins and ends, and which lines vtysh refuses: see ../editor.c. */
#include <zebra.h>

#include <poll.h>
#include <sys/stat.h>

#include "lib/darr.h"
#include "lib/frrstr.h"
#include "lib/module_hooks.h"

#include "vtysh_cmds/family_nodes.h"
#include "vtysh_cmds/plugin/plugin.h"

/* The octets of a refused line that bgpd is told. */
#define REFUSED_LENGTH 256

/* readline's header does not compile under our warnings. */
extern char *rl_line_buffer;

static bool is_open, is_announced;

static void ignore_line(void *arg, const char *line)
{
}

/* A bgpd without the module does not know the command, which is no news to the operator. */
static void print_line(void *arg, const char *line)
{
	if (!strstr(line, "XEXT_edit"))
		printf("%s\n", line);
}

static void close_script(bool is_complete)
{
	if (is_open)
		vtysh_client_query("bgpd", is_complete ? "do XEXT_edit end" : "do XEXT_edit abort",
				   print_line, NULL);
	is_open = false;
}

/* "vtysh -c" exits with 1 at a refused line, whichever program has refused it. */
static void exiting(int status, void *arg)
{
	close_script(!status);
}

/* Input that is all there already is a script, however long one of its lines takes. */
static bool is_input_complete(void)
{
	struct pollfd input = { .fd = STDIN_FILENO };
	struct stat status;

	return !fstat(STDIN_FILENO, &status) &&
	       (S_ISREG(status.st_mode) || (S_ISFIFO(status.st_mode) && poll(&input, 1, 0) == 1));
}

/* vtysh stops at the first daemon that refuses a line, and bgpd must learn of a lost entry too. */
static void offer_prefix_list_entry(const struct cmd_element *command)
{
	if (rl_line_buffer && (frrstr_startswith(command->string, "ip prefix-list ") ||
			       frrstr_startswith(command->string, "ipv6 prefix-list ")))
		vtysh_client_query("bgpd", rl_line_buffer, ignore_line, NULL);
}

/* bgpd sees a vty close only in configuration mode, so an edit is announced only from there. */
void script_next_command(const struct vty *vty, const struct cmd_element *command, bool interactive)
{
	bool configures = frrstr_startswith(command->string, "configure");

	if (vty->node < CONFIG_NODE && !configures) {
		close_script(true);
		return;
	}
	if (configures || !is_open) {
		is_open = !interactive || is_input_complete();
		is_announced = false;
	}
	if (!configures && !is_announced) {
		is_announced = true;
		vtysh_client_query("bgpd",
				   !is_open		       ? "do XEXT_edit typed"
				   : getenv("BGPD_EXT_RELOAD") ? "do XEXT_edit step"
							       : "do XEXT_edit script",
				   ignore_line, NULL);
	}
	if (interactive)
		offer_prefix_list_entry(command);
}

static int report_refusal(struct vty *vty, const char *line, int status)
{
	char *command = NULL;

	line += strspn(line, " \t");
	if (vty->node < CONFIG_NODE || !*line)
		return 0;
	darr_in_sprintf(command, "do XEXT_refused %s ",
			family_of_node(vty->node) == FAMILY_RPD ? "rpd" : "elsewhere");
	for (size_t i = 0; line[i] && i < REFUSED_LENGTH; i++)
		darr_in_strcatf(command, "%02x", (uint8_t)line[i]);
	vtysh_client_query("bgpd", command, ignore_line, NULL);
	darr_free(command);
	return 0;
}

void script_start(void)
{
	hook_register(cmd_refused, report_refusal);
	on_exit(exiting, NULL);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Follows the lines that bgpd or vtysh refuses, and the programs that send lines. */
#include <zebra.h>

#include "lib/module_hooks.h"
#include "lib/northbound_cli.h"

#include "bgpd/bgpd.h"

#include "vtysh_cmds/start.h"
#include "bgpd_ext/northbound/held_edits.h"
#include "bgpd_ext/rpd/source/command_policies.h"
#include "bgpd_ext/rpd/source/line_text.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/text.h"
#include "vtysh_cmds/family_nodes.h"
#include "vtysh_cmds/refusals.h"

#define INTERNAL (CMD_ATTR_HIDDEN | CMD_ATTR_NOSH)

/* The latest "policy N" line. One whose N cannot be read counts for the policies around it. */
static struct {
	const struct vty *vty;
	struct bgp *bgp;
	uint32_t distinguisher;
	bool has_policy;
	char stray[LINE_TEXT_SIZE];
} latest;

static const struct vty *reloader;
static bool reload_failed, dryrun_fails;

static void note_latest(struct vty *vty, struct bgp *bgp)
{
	if (latest.vty != vty || latest.bgp != bgp)
		latest = (typeof(latest)){ .vty = vty, .bgp = bgp };
	if (vty->type == VTY_FILE)
		configured_editor_is_script(vty);
}

void policy_line_arrived(struct vty *vty, struct bgp *bgp, const struct policy_line *line)
{
	bool is_other;

	note_latest(vty, bgp);
	is_other = !latest.has_policy || latest.distinguisher != line->distinguisher;
	if (latest.stray[0] && is_other && configured_is_script(vty))
		held_edit_refuse(vty, bgp, line->distinguisher, latest.stray);
	latest.stray[0] = '\0';
	latest.distinguisher = line->distinguisher;
	latest.has_policy = true;
	held_edit_next_line(vty, bgp, line);
}

/* A slip before it may have left the line outside "router bgp". */
static struct bgp *instance_meant(struct vty *vty)
{
	struct bgp *bgp = VTY_GET_CONTEXT(bgp)
				  ?: latest.vty == vty ? latest.bgp
						       : bgp_get_default();

	return bgp && !IS_BGP_INSTANCE_HIDDEN(bgp) ? bgp : NULL;
}

static void hold_policy(struct vty *vty, const char *text)
{
	struct bgp *bgp = vty->config && line_is_of_a_policy(text) ? instance_meant(vty) : NULL;
	uint32_t distinguisher;

	if (!bgp)
		return;
	note_latest(vty, bgp);
	if (line_distinguisher(text, &distinguisher)) {
		held_edit_refuse(vty, bgp, distinguisher, text);
		return;
	}
	strlcpy(latest.stray, text, sizeof(latest.stray));
	if (latest.has_policy)
		held_edit_refuse(vty, bgp, latest.distinguisher, text);
}

/* The fragments are short, so that a keyword with a slip in it still has one. */
static bool is_ours(const struct vty *vty, const char *text)
{
	static const char *const fragments[] = {
		"node-t",   "bitmask", "rt-con",      "-constraint", " rpd",
		"inside-d", "-domain", "bgp ext",     "code-point",  "route-target-l",
		" mvpn",    " mdt",    "policy-file", "restrict p",  "evpn-auto",
	};

	for (size_t i = 0; i < array_size(fragments); i++)
		if (strstr(text, fragments[i]) && !strstr(text, "description "))
			return true;
	return family_of_node(vty->node) != FAMILY_COUNT || line_is_of_a_policy(text);
}

static int line_refused(struct vty *vty, const char *line, int status)
{
	char text[LINE_TEXT_SIZE];

	line_tidied(line, text);
	dryrun_fails |= is_ours(vty, text);
	reload_failed |= is_reloading(vty);
	hold_policy(vty, text);
	return 0;
}

DEFUN_ATTR(ext_refused, ext_refused_cmd, "XEXT_refused WORD",
	   "vtysh has refused a line\n"
	   "The line, in hexadecimal\n",
	   INTERNAL)
{
	char line[LINE_TEXT_SIZE + 2] = {}, text[LINE_TEXT_SIZE];
	const char *digits = argv[1]->arg;

	for (size_t i = 0; i < sizeof(line) - 1 && scan_hex_octet(&digits, (uint8_t *)&line[i]);)
		i++;
	hold_policy(vty, line_tidied(line, text));
	return CMD_SUCCESS;
}

/* The vtysh plugin sends this when it runs from -c or a file. */
DEFUN_ATTR(ext_one_change, ext_one_change_cmd, "XEXT_one_change",
	   "Send this vty's policy edits only when it leaves configuration mode\n", INTERNAL)
{
	configured_editor_is_script(vty);
	return CMD_SUCCESS;
}

DEFUN_HIDDEN(ext_reload, ext_reload_cmd, "XEXT_reload", "A step of frr-reload.py begins\n")
{
	reloader = vty;
	reload_failed = false;
	neighbor_settings_pin(true);
	return CMD_SUCCESS;
}

/* libfrr ignores the failure of a commit that it makes between a file's lines. */
DEFUN_ATTR(ext_commit, ext_commit_cmd, "XEXT_commit", "Commit the lines so far\n",
	   CMD_ATTR_HIDDEN | CMD_ATTR_YANG)
{
	return nb_cli_pending_commit_check(vty);
}

bool is_reloading(const struct vty *vty)
{
	return vty == reloader;
}

bool reload_has_failed(const struct vty *vty)
{
	return is_reloading(vty) && reload_failed;
}

void fail_dryrun(void)
{
	dryrun_fails = true;
}

static int has_dryrun_failed(void)
{
	return dryrun_fails;
}

static int editor_left(struct vty *vty)
{
	held_edits_editor_left(vty, is_reloading(vty));
	if (latest.vty == vty)
		latest.vty = NULL;
	if (is_reloading(vty)) {
		reloader = NULL;
		neighbor_settings_pin(false);
	}
	return 0;
}

void refusals_instance_deleted(struct bgp *bgp)
{
	if (latest.bgp == bgp)
		latest.vty = NULL;
}

void refusal_commands_install(void)
{
	install_element(ENABLE_NODE, &ext_refused_cmd);
	install_element(BGP_NODE, &ext_one_change_cmd);
	install_element(CONFIG_NODE, &ext_reload_cmd);
	install_element(CONFIG_NODE, &ext_commit_cmd);
	hook_register(cmd_refused, line_refused);
	hook_register(frr_dryrun_failed, has_dryrun_failed);
	hook_register(vty_config_left, editor_left);
}

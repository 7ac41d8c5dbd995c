// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands that limit which memberships count and travel, or stand in for a neighbor's. */
#include <zebra.h>

#include "lib/northbound_cli.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/northbound/model.h"
#include "bgpd_ext/rpd/source/edit.h"
#include "bgpd_ext/rtc/route_target_lists.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/settings/running_data.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/family_nodes.h"

#include "vtysh_cmds/membership_control_clippy.c"

#define LIST_XPATH ROOT_XPATH "/route-target-list[name='%s']"
#define ENTRY_XPATH LIST_XPATH "/entry[seq='%u']"
#define LIST_STR BGP_STR "A list of route target memberships\nIts name\n"
#define SEQUENCE_STR "Lower entries are read first\nSequence number\n"
#define TARGET_STR                                                                                 \
	"AS:N, A.B.C.D:N or es-import:MAC, with an optional /LENGTH of the NLRI, up to 96\n"
#define NAME_MAX_LENGTH 128

static bool is_good_name(struct vty *vty, const char *name)
{
	bool good = strlen(name) <= NAME_MAX_LENGTH;

	for (const char *at = name; *at; at++)
		good &= isgraph((unsigned char)*at) && *at != '\'';
	if (!good)
		vty_out(vty,
			"%% The name of a route-target-list has up to 128 printable characters, and no '\n");
	return good;
}

/* The lines of a file are committed together, so that a list changes in one step. */
static bool changes_at_once(const struct vty *vty)
{
	return running_data_is_open(vty) && !vty->pending_allowed;
}

static const struct lyd_node *candidate_node(const struct vty *vty, const char *xpath)
{
	struct lyd_node *node;

	return lyd_find_path(vty->candidate_config->dnode, xpath, false, &node) ? NULL : node;
}

/* In a reload, what a refused line was to replace stays. Sequence 0 stands for the whole list. */
static int remove_from_list(struct vty *vty, const char *name, uint32_t sequence)
{
	char list_path[XPATH_MAXLEN], entry_path[XPATH_MAXLEN];
	const struct lyd_node *list, *entry;
	bool whole;

	snprintf(list_path, sizeof(list_path), LIST_XPATH, name);
	snprintf(entry_path, sizeof(entry_path), ENTRY_XPATH, name, sequence);
	list = candidate_node(vty, list_path);
	entry = list && sequence ? candidate_node(vty, entry_path) : NULL;
	if (!list || (sequence && !entry) || edit_is_failed_reload(vty))
		return CMD_SUCCESS;

	whole = !entry || (entry == lyd_child_no_keys(list) && !entry->next);
	if (!changes_at_once(vty)) {
		nb_cli_enqueue_change(vty, whole ? list_path : entry_path, NB_OP_DESTROY, NULL);
		return nb_cli_apply_changes(vty, NULL);
	}
	running_data_change(vty, whole ? list_path : entry_path, true, NULL);
	if (whole)
		route_target_list_remove(name);
	else
		route_target_list_put(name, sequence, NULL);
	return CMD_SUCCESS;
}

static int add_to_list(struct vty *vty, const char *name, uint32_t sequence, const char *action,
		       const char *target, struct list_entry *entry)
{
	char xpath[XPATH_MAXLEN];
	const char *error;

	if (!changes_at_once(vty)) {
		nb_cli_enqueue_change(vty, ".", NB_OP_CREATE, NULL);
		nb_cli_enqueue_change(vty, "./action", NB_OP_MODIFY, action);
		nb_cli_enqueue_change(vty, "./target", NB_OP_MODIFY, target);
		return nb_cli_apply_changes(vty, ENTRY_XPATH, name, sequence);
	}
	snprintf(xpath, sizeof(xpath), ENTRY_XPATH "/target", name, sequence);
	error = running_data_change(vty, xpath, false, target);
	snprintf(xpath, sizeof(xpath), ENTRY_XPATH "/action", name, sequence);
	error = error ?: running_data_change(vty, xpath, false, action);
	if (error) {
		vty_out(vty, "%% route-target-list %s: %s\n", name, error);
		return CMD_WARNING_CONFIG_FAILED;
	}
	entry->permits = strmatch(action, "permit");
	route_target_list_put(name, sequence, entry);
	return CMD_SUCCESS;
}

DEFPY_YANG(ext_list_entry, ext_list_entry_cmd,
	   "[no] bgp route-target-list RTLIST_NAME$name seq (1-4294967295)$sequence ![<permit|deny>$action <default$is_default|any$any|TARGET$target>]",
	   NO_STR LIST_STR SEQUENCE_STR
	   "Permit the memberships that it covers\n"
	   "Deny them\n"
	   "The default membership\n"
	   "Every membership\n"
	   TARGET_STR)
{
	const char *text = is_default ? "default" : any ? "any" : target, *fault;
	struct list_entry entry;

	if (!is_good_name(vty, name))
		return CMD_WARNING_CONFIG_FAILED;
	if (no)
		return remove_from_list(vty, name, sequence);
	fault = list_entry_parse(text, &entry);
	if (fault) {
		vty_out(vty, "%% route-target-list %s: %s: %s\n", name, text, fault);
		return CMD_WARNING_CONFIG_FAILED;
	}
	return add_to_list(vty, name, sequence, action, text, &entry);
}

DEFPY_YANG(ext_no_list, ext_no_list_cmd,
	   "no bgp route-target-list RTLIST_NAME$name",
	   NO_STR LIST_STR)
{
	return is_good_name(vty, name) ? remove_from_list(vty, name, 0) : CMD_WARNING_CONFIG_FAILED;
}

DEFPY(ext_neighbor_list, ext_neighbor_list_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor route-target-list RTLIST_NAME$name <in$in|out>",
      NO_STR NEIGHBOR_STR NEIGHBOR_ADDR_STR2
      "Filter memberships\n"
      "Name of a route-target-list\n"
      "Of those that it sends, only the permitted ones count\n"
      "Send it only the permitted ones\n")
{
	struct peer *peer = peer_and_group_lookup_vty(vty, neighbor);

	if (!peer || !is_good_name(vty, name))
		return CMD_WARNING_CONFIG_FAILED;
	if (!no && !route_target_list_exists(name))
		vty_out(vty,
			"Warning: there is no route-target-list %s; until there is, it denies all\n",
			name);
	neighbor_setting_set_text(peer, in ? SETTING_LIST_IN : SETTING_LIST_OUT, no ? NULL : name);
	return CMD_SUCCESS;
}

DEFPY(ext_neighbor_proxy, ext_neighbor_proxy_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor proxy route-target ![TARGET$target]",
      NO_STR NEIGHBOR_STR NEIGHBOR_ADDR_STR2
      "While it has no RT Constraint, act as if it had sent a membership\n"
      "For a route target\n"
      TARGET_STR)
{
	struct peer *peer = peer_and_group_lookup_vty(vty, neighbor);
	const char *fault = target ? route_target_fault(target) : NULL;

	if (fault)
		vty_out(vty, "%% route-target %s: %s\n", target, fault);
	if (!peer || fault)
		return CMD_WARNING_CONFIG_FAILED;
	neighbor_proxy_target_set(peer, target, !no);
	return CMD_SUCCESS;
}

DEFPY_YANG(ext_external_paths, ext_external_paths_cmd,
	   "[no] external-paths ![(1-256)$count]",
	   NO_STR
	   "A membership counts only for the eBGP neighbors with the best paths for it\n"
	   "How many\n")
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);

	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_MODIFY, count_str);
	return nb_cli_apply_changes(vty, INSTANCE_XPATH "/rt-constraint/external-paths",
				    instance_name(bgp));
}

void membership_control_commands_install(void)
{
	install_element(CONFIG_NODE, &ext_list_entry_cmd);
	install_element(CONFIG_NODE, &ext_no_list_cmd);
	install_element(FAMILY_NODE(FAMILY_RT_CONSTRAINT), &ext_neighbor_list_cmd);
	install_element(FAMILY_NODE(FAMILY_RT_CONSTRAINT), &ext_neighbor_proxy_cmd);
	install_element(FAMILY_NODE(FAMILY_RT_CONSTRAINT), &ext_external_paths_cmd);
}

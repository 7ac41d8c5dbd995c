// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands of the policy file. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/json.h"
#include "lib/northbound_cli.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/northbound/model.h"
#include "bgpd_ext/rpd/source/edit.h"
#include "bgpd_ext/rpd/source/file_policies.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/editor.h"
#include "vtysh_cmds/family_nodes.h"
#include "vtysh_cmds/show_instances.h"

#include "vtysh_cmds/policy_file_clippy.c"

#define RPD_STR "Routing Policy Distribution\n"

/* A first file is accepted though it is not written yet. A file that replaces another must load. */
static bool may_name(struct vty *vty, struct bgp *bgp, const char *path)
{
	const struct lyd_node *present = instance_data(running_config, bgp, POLICY_FILE_PATH);
	bool must_load = file_policies_are_loaded(bgp) || edit_is_reload(vty), good;
	char error[FILE_ERROR_SIZE];
	struct policy_set set;

	if ((present && strmatch(lyd_get_value(present), path)) ||
	    (!must_load && (vty->type != VTY_FILE || access(path, F_OK))))
		return true;
	good = file_policies_read(path, &set, error);
	file_reader_clear(&set);
	if (!good && must_load)
		vty_out(vty, "%% %s: %s. The line is refused, and no policy has changed\n", path,
			error);
	else if (!good)
		editor_fail_dryrun();
	return good || !must_load;
}

DEFPY_YANG(ext_policy_file, ext_policy_file_cmd,
	   "[no] policy-file ![PATH$path]",
	   NO_STR
	   "Originate the policies of a JSON file, which \"rpd reload\" reads again\n"
	   "Its absolute path\n")
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);

	if (!no && *path != '/') {
		vty_out(vty, "%% policy-file: \"%s\" is not an absolute path\n", path);
		return CMD_WARNING_CONFIG_FAILED;
	}
	if (!no && !may_name(vty, bgp, path))
		return CMD_WARNING_CONFIG_FAILED;
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_MODIFY, path);
	return nb_cli_apply_changes(vty, INSTANCE_XPATH "/" POLICY_FILE_PATH, instance_name(bgp));
}

static void show_contents(struct vty *vty, const char *path, const struct policy_set *set)
{
	for (size_t i = 0; i < darr_len(set->policies); i++)
		if (set->policies[i]->warning)
			vty_out(vty, "Warning: policy %u: %s\n",
				set->policies[i]->key.distinguisher, set->policies[i]->warning);
	vty_out(vty, "%s: %u %s", path, darr_len(set->policies),
		darr_len(set->policies) == 1 ? "policy" : "policies");
	if (set->drafts)
		vty_out(vty, ", and %zu left out as draft or incomplete", set->drafts);
}

static bool reload(struct vty *vty, struct bgp *bgp, const char *path)
{
	char error[FILE_ERROR_SIZE];
	const struct policy_set *set = file_policies_stage(bgp, path, error);
	size_t outranked = 0;

	if (!set) {
		vty_out(vty, "%% %s: %s. No policy has changed\n", path, error);
		zlog_warn("RPD policy file %s: %s", path, error);
		return false;
	}
	show_contents(vty, path, set);
	for (size_t i = 0; i < darr_len(set->policies); i++)
		outranked += file_policy_is_outranked(bgp, &set->policies[i]->key);
	edit_commit_file(bgp);
	if (outranked)
		vty_out(vty,
			", %zu not sent: a configured policy has the same distinguisher and peer",
			outranked);
	vty_out(vty, "\n");
	return true;
}

DEFPY(ext_rpd_reload, ext_rpd_reload_cmd,
      "rpd reload [<view|vrf> VIEWVRFNAME$name]",
      RPD_STR
      "Read the policy file again, in every instance that has one\n"
      "In one BGP view only\n"
      "In one VRF only\n"
      "Its name\n")
{
	bool found = false, good = true;
	struct listnode *node;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp)) {
		const struct lyd_node *path = instance_data(running_config, bgp, POLICY_FILE_PATH);

		if (!path || (name && !strmatch(name, "all") && bgp != instance_named(name)))
			continue;
		found = true;
		good = reload(vty, bgp, lyd_get_value(path)) && good;
	}
	if (!found)
		vty_out(vty,
			"%% There is no policy file: configure \"policy-file PATH\" in address-family rpd\n");
	return found && good ? CMD_SUCCESS : CMD_WARNING_CONFIG_FAILED;
}

struct check {
	struct vty *vty;
	struct bgp *bgp;
	struct json_object *lists[FILE_CHANGE_COUNT]; /* only for JSON */
	size_t counts[FILE_CHANGE_COUNT];
};

static const char *const change_names[FILE_CHANGE_COUNT] = {
	[FILE_ADD] = "add",
	[FILE_CHANGE] = "change",
	[FILE_WITHDRAW] = "withdraw",
};

static void note_change(const struct policy_key *key, enum file_change change, void *arg)
{
	struct check *check = arg;
	bool outranked = file_policy_is_outranked(check->bgp, key);
	struct json_object *json;

	check->counts[change]++;
	if (!check->lists[change]) {
		vty_out(check->vty, "  %s policy %u", change_names[change], key->distinguisher);
		if (!key_is_any_peer(key))
			vty_out(check->vty, " for peer %pIA", &key->peer);
		vty_out(check->vty, "%s\n", outranked ? ", which a configured one outranks" : "");
		return;
	}
	json = json_object_new_object();
	json_object_int_add(json, "distinguisher", key->distinguisher);
	if (!key_is_any_peer(key))
		json_object_string_addf(json, "peer", "%pIA", &key->peer);
	if (outranked)
		json_object_boolean_true_add(json, "outranked");
	json_object_array_add(check->lists[change], json);
}

static void show_check_json(struct check *check, const struct policy_set *set)
{
	struct json_object *result = json_object_new_object(), *warnings = json_object_new_array();

	json_object_int_add(result, "policies", (int64_t)darr_len(set->policies));
	for (int change = 0; change < FILE_CHANGE_COUNT; change++) {
		check->lists[change] = json_object_new_array();
		json_object_object_add(result, change_names[change], check->lists[change]);
	}
	file_policies_compare(check->bgp, set, note_change, check);
	for (size_t i = 0; i < darr_len(set->policies); i++)
		if (set->policies[i]->warning)
			json_array_string_addf(warnings, "policy %u: %s",
					       set->policies[i]->key.distinguisher,
					       set->policies[i]->warning);
	json_object_object_add(result, "warnings", warnings);
	vty_json(check->vty, result);
}

DEFPY(ext_rpd_check, ext_rpd_check_cmd,
      "rpd check PATH$path [<view|vrf> VIEWVRFNAME$name] [json$json]",
      RPD_STR
      "Say what a reload of a policy file would do, and change nothing\n"
      "Its absolute path\n"
      BGP_INSTANCE_HELP_STR JSON_STR)
{
	struct check check = { .vty = vty, .bgp = instance_to_show(vty, name, json) };
	char error[FILE_ERROR_SIZE] = "The path is not absolute";
	struct policy_set set;

	if (!check.bgp)
		return CMD_WARNING_CONFIG_FAILED;
	if (*path != '/' || !file_policies_read(path, &set, error)) {
		show_warning(vty, json, "%s: %s", path, error);
		return CMD_WARNING_CONFIG_FAILED;
	}
	if (json) {
		show_check_json(&check, &set);
	} else {
		show_contents(vty, path, &set);
		vty_out(vty, "\n");
		file_policies_compare(check.bgp, &set, note_change, &check);
		vty_out(vty, "A reload would add %zu, change %zu and withdraw %zu\n",
			check.counts[FILE_ADD], check.counts[FILE_CHANGE],
			check.counts[FILE_WITHDRAW]);
	}
	file_reader_clear(&set);
	return CMD_SUCCESS;
}

void policy_file_commands_install(void)
{
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_policy_file_cmd);
	install_element(ENABLE_NODE, &ext_rpd_reload_cmd);
	install_element(ENABLE_NODE, &ext_rpd_check_cmd);
}

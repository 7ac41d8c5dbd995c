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
#include "bgpd_ext/rpd/store/expiry.h"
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

struct check {
	struct vty *vty; /* if given, each change is printed */
	struct bgp *bgp;
	struct json_object *lists[FILE_CHANGE_COUNT]; /* if given, each change is added */
	size_t counts[FILE_CHANGE_COUNT];
};

static const char *const change_names[FILE_CHANGE_COUNT] = {
	[FILE_ADD] = "add",
	[FILE_CHANGE] = "change",
	[FILE_WITHDRAW] = "withdraw",
};

static struct json_object *change_json(const struct policy_spec *spec, bool outranked)
{
	struct json_object *json = json_object_new_object();

	json_object_int_add(json, "distinguisher", spec->key.distinguisher);
	if (!key_is_any_peer(&spec->key))
		json_object_string_addf(json, "peer", "%pIA", &spec->key.peer);
	if (spec->trial)
		json_object_boolean_true_add(json, "trial");
	if (outranked)
		json_object_boolean_true_add(json, "outranked");
	return json;
}

static void note_change(const struct policy_spec *spec, enum file_change change, void *arg)
{
	struct check *check = arg;
	bool outranked = file_policy_is_outranked(check->bgp, spec);
	bool never_acts = change != FILE_WITHDRAW && expiry_has_passed(spec->expires);

	check->counts[change]++;
	if (check->lists[change])
		json_object_array_add(check->lists[change], change_json(spec, outranked));
	if (!check->vty)
		return;
	vty_out(check->vty, "  %s %s %u", change_names[change], spec->trial ? "trial" : "policy",
		spec->key.distinguisher);
	if (!key_is_any_peer(&spec->key))
		vty_out(check->vty, " for peer %pIA", &spec->key.peer);
	vty_out(check->vty, "%s\n",
		outranked    ? ", which a configured one outranks"
		: never_acts ? ", whose expiry has passed"
			     : "");
}

static void add_warnings(struct json_object *warnings, const struct policy_set *set)
{
	for (size_t i = 0; i < darr_len(set->policies); i++)
		if (set->policies[i]->warning)
			json_array_string_addf(warnings, "policy %u: %s",
					       set->policies[i]->key.distinguisher,
					       set->policies[i]->warning);
}

/* The sums over all instances. */
struct reloads {
	struct check check;
	struct json_object *warnings, *errors;
};

static void show_reloaded(struct vty *vty, struct bgp *bgp, const char *path,
			  const struct policy_set *set)
{
	size_t outranked = 0;

	show_contents(vty, path, set);
	for (size_t i = 0; i < darr_len(set->policies); i++)
		outranked += file_policy_is_outranked(bgp, set->policies[i]);
	if (outranked)
		vty_out(vty,
			", %zu not sent: a configured policy has the same distinguisher and peer",
			outranked);
	vty_out(vty, "\n");
}

static void reload(struct reloads *reloads, struct bgp *bgp, const char *path)
{
	char error[FILE_ERROR_SIZE];
	const struct policy_set *set = file_policies_stage(bgp, path, error);
	struct vty *vty = reloads->check.vty;

	if (!set) {
		json_array_string_addf(reloads->errors, "%s: %s. No policy has changed", path,
				       error);
		zlog_warn("RPD policy file %s: %s", path, error);
		return;
	}
	if (vty)
		show_reloaded(vty, bgp, path, set);
	add_warnings(reloads->warnings, set);
	reloads->check.bgp = bgp;
	file_policies_compare(bgp, set, note_change, &reloads->check);
	edit_commit_file(bgp);
}

static void show_reloads_json(struct vty *vty, const struct reloads *reloads)
{
	struct json_object *json = json_object_new_object();
	const size_t *counts = reloads->check.counts;

	json_object_int_add(json, "added", (int64_t)counts[FILE_ADD]);
	json_object_int_add(json, "changed", (int64_t)counts[FILE_CHANGE]);
	json_object_int_add(json, "withdrawn", (int64_t)counts[FILE_WITHDRAW]);
	if (json_object_array_length(reloads->warnings))
		json_object_object_add(json, "warnings", json_object_get(reloads->warnings));
	if (json_object_array_length(reloads->errors))
		json_object_object_add(json, "errors", json_object_get(reloads->errors));
	vty_json(vty, json);
}

static void show_reloads_text(struct vty *vty, const struct reloads *reloads)
{
	const size_t *counts = reloads->check.counts;

	if (reloads->check.bgp)
		vty_out(vty, "Added %zu, changed %zu and withdrew %zu\n", counts[FILE_ADD],
			counts[FILE_CHANGE], counts[FILE_WITHDRAW]);
	for (size_t i = 0; i < json_object_array_length(reloads->errors); i++)
		vty_out(vty, "%% %s\n",
			json_object_get_string(json_object_array_get_idx(reloads->errors, i)));
}

DEFPY(ext_rpd_reload, ext_rpd_reload_cmd,
      "rpd reload [<view|vrf> VIEWVRFNAME$name] [json$json]",
      RPD_STR
      "Read the policy file again, in every instance that has one\n"
      "In one BGP view only\n"
      "In one VRF only\n"
      "Its name\n"
      JSON_STR)
{
	struct reloads reloads = { .check.vty = json ? NULL : vty,
				   .warnings = json_object_new_array(),
				   .errors = json_object_new_array() };
	bool found = false, good;
	struct listnode *node;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp)) {
		const struct lyd_node *path = instance_data(running_config, bgp, POLICY_FILE_PATH);

		if (!path || (name && !strmatch(name, "all") && bgp != instance_named(name)))
			continue;
		found = true;
		reload(&reloads, bgp, lyd_get_value(path));
	}
	if (!found)
		json_array_string_add(
			reloads.errors,
			"There is no policy file: configure \"policy-file PATH\" in address-family rpd");
	(json ? show_reloads_json : show_reloads_text)(vty, &reloads);
	good = !json_object_array_length(reloads.errors);
	json_object_put(reloads.warnings);
	json_object_put(reloads.errors);
	return good ? CMD_SUCCESS : CMD_WARNING_CONFIG_FAILED;
}

static void show_check_json(struct vty *vty, struct check *check, const struct policy_set *set)
{
	struct json_object *result = json_object_new_object(), *warnings = json_object_new_array();

	json_object_int_add(result, "policies", (int64_t)darr_len(set->policies));
	for (int change = 0; change < FILE_CHANGE_COUNT; change++) {
		check->lists[change] = json_object_new_array();
		json_object_object_add(result, change_names[change], check->lists[change]);
	}
	file_policies_compare(check->bgp, set, note_change, check);
	add_warnings(warnings, set);
	json_object_object_add(result, "warnings", warnings);
	vty_json(vty, result);
}

DEFPY(ext_rpd_check, ext_rpd_check_cmd,
      "rpd check PATH$path [<view|vrf> VIEWVRFNAME$name] [json$json]",
      RPD_STR
      "Say what a reload of a policy file would do, and change nothing\n"
      "Its absolute path\n"
      BGP_INSTANCE_HELP_STR JSON_STR)
{
	struct check check = { .vty = json ? NULL : vty, .bgp = instance_to_show(vty, name, json) };
	char error[FILE_ERROR_SIZE] = "The path is not absolute";
	struct policy_set set;

	if (!check.bgp)
		return CMD_WARNING_CONFIG_FAILED;
	if (*path != '/' || !file_policies_read(path, &set, error)) {
		show_warning(vty, json, "%s: %s", path, error);
		return CMD_WARNING_CONFIG_FAILED;
	}
	if (json) {
		show_check_json(vty, &check, &set);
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

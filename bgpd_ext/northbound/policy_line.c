// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Commits one "policy N" line.
 *
 * The classic CLI commits after each line that is typed, or that frr-reload.py adds, and a commit
 * validates, compares and copies the whole configuration: N policies would take N² steps. No policy
 * depends on another, so there the line goes into the candidate and the running data alike, and
 * only its own policy is applied.
 */
#include <zebra.h>

#include "lib/command.h"
#include "lib/libfrr.h"
#include "lib/northbound_cli.h"

#include "bgpd_ext/northbound/callbacks.h"
#include "bgpd_ext/northbound/held_edits.h"
#include "bgpd_ext/rpd/source/command_policies.h"

static bool edit_data(struct nb_config *config, const char *xpath, const struct policy_line *line)
{
	struct lyd_node *node;

	if (!line->remove)
		return lyd_new_path(config->dnode, NULL, xpath, line->value, LYD_NEW_PATH_UPDATE,
				    NULL) == LY_SUCCESS;
	if (lyd_find_path(config->dnode, xpath, false, &node) == LY_SUCCESS)
		lyd_free_tree(node);
	return true;
}

int policy_line_commit(struct vty *vty, struct bgp *bgp, const struct policy_line *line)
{
	char xpath[XPATH_MAXLEN];

	snprintf(xpath, sizeof(xpath), INSTANCE_XPATH "/" POLICY_XPATH "%s%s", instance_name(bgp),
		 line->distinguisher, *line->path ? "/" : "", line->path);
	held_edit_keep_in_force(bgp, line->distinguisher);
	if (frr_get_cli_mode() != FRR_CLI_CLASSIC || nb_running_lock_check(NB_CLIENT_CLI, vty)) {
		nb_cli_enqueue_change(vty, xpath, line->remove ? NB_OP_DESTROY : NB_OP_CREATE,
				      line->value);
		return nb_cli_apply_changes(vty, NULL);
	}
	if (!edit_data(running_config, xpath, line) ||
	    !edit_data(vty->candidate_config, xpath, line)) {
		const struct ly_err_item *error = ly_err_last(ly_native_ctx);

		vty_out(vty, "%% Policy %u: %s\n", line->distinguisher,
			error ? error->msg : "the model does not take this line");
		ly_err_clean(ly_native_ctx, NULL);
		return CMD_WARNING_CONFIG_FAILED;
	}
	vty->candidate_config->version = ++running_config->version;
	if (!*line->path) {
		configured_remove(bgp, line->distinguisher, vty);
		return CMD_SUCCESS;
	}
	if (line->remove && !strmatch(line->path, "advertise") && !strmatch(line->path, "trial") &&
	    !strmatch(line->path, "description"))
		configured_field_removed(bgp, line->distinguisher);
	policy_apply(policy_data(running_config, bgp, line->distinguisher), vty);
	return CMD_SUCCESS;
}

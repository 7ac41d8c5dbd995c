// SPDX-License-Identifier: GPL-2.0-or-later
/* Edits the running and the candidate data together. */
#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/northbound.h"
#include "lib/vty.h"

#include "bgpd_ext/settings/running_data.h"

bool running_data_is_open(const struct vty *vty)
{
	return frr_get_cli_mode() == FRR_CLI_CLASSIC && !nb_running_lock_check(NB_CLIENT_CLI, vty);
}

static bool change_data(struct nb_config *config, const char *xpath, bool remove, const char *value)
{
	struct lyd_node *node;

	if (!remove)
		return lyd_new_path(config->dnode, NULL, xpath, value, LYD_NEW_PATH_UPDATE, NULL) ==
		       LY_SUCCESS;
	if (lyd_find_path(config->dnode, xpath, false, &node) == LY_SUCCESS)
		lyd_free_tree(node);
	return true;
}

const char *running_data_change(struct vty *vty, const char *xpath, bool remove, const char *value)
{
	static char message[256];
	const struct ly_err_item *error;

	if (change_data(running_config, xpath, remove, value) &&
	    change_data(vty->candidate_config, xpath, remove, value)) {
		vty->candidate_config->version = ++running_config->version;
		return NULL;
	}
	error = ly_err_last(ly_native_ctx);
	strlcpy(message, error ? error->msg : "the model does not take this line", sizeof(message));
	ly_err_clean(ly_native_ctx, NULL);
	return message;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds a BGP instance's data in the model, and the instance that data belongs to. */
#include <zebra.h>

#include "lib/northbound_cli.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/settings/instance_data.h"

const char *instance_name(const struct bgp *bgp)
{
	return bgp->name ?: VRF_DEFAULT_NAME;
}

struct bgp *instance_named(const char *name)
{
	struct bgp *bgp = strmatch(name, VRF_DEFAULT_NAME) ? bgp_get_default()
							   : bgp_lookup_by_name(name);

	return bgp && !IS_BGP_INSTANCE_HIDDEN(bgp) ? bgp : NULL;
}

struct bgp *instance_of(const struct lyd_node *node)
{
	while (!strmatch(LYD_NAME(node), "instance"))
		node = lyd_parent(node);
	return instance_named(lyd_get_value(lyd_child(node)));
}

struct lyd_node *instance_data(const struct nb_config *config, const struct bgp *bgp,
			       const char *path)
{
	char xpath[XPATH_MAXLEN];
	struct lyd_node *node;

	snprintf(xpath, sizeof(xpath), INSTANCE_XPATH "%s%s", instance_name(bgp), *path ? "/" : "",
		 path);
	return lyd_find_path(config->dnode, xpath, false, &node) == LY_SUCCESS ? node : NULL;
}

/* Not a commit, which would also apply, or discard, what another vty has in the candidate. */
void instance_data_forget(const struct bgp *bgp)
{
	lyd_free_tree(instance_data(running_config, bgp, ""));
	lyd_free_tree(instance_data(vty_shared_candidate_config, bgp, ""));
}

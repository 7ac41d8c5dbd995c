// SPDX-License-Identifier: GPL-2.0-or-later
/* Writes the configuration that northbound holds, as commands. */
#include <zebra.h>

#include "lib/northbound_cli.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/status.h"
#include "bgpd_ext/northbound/cli_show.h"
#include "bgpd_ext/northbound/model.h"
#include "bgpd_ext/rpd/source/configured.h"

static const char *const containers[FAMILY_COUNT] = {
	[FAMILY_RPD] = "rpd",
	[FAMILY_RT_CONSTRAINT] = "rt-constraint",
	[FAMILY_BITMASK_CONSTRAINT] = "bitmask-constraint",
};

static const char *const rpd_leaves[] = { LOCAL_PREFERENCE_PATH, SEND_METADATA_PATH,
					  POLICY_FILE_PATH };

void global_data_write(struct vty *vty)
{
	const struct lyd_node *node;

	LY_LIST_FOR (lyd_child(yang_dnode_get(running_config->dnode, ROOT_XPATH)), node)
		if (!strmatch(LYD_NAME(node), "instance"))
			nb_cli_show_dnode_cmds(vty, node, false);
}

void family_data_write(struct vty *vty, struct bgp *bgp, enum family_id family)
{
	const struct lyd_node *child;

	if (family == FAMILY_RPD) {
		for (size_t i = 0; i < array_size(rpd_leaves); i++)
			if ((child = instance_data(running_config, bgp, rpd_leaves[i])))
				family_line_show(vty, child, false);
		configured_write(vty, bgp);
	}
	if (family == FAMILY_RPD || !containers[family])
		return;
	LY_LIST_FOR (lyd_child(instance_data(running_config, bgp, containers[family])), child)
		nb_cli_show_dnode_cmds(vty, child, false);
}

void code_point_show(struct vty *vty, const struct lyd_node *node, bool defaults)
{
	vty_out(vty, "bgp ext code-point %s %s\n", LYD_NAME(node), lyd_get_value(node));
}

void container_length_show(struct vty *vty, const struct lyd_node *node, bool defaults)
{
	vty_out(vty, "bgp ext container-length includes-header\n");
}

void container_format_show(struct vty *vty, const struct lyd_node *node, bool defaults)
{
	vty_out(vty, "bgp ext container-format wide-12\n");
}

void list_entry_show(struct vty *vty, const struct lyd_node *node, bool defaults)
{
	const struct lyd_node *sequence = lyd_child(node);

	vty_out(vty, "bgp route-target-list %s seq %s %s %s\n",
		lyd_get_value(lyd_child(lyd_parent(node))), lyd_get_value(sequence),
		lyd_get_value(sequence->next), lyd_get_value(sequence->next->next));
}

void instance_show(struct vty *vty, const struct lyd_node *node, bool defaults)
{
	const struct bgp *bgp = instance_of(node);

	vty_out(vty, "!\nrouter bgp");
	if (bgp)
		vty_out(vty, " %s", bgp->as_pretty);
	if (bgp && bgp->name)
		vty_out(vty, " %s %s", bgp->inst_type == BGP_INSTANCE_TYPE_VIEW ? "view" : "vrf",
			bgp->name);
	vty_out(vty, "\n");
}

void instance_show_end(struct vty *vty, const struct lyd_node *node)
{
	vty_out(vty, "exit\n");
}

void family_show(struct vty *vty, const struct lyd_node *node, bool defaults)
{
	for (enum family_id family = 0; family < FAMILY_COUNT; family++)
		if (containers[family] && strmatch(containers[family], LYD_NAME(node)))
			vty_out(vty, " address-family %s\n", family_name(family));
}

void family_show_end(struct vty *vty, const struct lyd_node *node)
{
	vty_out(vty, " exit-address-family\n");
}

void family_line_show(struct vty *vty, const struct lyd_node *node, bool defaults)
{
	const char *value = lyd_get_value(node);

	vty_out(vty, "  %s%s%s\n", LYD_NAME(node), *value ? " " : "", value);
}

void policy_field_show(struct vty *vty, const struct lyd_node *node, bool defaults)
{
	policy_data_write(vty, node);
}

void evpn_auto_show(struct vty *vty, const struct lyd_node *node, bool defaults)
{
	vty_out(vty, "  evpn-auto as %s\n", lyd_get_value(node));
}

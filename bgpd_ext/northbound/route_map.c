// SPDX-License-Identifier: GPL-2.0-or-later
/* The northbound callbacks of the route-map rules. Each rule is one leaf, named as the rule is. */
#include <zebra.h>

#include "lib/command.h"
#include "lib/routemap.h"

#include "bgpd_ext/bitmask_rt/route_map.h"
#include "bgpd_ext/node_target/route_map.h"
#include "bgpd_ext/northbound/route_map.h"

#define ENTRY "/frr-route-map:lib/route-map/entry"
#define MATCH_LEAF(name) ENTRY "/match-condition/rmap-match-condition/" ROUTE_MAP_MODEL ":" name
#define SET_LEAF(name) ENTRY "/set-action/rmap-set-action/" ROUTE_MAP_MODEL ":" name

struct rule {
	const char *name;
	bool is_set;
	bool (*check)(const char *argument, char *error, size_t size);
};

static int modify(struct nb_cb_modify_args *args, const struct rule *rule)
{
	const char *argument = yang_dnode_get_string(args->dnode, NULL);
	struct routemap_hook_context *context;
	int status;

	if (args->event == NB_EV_VALIDATE && !rule->check(argument, args->errmsg, args->errmsg_len))
		return NB_ERR_VALIDATION;
	if (args->event != NB_EV_APPLY)
		return NB_OK;

	/* libfrr removes the rule through the context when its list entry goes. */
	context = nb_running_get_entry(args->dnode, NULL, true);
	context->rhc_rule = rule->name;
	if (rule->is_set) {
		context->rhc_shook = generic_set_delete;
		context->rhc_event = RMAP_EVENT_SET_DELETED;
		status = generic_set_add(context->rhc_rmi, rule->name, argument, args->errmsg,
					 args->errmsg_len);
	} else {
		context->rhc_mhook = generic_match_delete;
		context->rhc_event = RMAP_EVENT_MATCH_DELETED;
		status = generic_match_add(context->rhc_rmi, rule->name, argument,
					   RMAP_EVENT_MATCH_ADDED, args->errmsg, args->errmsg_len);
	}
	return status == CMD_SUCCESS ? NB_OK : NB_ERR_INCONSISTENCY;
}

static int modify_match_node_target(struct nb_cb_modify_args *args)
{
	return modify(args, &(struct rule){ NODE_TARGET_RULE, false, node_target_match_check });
}

static int modify_set_node_target(struct nb_cb_modify_args *args)
{
	return modify(args, &(struct rule){ NODE_TARGET_RULE, true, node_target_set_check });
}

static int modify_match_bitmask(struct nb_cb_modify_args *args)
{
	return modify(args, &(struct rule){ BITMASK_RULE, false, bitmask_match_check });
}

static int modify_set_bitmask(struct nb_cb_modify_args *args)
{
	return modify(args, &(struct rule){ BITMASK_RULE, true, bitmask_set_check });
}

static void show_match(struct vty *vty, const struct lyd_node *leaf, bool show_defaults)
{
	vty_out(vty, " match %s %s\n", leaf->schema->name, yang_dnode_get_string(leaf, NULL));
}

static void show_set(struct vty *vty, const struct lyd_node *leaf, bool show_defaults)
{
	vty_out(vty, " set %s %s\n", leaf->schema->name, yang_dnode_get_string(leaf, NULL));
}

/* clang-format off */
const struct frr_yang_module_info route_map_model = {
	.name = ROUTE_MAP_MODEL,
	.nodes = {
		{
			.xpath = MATCH_LEAF(NODE_TARGET_RULE),
			.cbs.modify = modify_match_node_target,
			.cbs.destroy = lib_route_map_entry_match_destroy,
			.cbs.cli_show = show_match,
		},
		{
			.xpath = MATCH_LEAF(BITMASK_RULE),
			.cbs.modify = modify_match_bitmask,
			.cbs.destroy = lib_route_map_entry_match_destroy,
			.cbs.cli_show = show_match,
		},
		{
			.xpath = SET_LEAF(NODE_TARGET_RULE),
			.cbs.modify = modify_set_node_target,
			.cbs.destroy = lib_route_map_entry_set_destroy,
			.cbs.cli_show = show_set,
		},
		{
			.xpath = SET_LEAF(BITMASK_RULE),
			.cbs.modify = modify_set_bitmask,
			.cbs.destroy = lib_route_map_entry_set_destroy,
			.cbs.cli_show = show_set,
		},
		{ .xpath = NULL },
	},
};
/* clang-format on */

// SPDX-License-Identifier: GPL-2.0-or-later
/* The route-map commands for Node Targets and bitmask targets. */
#include <zebra.h>

#include "lib/command.h"
#include "lib/frrstr.h"
#include "lib/northbound_cli.h"
#include "lib/routemap.h"

#include "bgpd_ext/bitmask_rt/route_map.h"
#include "bgpd_ext/node_target/route_map.h"
#include "bgpd_ext/northbound/route_map.h"
#include "vtysh_cmds/targets.h"

#include "vtysh_cmds/route_map_clippy.c"

#define NODE_TARGET_STR "Node Target extended community\n"
#define NON_TRANSITIVE_STR "Use the type that stays inside the AS\n"
#define IDENTIFIER_STR "BGP Identifier of a router\n"
#define BITMASK_STR "Bitmask Route Target\n"

/* A line's argument starts after "set NAME" or "match NAME". */
#define ARGUMENT_START 2

/* Where the rules of one kind are in a route-map entry. */
struct rule_kind {
	const char *verb, *list, *key;
};

static const struct rule_kind match = { "match", "match-condition", "condition" };
static const struct rule_kind set = { "set", "set-action", "action" };

/* A NULL argument removes the rule. */
static int change_rule(struct vty *vty, const struct rule_kind *kind, const char *name,
		       const char *argument)
{
	char rule[XPATH_MAXLEN], leaf[XPATH_MAXLEN];

	snprintfrr(rule, sizeof(rule), "./%s[%s='" ROUTE_MAP_MODEL ":%s-%s']", kind->list,
		   kind->key, kind->verb, name);
	snprintfrr(leaf, sizeof(leaf), "%s/rmap-%s/" ROUTE_MAP_MODEL ":%s", rule, kind->list, name);
	nb_cli_enqueue_change(vty, rule, argument ? NB_OP_CREATE : NB_OP_DESTROY, NULL);
	if (argument)
		nb_cli_enqueue_change(vty, leaf, NB_OP_MODIFY, argument);
	return nb_cli_apply_changes(vty, NULL);
}

/*
 * The argument is checked here too: while a file is being loaded, northbound would refuse the
 * whole batch of lines for one bad one.
 */
static int add_rule(struct vty *vty, const struct rule_kind *kind, const char *name,
		    bool (*check)(const char *argument, char *error, size_t size),
		    struct cmd_token **argv, int argc)
{
	const char **words = XCALLOC(MTYPE_TMP, argc * sizeof(*words));
	int status = CMD_WARNING_CONFIG_FAILED;
	char *argument, error[BUFSIZ];

	/* Keywords may have been abbreviated. */
	for (int i = 0; i < argc; i++)
		words[i] = argv[i]->type == WORD_TKN ? argv[i]->text : argv[i]->arg;
	argument = frrstr_join(&words[ARGUMENT_START], argc - ARGUMENT_START, " ");

	if (check(argument, error, sizeof(error)))
		status = change_rule(vty, kind, name, argument);
	else
		vty_out(vty, "%% %s\n", error);
	XFREE(MTYPE_TMP, argument);
	XFREE(MTYPE_TMP, words);
	return status;
}

DEFPY_YANG(ext_set_node_target, ext_set_node_target_cmd,
	   "set node-target [non-transitive] A.B.C.D...",
	   SET_STR NODE_TARGET_STR NON_TRANSITIVE_STR IDENTIFIER_STR)
{
	return add_rule(vty, &set, NODE_TARGET_RULE, node_target_set_check, argv, argc);
}

DEFPY_YANG(ext_set_node_target_none, ext_set_node_target_none_cmd,
	   "[no] set node-target none",
	   NO_STR SET_STR NODE_TARGET_STR "Remove the route's Node Targets\n")
{
	return change_rule(vty, &set, NODE_TARGET_RULE, no ? NULL : "none");
}

DEFPY_YANG(ext_no_set_node_target, ext_no_set_node_target_cmd,
	   "no set node-target [non-transitive]",
	   NO_STR SET_STR NODE_TARGET_STR NON_TRANSITIVE_STR)
{
	return change_rule(vty, &set, NODE_TARGET_RULE, NULL);
}

ALIAS_YANG(ext_no_set_node_target, ext_no_set_node_target_list_cmd,
	   "no set node-target [non-transitive] A.B.C.D...",
	   NO_STR SET_STR NODE_TARGET_STR NON_TRANSITIVE_STR IDENTIFIER_STR)

DEFPY_YANG(ext_match_node_target, ext_match_node_target_cmd,
	   "[no] match node-target ![<A.B.C.D|self|any>]",
	   NO_STR MATCH_STR NODE_TARGET_STR IDENTIFIER_STR
	   "A Node Target names this router\n"
	   "The route has a Node Target\n")
{
	if (no)
		return change_rule(vty, &match, NODE_TARGET_RULE, NULL);
	return add_rule(vty, &match, NODE_TARGET_RULE, node_target_match_check, argv, argc);
}

DEFPY_YANG(ext_set_bitmask, ext_set_bitmask_cmd,
	   "[no] set bitmask-rt TARGET...",
	   NO_STR SET_STR BITMASK_STR BITMASK_TARGET_STR)
{
	if (no)
		return change_rule(vty, &set, BITMASK_RULE, NULL);
	return add_rule(vty, &set, BITMASK_RULE, bitmask_set_check, argv, argc);
}

DEFPY_YANG(ext_set_bitmask_none, ext_set_bitmask_none_cmd,
	   "[no] set bitmask-rt ![none]",
	   NO_STR SET_STR BITMASK_STR "Remove the route's bitmask targets\n")
{
	return change_rule(vty, &set, BITMASK_RULE, no ? NULL : "none");
}

DEFPY_YANG(ext_match_bitmask, ext_match_bitmask_cmd,
	   "[no] match bitmask-rt TARGET...",
	   NO_STR MATCH_STR BITMASK_STR BITMASK_TARGET_STR)
{
	if (no)
		return change_rule(vty, &match, BITMASK_RULE, NULL);
	return add_rule(vty, &match, BITMASK_RULE, bitmask_match_check, argv, argc);
}

DEFPY_YANG(ext_no_match_bitmask, ext_no_match_bitmask_cmd,
	   "no match bitmask-rt",
	   NO_STR MATCH_STR BITMASK_STR)
{
	return change_rule(vty, &match, BITMASK_RULE, NULL);
}

void route_map_commands_install(void)
{
	install_element(RMAP_NODE, &ext_set_node_target_cmd);
	install_element(RMAP_NODE, &ext_set_node_target_none_cmd);
	install_element(RMAP_NODE, &ext_no_set_node_target_cmd);
	install_element(RMAP_NODE, &ext_no_set_node_target_list_cmd);
	install_element(RMAP_NODE, &ext_match_node_target_cmd);
	install_element(RMAP_NODE, &ext_set_bitmask_cmd);
	install_element(RMAP_NODE, &ext_set_bitmask_none_cmd);
	install_element(RMAP_NODE, &ext_match_bitmask_cmd);
	install_element(RMAP_NODE, &ext_no_match_bitmask_cmd);
}

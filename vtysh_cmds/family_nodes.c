// SPDX-License-Identifier: GPL-2.0-or-later
/* The command nodes of the module's address families, the same in bgpd and in vtysh. */
#include <zebra.h>

#include "lib/frrstr.h"
#include "lib/module_hooks.h"

#include "vtysh_cmds/family_nodes.h"

#define NAME_PREFIX "bgp "
#define ENTER_PREFIX "address-family "

static struct cmd_node nodes[NAMED_FAMILY_COUNT] = {
	[FAMILY_RPD] = { .name = NAME_PREFIX "rpd" },
	[FAMILY_RT_CONSTRAINT] = { .name = NAME_PREFIX "ipv4 rt-constraint" },
	[FAMILY_BITMASK_CONSTRAINT] = { .name = NAME_PREFIX "ipv4 bitmask-constraint" },
	[FAMILY_IPV4_MVPN] = { .name = NAME_PREFIX "ipv4 mvpn" },
	[FAMILY_IPV6_MVPN] = { .name = NAME_PREFIX "ipv6 mvpn" },
	[FAMILY_IPV4_MDT] = { .name = NAME_PREFIX "ipv4 mdt" },
};

static int (*top_level_handler)(struct vty *vty, vector words);
static int fence(const struct cmd_element *self, struct vty *vty, int argc,
		 struct cmd_token *argv[]);

/* LINE has the lowest rank, so the block's own commands match first. */
static const struct cmd_element fence_cmd = {
	.name = "fence_cmd",
	.string = "LINE...",
	.doc = "Any other line\n",
	.attr = CMD_ATTR_HIDDEN | CMD_ATTR_YANG,
	.func = fence,
};

/*
 * An expression is the rest of its line. It may have an alternative that starts with a space, and
 * may end in "?": taken for a request for help, that line would be lost without an error. So would
 * a description that is a question, and a value with a stray "?" after its last digit.
 */
static int is_literal(struct vty *vty, const char *line, char special)
{
	if (family_of_node(vty->node) != FAMILY_RPD)
		return false;
	if (special == '|')
		return !frrstr_startswith(line + strspn(line, " \t"), "do ");
	if (strstr(line, " as-path ") && !strstr(line, " set "))
		return !frrstr_endswith(line, " as-path ?");
	if (strstr(line, " description "))
		return !frrstr_endswith(line, " ?");
	return strlen(line) > 1 && isdigit((unsigned char)line[strlen(line) - 2]);
}

const struct cmd_element *node_match(enum node_type node, vector words, struct list **tokens,
				     enum matcher_rv *status)
{
	struct cmd_node *found = vector_lookup(cmdvec, node);
	const struct cmd_element *command = NULL;
	struct list *matched = NULL;
	enum matcher_rv result;

	cmd_finalize_node(found);
	result = command_match(found->cmdgraph, words, &matched, &command);
	if (status)
		*status = result;
	if (result != MATCHER_OK || command == &fence_cmd)
		command = NULL;
	if (tokens && command)
		*tokens = matched;
	else if (matched)
		list_delete(&matched);
	return command;
}

/* In vtysh, a command that stays in its node has no function. */
static bool opens_a_block(const struct cmd_element *command)
{
	return command->daemon ? command->func != NULL : command->attr & CMD_ATTR_NOSH;
}

/* The block's own commands could go on from the line. Describing leaves hidden ones out. */
static bool is_incomplete(struct vty *vty, const char *line)
{
	vector words = cmd_make_strvec(line), next;
	int status;

	vector_set(words, NULL);
	next = cmd_describe_command(words, vty, &status);
	cmd_free_strvec(words);
	if (next)
		vector_free(next);
	return status != CMD_ERR_NO_MATCH;
}

static int refuse_in_block(struct vty *vty, const char *line)
{
	char *message = asprintfrr(
		MTYPE_TMP,
		"%% \"%s\" is not a command of address-family %s: see \"list\", or leave with \"exit-address-family\"\n",
		line, family_keywords(family_of_node(vty->node)));

	/* vtysh reads a file with a vty that has no connection, and whose output may be a pipe. */
	if (vty->type == VTY_TERM && vty->fd < 0)
		fputs(message, stderr);
	else
		vty_out(vty, "%s", message);
	XFREE(MTYPE_TMP, message);
	return CMD_WARNING_CONFIG_FAILED;
}

/*
 * libfrr tries a line that its node lacks in the nodes above, and stays where it matches. The
 * block's next lines would then be taken for IPv4 unicast, or be lost. So this command takes every
 * line that no other takes. CMD_ERR_NO_MATCH lets libfrr go on upward.
 */
static int fence(const struct cmd_element *self, struct vty *vty, int argc,
		 struct cmd_token *argv[])
{
	char *line = argv_concat(argv, argc, 0);
	vector words = cmd_make_strvec(line);
	enum matcher_rv in_router, at_top;
	const struct cmd_element *of_router = node_match(BGP_NODE, words, NULL, &in_router);
	const struct cmd_element *of_top = node_match(CONFIG_NODE, words, NULL, &at_top);
	int status = CMD_ERR_NO_MATCH;

	if (of_router && !opens_a_block(of_router))
		status = refuse_in_block(vty, line);
	else if (!of_router && of_top && !opens_a_block(of_top))
		status = top_level_handler(vty, words);
	else if (!of_router && !of_top &&
		 (in_router != MATCHER_NO_MATCH || at_top != MATCHER_NO_MATCH ||
		  is_incomplete(vty, line)))
		status = in_router == MATCHER_AMBIGUOUS || at_top == MATCHER_AMBIGUOUS
				 ? CMD_ERR_AMBIGUOUS
				 : CMD_ERR_INCOMPLETE;
	cmd_free_strvec(words);
	XFREE(MTYPE_TMP, line);
	return status;
}

void family_nodes_install(int (*run_top_level)(struct vty *vty, vector words))
{
	top_level_handler = run_top_level;
	hook_register(cmd_is_literal, is_literal);
	for (enum family_id family = 0; family < NAMED_FAMILY_COUNT; family++) {
		nodes[family].node = FAMILY_NODE(family);
		nodes[family].parent_node = BGP_NODE;
		nodes[family].prompt = "%s(config-router-af)# ";
		nodes[family].no_xpath = true;
		install_node(&nodes[family]);
		_install_element(FAMILY_NODE(family), &fence_cmd);
	}
}

const char *family_keywords(enum family_id family)
{
	return nodes[family].name + strlen(NAME_PREFIX);
}

enum family_id family_in(struct cmd_token *argv[], int argc)
{
	for (int i = 1; i < argc; i++) {
		char words[64];

		snprintf(words, sizeof(words), "%s %s", argv[i - 1]->text, argv[i]->text);
		for (enum family_id family = 0; family < NAMED_FAMILY_COUNT; family++)
			if (strmatch(words, family_keywords(family)))
				return family;
	}
	return FAMILY_RPD;
}

enum family_id family_of_node(int node)
{
	int family = node - NODE_TYPE_MAX;

	return family >= 0 && family < NAMED_FAMILY_COUNT ? family : FAMILY_COUNT;
}

enum node_type node_after(const struct cmd_element *command)
{
	if (strncmp(command->string, ENTER_PREFIX, strlen(ENTER_PREFIX)) != 0)
		return BGP_NODE;
	for (enum family_id family = 0; family < NAMED_FAMILY_COUNT; family++)
		if (strmatch(command->string + strlen(ENTER_PREFIX), family_keywords(family)))
			return FAMILY_NODE(family);
	return BGP_NODE;
}

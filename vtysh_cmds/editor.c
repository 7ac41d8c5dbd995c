// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Tells the edits (rpd/source/edit.h) who sends lines, and which lines are refused.
 *
 * bgpd cannot tell a script from a person, and never sees a line that vtysh refuses. So the vtysh
 * plugin and frr-reload.py send these hidden commands:
 *
 *	XEXT_edit typed		A line from a terminal follows
 *	XEXT_edit script	A call or a file enters configuration mode
 *	XEXT_edit step		Likewise, on behalf of frr-reload.py
 *	XEXT_edit end, abort	The call or the file has reached its end, or has stopped early
 *	XEXT_edit reload	frr-reload.py begins. This vty stays open for as long as it runs
 *	XEXT_edit reloaded	frr-reload.py is done, and is told of any slip
 *	XEXT_edit commit	Commits the northbound lines of a file so far, and fails if they do
 *	XEXT_refused ...	vtysh has refused a line
 */
#include <zebra.h>

#include "lib/frrstr.h"
#include "lib/libfrr.h"
#include "lib/module_hooks.h"
#include "lib/northbound_cli.h"

#include "bgpd_ext/export/newcomers.h"
#include "bgpd_ext/rpd/source/edit.h"
#include "bgpd_ext/wire/text.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/editor.h"
#include "vtysh_cmds/family_nodes.h"

#define REJECTED_BATCH "(lines that were rejected together, such as a list's entries)"

/* libfrr calls this hook before each line from a vty, and declares it in no header. */
DECLARE_HOOK(cmd_execute, (struct vty * vty, const char *line, char **replacement),
	     (vty, line, replacement));

static bool dryrun_fails;

char *editor_decode(const char *digits)
{
	char *line = XCALLOC(MTYPE_TMP, strlen(digits) / 2 + 1);

	for (char *at = line; scan_hex_octet(&digits, (uint8_t *)at);)
		at++;
	return line;
}

bool editor_is_module_command(const struct cmd_element *command)
{
	return frrstr_startswith(command->name, "ext_");
}

/* Whether the node has a command that begins with the line's first word. */
static bool begins_a_command(enum node_type node, const char *text)
{
	char first[HOLD_TEXT_SIZE];
	enum matcher_rv status = MATCHER_NO_MATCH;
	vector words;

	snprintf(first, sizeof(first), "%.*s", (int)strcspn(text, " "), text);
	words = cmd_make_strvec(first);
	if (words)
		node_match(node, words, NULL, &status);
	cmd_free_strvec(words);
	return status != MATCHER_NO_MATCH;
}

static bool begins_a_module_command(enum node_type node, const char *text)
{
	vector commands = ((struct cmd_node *)vector_lookup(cmdvec, node))->cmd_vector;
	const char *space = strchr(text, ' ');
	int length = space ? (int)(space + 1 - text + strcspn(space + 1, " ")) : 0;
	char first[HOLD_TEXT_SIZE + 1];

	snprintf(first, sizeof(first), "%.*s ", length, text);
	for (uint i = 0; space && i < vector_active(commands); i++) {
		const struct cmd_element *command = vector_slot(commands, i);

		if (command && editor_is_module_command(command) && strstr(command->string, first))
			return true;
	}
	return false;
}

static bool is_under_router_bgp(int node)
{
	while (node > CONFIG_NODE && node != BGP_NODE)
		node = node_parent(node);
	return node == BGP_NODE;
}

/* A slip may have closed the block, or kept it from opening. Lines of any block do not count. */
static bool belongs_in_block(const char *text)
{
	vector words = cmd_make_strvec(text);
	bool belongs = words && node_match(FAMILY_NODE(FAMILY_RPD), words, NULL, NULL) &&
		       !node_match(FAMILY_NODE(FAMILY_IPV4_MDT), words, NULL, NULL);

	cmd_free_strvec(words);
	return belongs;
}

/* The file of a dry run also has the lines of other daemons, which bgpd does not know. */
static bool fails_dryrun(int node, const char *text, bool is_in_block)
{
	struct policy_line line;

	text += frrstr_startswith(text, "no ") ? strlen("no ") : 0;
	return is_in_block || family_of_node(node) != FAMILY_COUNT || hold_parse(text, &line) ||
	       (is_under_router_bgp(node) &&
		(begins_a_command(node, text) || begins_a_command(BGP_NODE, text))) ||
	       begins_a_module_command(node, text) || begins_a_module_command(CONFIG_NODE, text);
}

static void note_slip(struct vty *vty, const char *line, int node, bool is_unknown)
{
	char text[HOLD_TEXT_SIZE];
	bool is_in_block;

	hold_tidy(line, text);
	if (!vty->config || frrstr_startswith(text, "do "))
		return;
	is_in_block = family_of_node(node) == FAMILY_RPD || (is_unknown && belongs_in_block(text));
	if (vty->type == VTY_FILE)
		dryrun_fails = dryrun_fails || fails_dryrun(node, text, is_in_block);
	edit_slip(vty, text, is_in_block);
}

/* FRR's own commands give CMD_WARNING for a line that is already there, and vtysh goes on. */
static int line_refused(struct vty *vty, const char *line, int status)
{
	if (status != CMD_WARNING || family_of_node(vty->node) != FAMILY_COUNT)
		note_slip(vty, line, vty->node, status == CMD_ERR_NO_MATCH);
	return 0;
}

/* The tokens are those of a top-level command, such as "[no] ip prefix-list NAME ...". */
static void note_list(struct list *tokens)
{
	enum guard_list_kind named = GUARD_LIST_COUNT;
	const struct cmd_token *token;
	struct listnode *node;
	int position = 0;

	for (ALL_LIST_ELEMENTS_RO(tokens, node, token)) {
		if (token->type != WORD_TKN) {
			if (named != GUARD_LIST_COUNT)
				edit_list(named, token->arg);
			if (named == GUARD_PREFIXES)
				edit_list(GUARD_INBOUND, token->arg);
			return;
		}
		position += !strmatch(token->text, "no");
		for (enum guard_list_kind kind = 0; kind < GUARD_LIST_COUNT; kind++)
			if (position == 2 && strmatch(token->text, guard_list_keywords[kind]))
				named = kind;
	}
}

/*
 * Two things about FRR's own lines reach the module in no other way:
 *
 * - A file's northbound lines, a prefix list's among them, are committed in batches. libfrr ignores
 *   the failure of such a commit, so it is made here, just before libfrr would make it.
 * - A list's line that is given again changes nothing in bgpd. Yet a slip may have kept the line
 *   from a guard the first time.
 */
static int line_arrives(struct vty *vty, const char *line, char **replacement)
{
	const struct cmd_element *command = NULL;
	struct list *tokens = NULL;
	int node = vty->node;
	vector words;

	if (vty->config)
		newcomers_config_changed();
	if (!vty->config || !(vty->pending_commit || strstr(line, "-list ")) ||
	    !(words = cmd_make_strvec(line)))
		return 0;
	while (!(command = node_match(node, words, &tokens, NULL)) && node > CONFIG_NODE)
		node = node_parent(node);
	if ((!command || !(command->attr & CMD_ATTR_YANG) ||
	     vty->buffer_cmd_count + 1 == NB_CMD_BATCH_SIZE) &&
	    nb_cli_pending_commit_check(vty) != CMD_SUCCESS)
		edit_slip(vty, REJECTED_BATCH, false);
	if (command && node == CONFIG_NODE)
		note_list(tokens);
	if (tokens)
		list_delete(&tokens);
	cmd_free_strvec(words);
	return 0;
}

DEFUN_ATTR(ext_refused, ext_refused_cmd, "XEXT_refused <rpd|elsewhere> WORD",
	   "vtysh has refused a line\n"
	   "In an rpd block\n"
	   "In any other node\n"
	   "The line, in hexadecimal\n",
	   CMD_ATTR_HIDDEN | CMD_ATTR_NOSH | CMD_ATTR_YANG)
{
	char *line = editor_decode(argv[2]->arg);

	note_slip(vty, line, strmatch(argv[1]->text, "rpd") ? FAMILY_NODE(FAMILY_RPD) : CONFIG_NODE,
		  true);
	XFREE(MTYPE_TMP, line);
	return CMD_SUCCESS;
}

DEFUN_ATTR(ext_edit, ext_edit_cmd, "XEXT_edit <typed|script|step|end|abort|reload|reloaded|commit>",
	   "Says where an edit begins and ends\n"
	   "A line from a terminal follows\n"
	   "A call or a file begins\n"
	   "A call or a file of frr-reload.py begins\n"
	   "It has reached its end\n"
	   "It has stopped early\n"
	   "frr-reload.py begins\n"
	   "frr-reload.py is done\n"
	   "Commit the lines so far\n",
	   CMD_ATTR_HIDDEN | CMD_ATTR_YANG)
{
	static const char *const kinds[] = { [EDIT_TYPED] = "typed",
					     [EDIT_SCRIPT] = "script",
					     [EDIT_RELOAD] = "reload",
					     [EDIT_RELOAD_STEP] = "step" };
	const char *word = argv[1]->text;

	if (strmatch(word, "commit"))
		return nb_cli_pending_commit_check(vty);
	if (strmatch(word, "reloaded") && edit_is_failed_reload(vty))
		vty_out(vty, "%% The reload has a refused line\n");
	if (strmatch(word, "end") || strmatch(word, "abort") || strmatch(word, "reloaded"))
		edit_end(vty, strmatch(word, "abort"));
	for (enum edit_kind kind = 0; kind < array_size(kinds); kind++)
		if (strmatch(word, kinds[kind]))
			edit_begin(vty, kind);
	if (strmatch(word, "reload"))
		vty_out(vty, "The reload has begun\n");
	return CMD_SUCCESS;
}

void editor_fail_dryrun(void)
{
	dryrun_fails = true;
}

static int has_dryrun_failed(void)
{
	return dryrun_fails;
}

void editor_commands_install(void)
{
	install_element(ENABLE_NODE, &ext_refused_cmd);
	install_element(ENABLE_NODE, &ext_edit_cmd);
	install_element(CONFIG_NODE, &ext_edit_cmd);
	hook_register(cmd_execute, line_arrives);
	hook_register(cmd_refused, line_refused);
	hook_register(frr_dryrun_failed, has_dryrun_failed);
}

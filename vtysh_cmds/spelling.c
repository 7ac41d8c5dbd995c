// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Tells frr-reload.py how bgpd reads a line, so that the script needs no grammar of its own.
 *
 * The answer to "XEXT_spell" is the line as the running configuration would have it, which may be
 * several lines, and then a line with a dot. For a line that is not the module's it is the dot
 * alone.
 */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd_ext/wire/bitmask_list.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/editor.h"
#include "vtysh_cmds/family_nodes.h"
#include "vtysh_cmds/policy.h"

/* The module's commands in all of bgpd's families are among those of IPv4 unicast. */
static const enum node_type nodes_of_frr[] = { BGP_NODE, BGP_IPV4_NODE, RMAP_NODE, CONFIG_NODE };

static void spell_words(struct vty *vty, int argc, struct cmd_token *argv[])
{
	struct in6_addr address;

	for (int i = 0; i < argc; i++) {
		if (argv[i]->type == RANGE_TKN && isdigit((unsigned char)*argv[i]->arg))
			vty_out(vty, " %llu", strtoull(argv[i]->arg, NULL, 10));
		else if (argv[i]->type == IPV6_TKN &&
			 inet_pton(AF_INET6, argv[i]->arg, &address) == 1)
			vty_out(vty, " %pI6", &address);
		else
			vty_out(vty, " %s",
				argv[i]->type == WORD_TKN ? argv[i]->text : argv[i]->arg);
	}
	vty_out(vty, "\n");
}

/* "both" becomes two lines, since each direction is replaced and removed by itself. */
static bool spell_bitmasks(struct vty *vty, int argc, struct cmd_token *argv[])
{
	static const char *const directions[] = { "import", "export" };
	char error[BITMASK_LIST_ERROR_SIZE], text[BITMASK_TEXT_SIZE], *words;
	struct bitmask_list list;
	bool good;

	if (argc < 4 || !strmatch(argv[0]->text, "bitmask-rt") || !strmatch(argv[1]->text, "vpn"))
		return false;
	words = argv_concat(argv, argc, 3);
	good = bitmask_list_parse(words, &list, error);
	for (size_t i = 0; good && i < array_size(directions); i++) {
		if (!strmatch(argv[2]->text, directions[i]) && !strmatch(argv[2]->text, "both"))
			continue;
		vty_out(vty, "bitmask-rt vpn %s", directions[i]);
		for (size_t k = 0; k < list.count; k++)
			vty_out(vty, " %s", bitmask_text(&list.targets[k], text));
		vty_out(vty, "\n");
	}
	bitmask_list_clear(&list);
	XFREE(MTYPE_TMP, words);
	return good;
}

/* Returns whether the node has the line as a command of the module. */
static bool spell_in(struct vty *vty, enum node_type node, vector words)
{
	struct cmd_token **argv = NULL, *token;
	struct list *tokens = NULL;
	const struct cmd_element *command = node_match(node, words, &tokens, NULL);
	bool is_ours = command && editor_is_module_command(command);
	struct listnode *position;

	if (!tokens)
		return false;
	for (ALL_LIST_ELEMENTS_RO(tokens, position, token))
		darr_push(argv, token);
	if (is_ours && !policy_spell(vty, command, darr_ilen(argv), argv) &&
	    !spell_bitmasks(vty, darr_ilen(argv), argv))
		spell_words(vty, darr_ilen(argv), argv);
	darr_free(argv);
	list_delete(&tokens);
	return is_ours;
}

static vector words_of(const char *digits)
{
	char *line = editor_decode(digits);
	vector words = cmd_make_strvec(line);

	XFREE(MTYPE_TMP, line);
	return words;
}

DEFUN_HIDDEN(ext_spell, ext_spell_cmd, "XEXT_spell WORD WORD",
	     "Print a line as the running configuration would have it\n"
	     "The line that opens its block, in hexadecimal\n"
	     "The line, in hexadecimal\n")
{
	vector block = words_of(argv[1]->arg), words = words_of(argv[2]->arg);
	const struct cmd_element *opener = block ? node_match(BGP_NODE, block, NULL, NULL) : NULL;
	bool is_done = !words || (opener && node_after(opener) != BGP_NODE);

	if (words && is_done)
		spell_in(vty, node_after(opener), words);
	for (size_t i = 0; !is_done && i < array_size(nodes_of_frr); i++)
		is_done = spell_in(vty, nodes_of_frr[i], words);
	vty_out(vty, ".\n");
	cmd_free_strvec(block);
	cmd_free_strvec(words);
	return CMD_SUCCESS;
}

void spelling_command_install(void)
{
	install_element(ENABLE_NODE, &ext_spell_cmd);
}

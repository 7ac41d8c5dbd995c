// SPDX-License-Identifier: GPL-2.0-or-later
/* Makes two commands of each field: one with its values, and a "no" that needs none. */
#include <zebra.h>

#include "vtysh_cmds/family_nodes.h"
#include "vtysh_cmds/policy_grammar.h"

#define POLICY "policy (0-4294967295)"
#define POLICY_STR "A policy that this router originates\nIts distinguisher: lower ones act first\n"

/* Only a field that has one line can be removed without its value. */
#define BARE_SWITCH(syntax) NULL
#define BARE_SET(syntax) NULL
#define BARE_VALUE(syntax) syntax
#define BARE_SEQUENCE(syntax) syntax

static struct cmd_element commands[FIELD_COUNT + 1][2] = {
#define FIELD(id, name, part, form, type, keywords, syntax, yang, json, help, value_help)          \
	{ { .string = "[no] " POLICY " " keywords " " syntax,                                      \
	    .doc = NO_STR POLICY_STR help value_help },                                            \
	  { .string = BARE_##form("no " POLICY " " keywords), .doc = NO_STR POLICY_STR help } },
#include "bgpd_ext/rpd/source/fields.def"
	{ { .string = "no " POLICY, .doc = NO_STR POLICY_STR } },
};

void policy_grammar_install(typeof(((struct cmd_element *)NULL)->func) run, int daemon)
{
	for (size_t i = 0; i < 2 * array_size(commands); i++) {
		struct cmd_element *command = &commands[i / 2][i % 2];

		command->name = "ext_policy_cmd";
		command->attr = CMD_ATTR_YANG;
		command->func = run;
		command->daemon = daemon;
		if (command->string)
			_install_element(FAMILY_NODE(FAMILY_RPD), command);
	}
}

bool policy_grammar_field(const struct cmd_element *command, enum field_id *field)
{
	for (*field = 0; *field <= FIELD_COUNT; (*field)++)
		if (command == &commands[*field][0] || command == &commands[*field][1])
			return true;
	return false;
}

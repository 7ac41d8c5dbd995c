// SPDX-License-Identifier: GPL-2.0-or-later
/* The "bgp ext" commands, which change what is on the wire. */
#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/northbound_cli.h"

#include "bgpd_ext/northbound/model.h"
#include "bgpd_ext/rpd/source/edit.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/family_nodes.h"

#include "vtysh_cmds/code_points_clippy.c"

/*
 * A file's lines are committed together. So a file can swap two values, but a line that northbound
 * rejects would take the lines around it along.
 */
static bool is_committed_alone(const struct vty *vty)
{
	return frr_get_cli_mode() == FRR_CLI_CLASSIC && !vty->pending_allowed;
}

static const char *conflict_of(const struct vty *vty, enum code_point which, uint32_t value)
{
	struct code_points values = code_points;

	if (!is_committed_alone(vty) && which != CODE_CONTAINER_ATTRIBUTE &&
	    which != CODE_BITMASK_SAFI && which != CODE_REPORTS_SAFI &&
	    which != CODE_PATHS_ATTRIBUTE)
		return NULL;
	values.value[which] = value;
	return code_points_refusal(&values);
}

/* A code point that has taken the default is reset too, or a swap could never be undone. */
static int restore_default(struct vty *vty, enum code_point which)
{
	struct code_points values = code_points;

	while (which != CODE_POINT_COUNT) {
		char xpath[XPATH_MAXLEN];

		snprintf(xpath, sizeof(xpath), "./%s", code_point_table[which].name);
		nb_cli_enqueue_change(vty, xpath, NB_OP_DESTROY, NULL);
		values.value[which] = code_point_table[which].standard;
		which = is_committed_alone(vty) ? code_point_rival(&values, which)
						: CODE_POINT_COUNT;
		if (which != CODE_POINT_COUNT)
			vty_out(vty,
				"Code point %s had that value, and returns to its default too\n",
				code_point_table[which].name);
	}
	return nb_cli_apply_changes(vty, CODE_POINTS_XPATH);
}

DEFPY_YANG(ext_code_point, ext_code_point_cmd,
	   "[no] bgp ext code-point <container-attribute|rpd-set|rpd-deny|rpd-extended-set|rpd-extended-deny|atom-route|atom-med|atom-as-path|atom-community|atom-large-community|atom-direction|atom-vrf|atom-peer-group|atom-peer-interface|atom-peer-type|atom-local-preference|match-ipv4|match-ipv6|match-as-path|match-community|match-large-community|match-back-references|metadata-container|bitmask-container|bitmask-as|bitmask-ipv4|bitmask-ipv6|bitmask-safi|reports-safi|membership-paths-capability|membership-paths-attribute>$name ![VALUE$text]",
	   NO_STR BGP_STR EXT_STR
	   "Change a code point that IANA has not assigned for good\n"
	   "Path attribute of the containers (default 34)\n"
	   "Wide community that changes routes (default 0x80000018)\n"
	   "Wide community that withholds routes (default 0x80000019)\n"
	   "Wide community that changes routes, with our extensions (default 0x52504418)\n"
	   "Wide community that denies routes, with our extensions (default 0x52504419)\n"
	   "RouteAttr atom (default 9)\n"
	   "MED Change atom (default 10)\n"
	   "AS_PATH Change atom (default 11)\n"
	   "Atom that adds communities (default 213)\n"
	   "Atom that adds large communities (default 214)\n"
	   "Atom of a policy's direction (default 215)\n"
	   "Atom that names a VRF (default 216)\n"
	   "Atom that names a peer group (default 217)\n"
	   "Atom that names an interface (default 218)\n"
	   "Atom for external or internal peers (default 219)\n"
	   "Atom that changes the local preference (default 220)\n"
	   "Sub-TLV of IPv4 prefix ranges (default 12)\n"
	   "Sub-TLV of IPv6 prefix ranges (default 13)\n"
	   "Sub-TLV of the AS path expression (default 14)\n"
	   "Sub-TLV of communities (default 15)\n"
	   "Sub-TLV of large communities (default 213)\n"
	   "Sub-TLV of an expression with back-references (default 214)\n"
	   "Container type of a policy's metadata (default 0xFF02)\n"
	   "Container type of a Bitmask Route Target (default 0xFF01)\n"
	   "Its Global Administrator type for an AS (default 1)\n"
	   "Its Global Administrator type for an IPv4 address (default 2)\n"
	   "Its Global Administrator type for an IPv6 address (default 3)\n"
	   "SAFI of the bitmask-constraint family (default 241)\n"
	   "SAFI of trials and reports (default 242)\n"
	   "Capability for further paths of a membership (default 239)\n"
	   "Path attribute for further paths of a membership (default 255)\n"
	   "Decimal, or hexadecimal after 0x\n")
{
	enum code_point which = 0;
	const char *conflict;
	uint32_t value;

	while (which < CODE_POINT_COUNT - 1 && !strmatch(code_point_table[which].name, name))
		which++;
	/* In a reload, the value that a refused line was to replace stays. */
	if (no)
		return edit_is_failed_reload(vty) ? CMD_SUCCESS : restore_default(vty, which);
	if (!code_point_parse(which, text, &value)) {
		vty_out(vty, "%% Code point %s: \"%s\" is not a number from %u to %u\n", name, text,
			code_point_table[which].lowest, code_point_table[which].highest);
		return CMD_WARNING_CONFIG_FAILED;
	}
	conflict = conflict_of(vty, which, value);
	if (conflict) {
		vty_out(vty, "%% Code point %s cannot be %u: %s\n", name, value, conflict);
		return CMD_WARNING_CONFIG_FAILED;
	}
	nb_cli_enqueue_change(vty, ".", NB_OP_MODIFY, text);
	return nb_cli_apply_changes(vty, CODE_POINTS_XPATH "/%s", name);
}

DEFPY_YANG(ext_container_length, ext_container_length_cmd,
	   "[no] bgp ext container-length includes-header",
	   NO_STR BGP_STR EXT_STR
	   "What a community container's length field counts\n"
	   "The header too, and not the body alone\n")
{
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	return nb_cli_apply_changes(vty, CODE_POINTS_XPATH "/container-length-includes-header");
}

DEFPY_YANG(ext_container_format, ext_container_format_cmd,
	   "[no] bgp ext container-format wide-12",
	   NO_STR BGP_STR EXT_STR
	   "How community containers that start here are sent\n"
	   "As in revision -12 of the draft\n")
{
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	return nb_cli_apply_changes(vty, CODE_POINTS_XPATH "/container-format-wide-12");
}

void code_point_commands_install(void)
{
	install_element(CONFIG_NODE, &ext_code_point_cmd);
	install_element(CONFIG_NODE, &ext_container_length_cmd);
	install_element(CONFIG_NODE, &ext_container_format_cmd);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* The "policy N" commands. */
#include <zebra.h>

#include "lib/northbound_cli.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/match/expression.h"
#include "bgpd_ext/northbound/model.h"
#include "bgpd_ext/rpd/source/origination.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/family_nodes.h"
#include "vtysh_cmds/refusals.h"

#include "vtysh_cmds/policy_clippy.c"

#define POLICY_STR "A policy that this router originates\nIts distinguisher: lower ones act first\n"
#define WHICH_STR "Which routes, and which peers\n"
#define CHANGE_STR "Change the matching routes\n"
#define PATH_SIZE 160

/* One command's change to a policy. */
struct edit {
	uint32_t distinguisher;
	bool no;
	char path[PATH_SIZE]; /* under the policy, and with the value if the field is repeatable */
	const char *leaf_value;

	/* What it adds, if that needs checking: a range, or else a field. */
	const char *text;
	bool is_range;
	int64_t ge, le;
	enum written_field field;
};

static bool add_to(struct written_policy *policy, const struct edit *edit, char *error)
{
	if (edit->is_range)
		return written_add_range(policy, edit->text, edit->ge, edit->le, error);
	return written_add(policy, edit->field, edit->text, error);
}

static int refuse(struct vty *vty, const struct edit *edit, const char *error)
{
	vty_out(vty, "%% Policy %u: %s\n", edit->distinguisher, error);
	return CMD_WARNING_CONFIG_FAILED;
}

static bool stays_valid(const struct lyd_node *node, const struct edit *edit, char *error)
{
	struct written_policy *policy = node ? policy_of_data(node, error)
					     : written_new(edit->distinguisher);
	bool good = policy && add_to(policy, edit, error) && own_policy_fits(policy, error);

	written_free(&policy);
	return good;
}

static bool is_only_field(const struct lyd_node *policy, const struct lyd_node *field)
{
	const struct lyd_node *child, *inner;

	LY_LIST_FOR (lyd_child_no_keys(policy), child) {
		if (child->schema->nodetype != LYS_CONTAINER && child != field)
			return false;
		LY_LIST_FOR (lyd_child(child), inner)
			if (inner != field)
				return false;
	}
	return true;
}

/* Removing what is not there succeeds, or frr-reload.py would retry with ever fewer words. */
static int apply_edit(struct vty *vty, const struct edit *edit)
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);
	struct policy_line line = { edit->distinguisher, edit->no, edit->path, edit->leaf_value };
	struct lyd_node *policy, *field = NULL;
	char error[WRITTEN_ERROR_SIZE];

	policy_line_arrived(vty, bgp, &line);
	policy = policy_data(vty->candidate_config, bgp, edit->distinguisher);
	if (policy && *edit->path && lyd_find_path(policy, edit->path, false, &field) != LY_SUCCESS)
		field = NULL;
	if (edit->no) {
		if (!policy || (*edit->path && !field))
			return CMD_SUCCESS;
		if (is_only_field(policy, field))
			line.path = "";
	} else {
		if (field &&
		    (!edit->leaf_value || strmatch(lyd_get_value(field), edit->leaf_value)))
			return CMD_SUCCESS;
		if (edit->text && !stays_valid(policy, edit, error))
			return refuse(vty, edit, error);
	}
	return policy_line_commit(vty, bgp, &line);
}

/* For a field that has one value, or none. */
static int edit_leaf(struct vty *vty, uint32_t distinguisher, bool no, const char *path,
		     enum written_field field, const char *text)
{
	struct edit edit = { distinguisher, no, .leaf_value = text, .text = text, .field = field };

	strlcpy(edit.path, path, sizeof(edit.path));
	return apply_edit(vty, &edit);
}

static bool is_good_alone(const struct edit *edit, char *error)
{
	struct written_policy *alone = written_new(edit->distinguisher);
	bool good = add_to(alone, edit, error);

	written_free(&alone);
	return good;
}

static int edit_item(struct vty *vty, uint32_t distinguisher, bool no, const char *path,
		     enum written_field field, const char *text)
{
	struct edit edit = { distinguisher, no, .text = text, .field = field };
	char error[WRITTEN_ERROR_SIZE], plain[sizeof("4294967295")];
	as_t as;

	if (!is_good_alone(&edit, error))
		return refuse(vty, &edit, error);
	if (field == FIELD_PEER_AS && asn_str2asn(text, &as)) {
		snprintf(plain, sizeof(plain), "%u", as);
		text = plain;
	}
	snprintf(edit.path, sizeof(edit.path), "%s[.='%s']", path, text);
	return apply_edit(vty, &edit);
}

/* For the words from this one on. None is taken unless all are good. */
static int edit_items(struct vty *vty, uint32_t distinguisher, bool no, const char *path,
		      enum written_field field, struct cmd_token **argv, int argc, int first)
{
	char error[WRITTEN_ERROR_SIZE];
	int status = CMD_SUCCESS;

	for (int i = first + no; i < argc; i++) {
		struct edit edit = { distinguisher, no, .text = argv[i]->arg, .field = field };

		if (!is_good_alone(&edit, error))
			return refuse(vty, &edit, error);
	}
	for (int i = first + no; i < argc && status == CMD_SUCCESS; i++)
		status = edit_item(vty, distinguisher, no, path, field, argv[i]->arg);
	return status;
}

/* For a field whose value is the rest of the line, from this word on. */
static int edit_rest(struct vty *vty, uint32_t distinguisher, bool no, const char *path,
		     enum written_field field, struct cmd_token **argv, int argc, int first)
{
	char *text = no ? NULL : argv_concat(argv, argc, first);
	int result = edit_leaf(vty, distinguisher, no, path, field, text);

	if (text && result == CMD_SUCCESS && field == FIELD_AS_PATH &&
	    expression_is_too_costly(text))
		vty_out(vty, "Warning: policy %u will be restricted: " EXPRESSION_TOO_COSTLY "\n",
			distinguisher);
	XFREE(MTYPE_TMP, text);
	return result;
}

static const char *prefix_text(struct vty *vty, const struct prefix *given,
			       char text[PREFIX_STRLEN])
{
	struct prefix prefix;

	prefix_copy(&prefix, given);
	apply_mask(&prefix);
	if (!prefix_same(&prefix, given))
		vty_out(vty, "Warning: " HOST_BITS_WARNING "\n",
			prefix2str(given, text, PREFIX_STRLEN), &prefix);
	return prefix2str(&prefix, text, PREFIX_STRLEN);
}

DEFPY_YANG(ext_no_policy, ext_no_policy_cmd,
	   "no policy (0-4294967295)$number",
	   NO_STR POLICY_STR)
{
	return apply_edit(vty, &(struct edit){ .distinguisher = number, .no = true });
}

DEFPY_YANG(ext_policy_peer, ext_policy_peer_cmd,
	   "[no] policy (0-4294967295)$number peer ![<A.B.C.D|X:X::X:X>$address]",
	   NO_STR POLICY_STR
	   "Change only what one peer is sent\n"
	   "Its IPv4 session address\n"
	   "Its IPv6 session address\n")
{
	return edit_leaf(vty, number, no, "peer", FIELD_PEER, address_str);
}

DEFPY_YANG(ext_policy_node_target, ext_policy_node_target_cmd,
	   "[no] policy (0-4294967295)$number node-target A.B.C.D...",
	   NO_STR POLICY_STR
	   "Act only on the named routers\n"
	   "A router ID\n")
{
	return edit_items(vty, number, no, "node-target", FIELD_NODE_TARGET, argv, argc, 3);
}

DEFPY_YANG(ext_policy_prefix, ext_policy_prefix_cmd,
	   "[no] policy (0-4294967295)$number match prefix <A.B.C.D/M|X:X::X:X/M>$prefix [{ge (0-128)$ge|le (0-128)$le}]",
	   NO_STR POLICY_STR WHICH_STR
	   "Routes in this range, or in another of the policy's\n"
	   "IPv4 prefix\n"
	   "IPv6 prefix\n"
	   "Prefixes within it of at least this length\n"
	   "Shortest length\n"
	   "Prefixes within it of at most this length\n"
	   "Longest length\n")
{
	char text[PREFIX_STRLEN];
	struct edit edit = { number,
			     no,
			     .text = prefix_text(vty, prefix, text),
			     .is_range = true,
			     .ge = ge_str ? ge : NO_BOUND,
			     .le = le_str ? le : NO_BOUND };

	snprintf(edit.path, sizeof(edit.path), "match/prefix[prefix='%s'][ge='%.8s'][le='%.8s']",
		 text, ge_str ?: "none", le_str ?: "none");
	return apply_edit(vty, &edit);
}

#define AS_PATH_STR "Routes whose AS path, as the peer will get it, matches\n"

DEFPY_YANG(ext_policy_as_path, ext_policy_as_path_cmd,
	   "[no] policy (0-4294967295)$number match as-path REGEX...",
	   NO_STR POLICY_STR WHICH_STR AS_PATH_STR
	   "A POSIX extended expression, in which _ is any border between ASes\n")
{
	return edit_rest(vty, number, no, "match/as-path", FIELD_AS_PATH, argv, argc, 4);
}

DEFPY_YANG(ext_no_policy_as_path, ext_no_policy_as_path_cmd,
	   "no policy (0-4294967295)$number match as-path",
	   NO_STR POLICY_STR WHICH_STR AS_PATH_STR)
{
	return edit_leaf(vty, number, true, "match/as-path", FIELD_AS_PATH, NULL);
}

DEFPY_YANG(ext_policy_community, ext_policy_community_cmd,
	   "[no] policy (0-4294967295)$number match community AA:NN...",
	   NO_STR POLICY_STR WHICH_STR
	   "Routes with this community, and with the policy's others\n"
	   "Community, or a well-known name such as no-export\n")
{
	return edit_items(vty, number, no, "match/community", FIELD_COMMUNITY, argv, argc, 4);
}

DEFPY_YANG(ext_policy_large_community, ext_policy_large_community_cmd,
	   "[no] policy (0-4294967295)$number match large-community AA:BB:CC...",
	   NO_STR POLICY_STR WHICH_STR
	   "Routes with this large community, and with the policy's others\n"
	   "Large community\n")
{
	return edit_items(vty, number, no, "match/large-community", FIELD_LARGE_COMMUNITY, argv,
			  argc, 4);
}

DEFPY_YANG(ext_policy_peer_as, ext_policy_peer_as_cmd,
	   "[no] policy (0-4294967295)$number match peer-as ASNUM...",
	   NO_STR POLICY_STR WHICH_STR
	   "Peers in this AS, or in another peer-as or peer-prefix\n"
	   "AS number\n")
{
	return edit_items(vty, number, no, "match/peer-as", FIELD_PEER_AS, argv, argc, 4);
}

DEFPY_YANG(ext_policy_peer_prefix, ext_policy_peer_prefix_cmd,
	   "[no] policy (0-4294967295)$number match peer-prefix <A.B.C.D/M|X:X::X:X/M>$prefix",
	   NO_STR POLICY_STR WHICH_STR
	   "Peers with an address in this prefix, or in another peer-prefix or peer-as\n"
	   "IPv4 prefix\n"
	   "IPv6 prefix\n")
{
	char text[PREFIX_STRLEN];

	return edit_item(vty, number, no, "match/peer-prefix", FIELD_PEER_PREFIX,
			 prefix_text(vty, prefix, text));
}

DEFPY_YANG(ext_policy_med, ext_policy_med_cmd,
	   "[no] policy (0-4294967295)$number set med ![(-4294967295-4294967295)$med]",
	   NO_STR POLICY_STR CHANGE_STR
	   "Multi-exit discriminator\n"
	   "N sets it, +N adds to it, -N subtracts from it\n")
{
	return edit_leaf(vty, number, no, "set/med", FIELD_MED, med_str);
}

#define PREPEND_STR "AS path\nPut ASes in front of it, toward eBGP\n"

DEFPY_YANG(ext_policy_prepend, ext_policy_prepend_cmd,
	   "[no] policy (0-4294967295)$number set as-path prepend ASNUM...",
	   NO_STR POLICY_STR CHANGE_STR PREPEND_STR
	   "AS number\n")
{
	return edit_rest(vty, number, no, "set/as-path-prepend", FIELD_PREPEND, argv, argc, 5);
}

DEFPY_YANG(ext_no_policy_prepend, ext_no_policy_prepend_cmd,
	   "no policy (0-4294967295)$number set as-path prepend",
	   NO_STR POLICY_STR CHANGE_STR PREPEND_STR)
{
	return edit_leaf(vty, number, true, "set/as-path-prepend", FIELD_PREPEND, NULL);
}

#define ADD_STR "Add communities to the route's\n"
#define ADD_LARGE_STR "Add large communities to the route's\n"
#define DESCRIPTION_STR "What it is for; this stays on this router\n"

DEFPY_YANG(ext_policy_add, ext_policy_add_cmd,
	   "[no] policy (0-4294967295)$number set community AA:NN...",
	   NO_STR POLICY_STR CHANGE_STR ADD_STR
	   "Community, or a well-known name such as graceful-shutdown\n")
{
	return edit_rest(vty, number, no, "set/community", FIELD_ADDED_COMMUNITIES, argv, argc, 4);
}

DEFPY_YANG(ext_policy_add_large, ext_policy_add_large_cmd,
	   "[no] policy (0-4294967295)$number set large-community AA:BB:CC...",
	   NO_STR POLICY_STR CHANGE_STR ADD_LARGE_STR
	   "Large community\n")
{
	return edit_rest(vty, number, no, "set/large-community", FIELD_ADDED_LARGE_COMMUNITIES,
			 argv, argc, 4);
}

DEFPY_YANG(ext_no_policy_add, ext_no_policy_add_cmd,
	   "no policy (0-4294967295)$number set <community|large-community$large>",
	   NO_STR POLICY_STR CHANGE_STR ADD_STR ADD_LARGE_STR)
{
	return edit_leaf(vty, number, true, large ? "set/large-community" : "set/community",
			 FIELD_ADDED_COMMUNITIES, NULL);
}

DEFPY_YANG(ext_policy_description, ext_policy_description_cmd,
	   "[no] policy (0-4294967295)$number description TEXT...",
	   NO_STR POLICY_STR DESCRIPTION_STR
	   "Up to 255 octets\n")
{
	return edit_rest(vty, number, no, "description", FIELD_DESCRIPTION, argv, argc, 3);
}

DEFPY_YANG(ext_no_policy_description, ext_no_policy_description_cmd,
	   "no policy (0-4294967295)$number description",
	   NO_STR POLICY_STR DESCRIPTION_STR)
{
	return edit_leaf(vty, number, true, "description", FIELD_DESCRIPTION, NULL);
}

DEFPY_YANG(ext_policy_expires, ext_policy_expires_cmd,
	   "[no] policy (0-4294967295)$number expires ![TIME$when]",
	   NO_STR POLICY_STR
	   "Withdraw it at a time\n"
	   "As in RFC 3339: 2027-01-31T06:00:00Z\n")
{
	return edit_leaf(vty, number, no, "expires", FIELD_EXPIRES, no ? NULL : when);
}

DEFPY_YANG(ext_policy_switch, ext_policy_switch_cmd,
	   "[no] policy (0-4294967295)$number <deny|trial|advertise>$keyword",
	   NO_STR POLICY_STR
	   "Withhold the matching routes, whatever the policy sets\n"
	   "Until it is advertised, ask the routers what it would do\n"
	   "Send the policy, and let it act: until then it is a draft\n")
{
	struct edit edit = { .distinguisher = number, .no = no };

	strlcpy(edit.path, keyword, sizeof(edit.path));
	return apply_edit(vty, &edit);
}

void policy_commands_install(void)
{
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_no_policy_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_policy_peer_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_policy_node_target_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_policy_prefix_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_policy_as_path_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_no_policy_as_path_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_policy_community_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_policy_peer_as_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_policy_peer_prefix_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_policy_med_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_policy_prepend_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_no_policy_prepend_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_policy_large_community_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_policy_add_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_policy_add_large_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_no_policy_add_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_policy_description_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_no_policy_description_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_policy_expires_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_policy_switch_cmd);
}

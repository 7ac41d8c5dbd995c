// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands for the guards of "address-family rpd". They take effect when their edit ends. */
#include <zebra.h>

#include "lib/plist.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_clist.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/rpd/source/edit.h"
#include "bgpd_ext/rpd/source/pending_guards.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/family_nodes.h"
#include "vtysh_cmds/show_instances.h"

#include "vtysh_cmds/guards_clippy.c"

#define ALLOW_STR "Let policies do more on this router\n"
#define RESTRICT_STR "Limit what policies may do on this router\n"

static int want(struct vty *vty, struct bgp *bgp, const struct guard_set *wanted)
{
	edit_guards(vty, bgp);
	pending_guards_want(bgp, wanted);
	return CMD_SUCCESS;
}

/* Naming a list, even the same one, makes the guard take that list's present entries. */
static int want_list(struct vty *vty, struct bgp *bgp, struct guard_set *wanted,
		     enum guard_list_kind kind, const char *name)
{
	wanted->names[kind] = name;
	want(vty, bgp, wanted);
	pending_guards_renew(bgp, kind);
	return CMD_SUCCESS;
}

static void warn_of_missing_prefix_list(struct vty *vty, const char *name, const char *routes)
{
	if (!prefix_list_lookup(AFI_IP, name) && !prefix_list_lookup(AFI_IP6, name))
		vty_out(vty,
			"Warning: there is no prefix list %s; until there is, policies act on no %s\n",
			name, routes);
}

/* A "no" that names another list leaves the guard alone. */
static int name_list(struct vty *vty, enum guard_list_kind kind, bool no, const char *name)
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);
	struct guard_set wanted = *pending_guards_wanted(bgp);

	if (no && name && !strmatch(name, wanted.names[kind] ?: ""))
		return CMD_SUCCESS;
	return want_list(vty, bgp, &wanted, kind, no ? NULL : name);
}

DEFPY(ext_restrict_list, ext_restrict_list_cmd,
      "[no] restrict prefix-list ![PREFIXLIST_NAME$name]",
      NO_STR RESTRICT_STR
      "Policies act only on routes that a prefix list permits\n"
      "Name of the ip and ipv6 prefix lists\n")
{
	if (!no)
		warn_of_missing_prefix_list(vty, name, "route");
	return name_list(vty, GUARD_PREFIXES, no, name);
}

DEFPY(ext_allow_list, ext_allow_list_cmd,
      "[no] allow <community-list|large-community-list$large> ![NAME$name]",
      NO_STR ALLOW_STR
      "They may add the communities that a list permits\n"
      "They may add the large communities that a list permits\n"
      "Name of the list\n")
{
	if (!no &&
	    !community_list_lookup(bgp_clist, name, 0,
				   large ? LARGE_COMMUNITY_LIST_MASTER : COMMUNITY_LIST_MASTER))
		vty_out(vty,
			"Warning: there is no %scommunity list %s; until there is, policies may add none\n",
			large ? "large " : "", name);
	return name_list(vty, large ? GUARD_LARGE_COMMUNITIES : GUARD_COMMUNITIES, no, name);
}

/* A "no" that names the list removes the whole line. To remove only the list would permit more. */
DEFPY(ext_allow_inbound, ext_allow_inbound_cmd,
      "[no] allow inbound [prefix-list PREFIXLIST_NAME$name]",
      NO_STR ALLOW_STR
      "They may act on the routes that eBGP neighbors send\n"
      "Only on those that a prefix list permits\n"
      "Name of the ip and ipv6 prefix lists\n")
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);
	struct guard_set wanted = *pending_guards_wanted(bgp);

	if (no && name && !strmatch(name, wanted.names[GUARD_INBOUND] ?: name))
		return CMD_SUCCESS;
	if (!no && name)
		warn_of_missing_prefix_list(vty, name, "inbound route");
	wanted.allow_inbound = !no;
	return want_list(vty, bgp, &wanted, GUARD_INBOUND, no ? NULL : name);
}

DEFPY(ext_import_default, ext_import_default_cmd,
      "[no] import vrf default",
      NO_STR "Let the policies of another instance act in this VRF\n"
      "That instance\n"
      "The default instance's policies that name this VRF\n")
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);
	struct guard_set wanted = *pending_guards_wanted(bgp);

	if (!no && bgp->inst_type != BGP_INSTANCE_TYPE_VRF) {
		vty_out(vty,
			"%% Only a VRF imports policies: give this line in \"router bgp %u vrf NAME\"\n",
			bgp->as);
		return CMD_WARNING_CONFIG_FAILED;
	}
	wanted.import_default = !no;
	return want(vty, bgp, &wanted);
}

DEFPY(ext_restrict_prepend, ext_restrict_prepend_cmd,
      "[no] restrict prepend local-as",
      NO_STR RESTRICT_STR
      "The ASes that a policy may prepend\n"
      "A policy that prepends any but the local AS is not applied\n")
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);
	struct guard_set wanted = *pending_guards_wanted(bgp);

	wanted.restrict_prepend = !no;
	return want(vty, bgp, &wanted);
}

DEFPY(ext_suspend, ext_suspend_cmd,
      "[no] suspend",
      NO_STR "Keep and reflect policies, but let none act on this router\n")
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);
	struct guard_set wanted = *pending_guards_wanted(bgp);

	wanted.suspend = !no;
	return want(vty, bgp, &wanted);
}

/* bgpd writes the next commands itself, so that what a slip has caused outlasts a restart. */

DEFPY_HIDDEN(ext_restrict_refused, ext_restrict_refused_cmd,
	     "[no] restrict refused LINE...",
	     NO_STR RESTRICT_STR
	     "No policy acts, since a line of the first configuration was refused\n"
	     "That line\n")
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);
	char *words = argv_concat(argv, argc, 2), text[HOLD_TEXT_SIZE];

	edit_restrict(vty, bgp, no ? NULL : hold_tidy(words, text));
	XFREE(MTYPE_TMP, words);
	return CMD_SUCCESS;
}

#define IN_FORCE_STR "The entries that a guard uses in place of its list's\n"
#define PREFIX_LIST_KINDS_STR "Of restrict prefix-list\nOf allow inbound\n"
#define LIST_KINDS_STR "Of allow community-list\nOf allow large-community-list\n"

DEFPY_HIDDEN(ext_in_force_prefix, ext_in_force_prefix_cmd,
	     "in-force <prefix-list|inbound-prefix-list$inbound> <permit$permit|deny> <A.B.C.D/M|X:X::X:X/M>$prefix [ge (0-128)$ge le (0-128)$le]",
	     IN_FORCE_STR PREFIX_LIST_KINDS_STR
	     "Permit\nDeny\nIPv4 prefix\nIPv6 prefix\n"
	     "At least this length\nShortest length\nAt most this length\nLongest length\n")
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);

	edit_guards(vty, bgp);
	guard_list_add_prefix(pending_guards_given(bgp, inbound ? GUARD_INBOUND : GUARD_PREFIXES),
			      permit, prefix, (int)ge, (int)le);
	return CMD_SUCCESS;
}

DEFPY_HIDDEN(ext_in_force_communities, ext_in_force_communities_cmd,
	     "in-force <community-list|large-community-list$large> <standard|expanded$expanded> <permit$permit|deny> LINE...",
	     IN_FORCE_STR LIST_KINDS_STR
	     "Communities\nAn expression\nPermit\nDeny\nAs in the list\n")
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);
	enum guard_list_kind kind = large ? GUARD_LARGE_COMMUNITIES : GUARD_COMMUNITIES;
	char *text = argv_concat(argv, argc, 4);
	bool good;

	edit_guards(vty, bgp);
	good = guard_list_add_communities(pending_guards_given(bgp, kind), permit, expanded, text);
	if (!good)
		vty_out(vty, "%% \"%s\" is not an entry of such a list\n", text);
	XFREE(MTYPE_TMP, text);
	return good ? CMD_SUCCESS : CMD_WARNING_CONFIG_FAILED;
}

DEFPY_HIDDEN(ext_in_force_empty, ext_in_force_empty_cmd,
	     "[no] in-force <prefix-list$prefixes|inbound-prefix-list$inbound|community-list|large-community-list$large> ![empty]",
	     NO_STR IN_FORCE_STR PREFIX_LIST_KINDS_STR LIST_KINDS_STR "No entry\n")
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);
	enum guard_list_kind kind = prefixes  ? GUARD_PREFIXES
				    : inbound ? GUARD_INBOUND
				    : large   ? GUARD_LARGE_COMMUNITIES
					      : GUARD_COMMUNITIES;

	edit_guards(vty, bgp);
	if (no)
		pending_guards_forget_given(bgp, kind);
	else
		pending_guards_given(bgp, kind);
	return CMD_SUCCESS;
}

DEFPY(ext_clear_refused, ext_clear_refused_cmd,
      "clear bgp [<view|vrf> VIEWVRFNAME$name] rpd refused",
      CLEAR_STR BGP_STR BGP_INSTANCE_HELP_STR
      "Routing Policy Distribution\n"
      "End the restriction that a refused line of the first configuration has caused\n")
{
	struct bgp *bgp = instance_to_show(vty, name, false);

	if (!bgp)
		return CMD_WARNING_CONFIG_FAILED;
	edit_forgive_start(bgp);
	return CMD_SUCCESS;
}

void guard_commands_install(void)
{
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_restrict_list_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_allow_list_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_allow_inbound_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_import_default_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_restrict_prepend_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_suspend_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_restrict_refused_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_in_force_prefix_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_in_force_communities_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_in_force_empty_cmd);
	install_element(ENABLE_NODE, &ext_clear_refused_cmd);
}

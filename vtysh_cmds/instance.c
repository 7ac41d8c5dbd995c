// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands that set something for a BGP instance as a whole. */
#include <zebra.h>

#include "lib/plist.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_clist.h"

#include "bgpd_ext/settings/instance.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/family_nodes.h"

#include "vtysh_cmds/instance_clippy.c"

#define RESTRICT_STR "Limit what policies may do on this router\n"

DEFPY(ext_reflect_targeted, ext_reflect_targeted_cmd,
      "[no] bgp node-target reflect targeted",
      NO_STR BGP_STR
      "Routes that are addressed to named routers\n"
      "How they are reflected\n"
      "Only to the routers that they name, and to transit neighbors\n")
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);
	struct instance_settings settings = *instance_settings(bgp);

	settings.reflect_targeted = !no;
	instance_settings_set(bgp, &settings);
	return CMD_SUCCESS;
}

/* A guard is not changed by a "no" that names another list. */
static int name_list(struct vty *vty, enum guard_list list, bool no, const char *name)
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);
	struct instance_settings settings = *instance_settings(bgp);

	if (no && name && !strmatch(name, settings.lists[list] ?: ""))
		return CMD_SUCCESS;
	settings.lists[list] = no ? NULL : (char *)name;
	instance_settings_set(bgp, &settings);
	return CMD_SUCCESS;
}

DEFPY(ext_restrict_list, ext_restrict_list_cmd,
      "[no] restrict prefix-list ![PREFIXLIST_NAME$name]",
      NO_STR RESTRICT_STR
      "Policies act only on routes that a prefix list permits\n"
      "Name of the ip and ipv6 prefix lists\n")
{
	if (!no && !prefix_list_lookup(AFI_IP, name) && !prefix_list_lookup(AFI_IP6, name))
		vty_out(vty,
			"Warning: there is no prefix list %s; until there is, policies act on no route\n",
			name);
	return name_list(vty, ACTED_ON_PREFIXES, no, name);
}

DEFPY(ext_allow_list, ext_allow_list_cmd,
      "[no] allow <community-list|large-community-list$large> ![NAME$name]",
      NO_STR "Let policies do more on this router\n"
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
	return name_list(vty, large ? ALLOWED_LARGE_COMMUNITIES : ALLOWED_COMMUNITIES, no, name);
}

DEFPY(ext_restrict_prepend, ext_restrict_prepend_cmd,
      "[no] restrict prepend local-as",
      NO_STR RESTRICT_STR
      "The ASes that a policy may prepend\n"
      "A policy that prepends any but the local AS is not applied\n")
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);
	struct instance_settings settings = *instance_settings(bgp);

	settings.rpd_restrict_prepend = !no;
	instance_settings_set(bgp, &settings);
	return CMD_SUCCESS;
}

DEFPY(ext_suspend, ext_suspend_cmd,
      "[no] suspend",
      NO_STR "Keep and reflect policies, but let none act on this router\n")
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);
	struct instance_settings settings = *instance_settings(bgp);

	settings.rpd_suspend = !no;
	instance_settings_set(bgp, &settings);
	return CMD_SUCCESS;
}

void instance_settings_write(struct vty *vty, struct bgp *bgp)
{
	if (instance_settings(bgp)->reflect_targeted)
		vty_out(vty, " bgp node-target reflect targeted\n");
}

void rpd_guards_write(struct vty *vty, struct bgp *bgp)
{
	const struct instance_settings *settings = instance_settings(bgp);

	if (settings->lists[ACTED_ON_PREFIXES])
		vty_out(vty, "  restrict prefix-list %s\n", settings->lists[ACTED_ON_PREFIXES]);
	if (settings->rpd_restrict_prepend)
		vty_out(vty, "  restrict prepend local-as\n");
	if (settings->lists[ALLOWED_COMMUNITIES])
		vty_out(vty, "  allow community-list %s\n", settings->lists[ALLOWED_COMMUNITIES]);
	if (settings->lists[ALLOWED_LARGE_COMMUNITIES])
		vty_out(vty, "  allow large-community-list %s\n",
			settings->lists[ALLOWED_LARGE_COMMUNITIES]);
	if (settings->rpd_suspend)
		vty_out(vty, "  suspend\n");
}

void instance_commands_install(void)
{
	install_element(BGP_NODE, &ext_reflect_targeted_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_restrict_list_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_allow_list_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_restrict_prepend_cmd);
	install_element(FAMILY_NODE(FAMILY_RPD), &ext_suspend_cmd);
}

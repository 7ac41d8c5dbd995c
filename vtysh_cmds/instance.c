// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands that set something for a BGP instance as a whole. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/settings/instance.h"
#include "vtysh_cmds/configuration.h"

#include "vtysh_cmds/instance_clippy.c"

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

void instance_settings_write(struct vty *vty, struct bgp *bgp)
{
	if (instance_settings(bgp)->reflect_targeted)
		vty_out(vty, " bgp node-target reflect targeted\n");
}

void instance_commands_install(void)
{
	install_element(BGP_NODE, &ext_reflect_targeted_cmd);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* "bmp monitor" for the module's families, among the commands of FRR's BMP module. */
#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/module_hooks.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_bmp.h"

#include "bgpd_ext/bmp/monitored.h"
#include "vtysh_cmds/configuration.h"
#include "vtysh_cmds/family_nodes.h"

#include "vtysh_cmds/bmp_monitor_clippy.c"

static const char *const view_names[VIEW_COUNT] = {
	[VIEW_PRE_POLICY] = "pre-policy",
	[VIEW_POST_POLICY] = "post-policy",
	[VIEW_LOC_RIB] = "loc-rib",
};

DEFPY(ext_bmp_monitor, ext_bmp_monitor_cmd,
      "[no] bmp monitor <rpd|ipv4 <rt-constraint|bitmask-constraint|mvpn|mdt>|ipv6 mvpn> <pre-policy|post-policy|loc-rib>$name",
      NO_STR "BGP Monitoring Protocol\n"
      "Send BMP route monitoring messages\n"
      FAMILY_HELP_STR
      "Send state before policy and filter processing\n"
      "Send state with policy and filters applied\n"
      "Send state after decision process is applied\n")
{
	if (!qobj_get(vty->qobj_index_sub)) {
		vty_out(vty, "%% These BMP targets have been deleted\n");
		return CMD_WARNING_CONFIG_FAILED;
	}
	for (enum bmp_view view = 0; view < VIEW_COUNT; view++)
		if (strmatch(name, view_names[view]))
			monitored_set(vty->qobj_index_sub, family_in(argv, argc), view, !no);
	return CMD_SUCCESS;
}

void bmp_monitor_write(struct vty *vty, struct bmp_targets *targets)
{
	for (enum family_id family = 0; family < NAMED_FAMILY_COUNT; family++)
		for (enum bmp_view view = 0; view < VIEW_COUNT; view++)
			if (CHECK_FLAG(monitored_views(QOBJ_ID(targets), family), 1 << view))
				vty_out(vty, "  bmp monitor %s %s\n", family_keywords(family),
					view_names[view]);
}

static int install_if_bmp_is_loaded(struct event_loop *loop)
{
	if (vector_lookup(cmdvec, BMP_NODE))
		install_element(BMP_NODE, &ext_bmp_monitor_cmd);
	return 0;
}

void bmp_commands_start(void)
{
	hook_register_prio(frr_late_init, HOOK_DEFAULT_PRIORITY + 1, install_if_bmp_is_loaded);
}

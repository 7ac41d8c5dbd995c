// SPDX-License-Identifier: GPL-2.0-or-later
/* The command that gives a VRF its bitmask targets. */
#include <zebra.h>

#include "lib/command.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/bitmask_rt/leaking.h"
#include "vtysh_cmds/targets.h"

#include "vtysh_cmds/bitmask_vpn_clippy.c"

#define BITMASK_VPN_STR                                                                            \
	"Bitmask Route Targets\n"                                                                  \
	"Between this address family and the VPN table\n"                                          \
	"Import the routes that share a bit with one of these\n"                                   \
	"Attach these to exported routes\n"                                                        \
	"Import and export\n"

static const char *const directions[BGP_VPN_POLICY_DIR_MAX] = {
	[BGP_VPN_POLICY_DIR_FROMVPN] = "import",
	[BGP_VPN_POLICY_DIR_TOVPN] = "export",
};

static void remove_targets(struct bgp *bgp, afi_t afi, enum vpn_policy_direction dir,
			   const struct bitmask_list *named)
{
	const struct bitmask_list *old = bitmask_vrf_configured(bgp, afi, dir);
	struct bitmask_list rest = {};

	for (size_t i = 0; i < old->count; i++)
		if (!bitmask_list_has(named, &old->targets[i]))
			bitmask_list_add(&rest, &old->targets[i]);
	leaking_replace_targets(bgp, afi, dir, &rest);
	bitmask_list_clear(&rest);
}

static int change_targets(struct vty *vty, const char *direction, const struct bitmask_list *list,
			  bool remove)
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);
	afi_t afi = bgp_node_afi(vty);

	if (!remove && list->count &&
	    CHECK_FLAG(bgp->af_flags[afi][SAFI_UNICAST],
		       BGP_CONFIG_VRF_TO_VRF_IMPORT | BGP_CONFIG_VRF_TO_VRF_EXPORT)) {
		vty_out(vty,
			"%% Bitmask targets cannot be combined with \"import vrf\": remove that first\n");
		return CMD_WARNING_CONFIG_FAILED;
	}
	for (enum vpn_policy_direction dir = 0; dir < BGP_VPN_POLICY_DIR_MAX; dir++) {
		if (!strmatch(direction, directions[dir]) && !strmatch(direction, "both"))
			continue;
		if (remove)
			remove_targets(bgp, afi, dir, list);
		else
			leaking_replace_targets(bgp, afi, dir, list);
	}
	return CMD_SUCCESS;
}

DEFPY(ext_bitmask_vpn, ext_bitmask_vpn_cmd,
      "[no] bitmask-rt vpn <import|export|both>$direction TARGET...",
      NO_STR BITMASK_VPN_STR BITMASK_TARGET_STR)
{
	char error[BITMASK_LIST_ERROR_SIZE], *text;
	int status = CMD_WARNING_CONFIG_FAILED, first = 0;
	struct bitmask_list list;

	argv_find(argv, argc, "TARGET", &first);
	text = argv_concat(argv, argc, first);
	if (bitmask_list_parse(text, &list, error) &&
	    (no || strmatch(direction, "import") || bitmask_list_fits(&list, error)))
		status = change_targets(vty, direction, &list, no);
	else
		vty_out(vty, "%% %s\n", error);
	bitmask_list_clear(&list);
	XFREE(MTYPE_TMP, text);
	return status;
}

DEFPY(ext_no_bitmask_vpn, ext_no_bitmask_vpn_cmd,
      "no bitmask-rt vpn <import|export|both>$direction",
      NO_STR BITMASK_VPN_STR)
{
	return change_targets(vty, direction, &(struct bitmask_list){}, false);
}

static void write_list(struct vty *vty, const char *direction, const struct bitmask_list *list)
{
	char text[BITMASK_TEXT_SIZE];

	if (!list->count)
		return;
	vty_out(vty, "  bitmask-rt vpn %s", direction);
	for (size_t i = 0; i < list->count; i++)
		vty_out(vty, " %s", bitmask_text(&list->targets[i], text));
	vty_out(vty, "\n");
}

int bitmask_vpn_write(struct bgp *bgp, struct vty *vty, afi_t afi, safi_t safi)
{
	const struct bitmask_list *imports = bitmask_vrf_configured(bgp, afi,
								    BGP_VPN_POLICY_DIR_FROMVPN);
	const struct bitmask_list *exports = bitmask_vrf_configured(bgp, afi,
								    BGP_VPN_POLICY_DIR_TOVPN);

	if (safi != SAFI_UNICAST)
		return 0;
	if (bitmask_list_same(imports, exports)) {
		write_list(vty, "both", imports);
	} else {
		write_list(vty, "import", imports);
		write_list(vty, "export", exports);
	}
	return 0;
}

void bitmask_vpn_commands_install(void)
{
	install_element(BGP_IPV4_NODE, &ext_bitmask_vpn_cmd);
	install_element(BGP_IPV6_NODE, &ext_bitmask_vpn_cmd);
	install_element(BGP_IPV4_NODE, &ext_no_bitmask_vpn_cmd);
	install_element(BGP_IPV6_NODE, &ext_no_bitmask_vpn_cmd);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Answers bgpd's questions about VPN targets, and leaks again when the answers change. */
#include <zebra.h>

#include "lib/module_hooks.h"
#include "lib/routemap.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_mplsvpn.h"

#include "bgpd_ext/bitmask_rt/leaking.h"
#include "bgpd_ext/bitmask_rt/route_map.h"
#include "bgpd_ext/bitmask_rt/start.h"
#include "bgpd_ext/containers/attribute.h"
#include "bgpd_ext/settings/debug.h"
#include "bgpd_ext/wire/code_points.h"

void leaking_replace_targets(struct bgp *bgp, afi_t afi, enum vpn_policy_direction dir,
			     const struct bitmask_list *list)
{
	if (bitmask_list_same(bitmask_vrf_configured(bgp, afi, dir), list))
		return;
	if (debugging(DEBUG_BITMASK_RT))
		zlog_debug("%s: %s now has %zu bitmask %s targets", bgp->name_pretty, afi2str(afi),
			   list->count, dir == BGP_VPN_POLICY_DIR_FROMVPN ? "import" : "export");
	vpn_leak_prechange(dir, afi, bgp_get_default(), bgp);
	bitmask_vrf_store(bgp, afi, dir, list);
	vpn_leak_postchange(dir, afi, bgp_get_default(), bgp);
}

static bool targets_set(struct bgp *bgp, afi_t afi, enum vpn_policy_direction dir)
{
	const struct route_map *map = bgp->vpn_policy[afi].rmap[dir];

	return bitmask_vrf_in_force(bgp, afi, dir)->count ||
	       (dir == BGP_VPN_POLICY_DIR_TOVPN && map && route_map_sets_bitmask(map));
}

static bool targets_match(struct bgp *bgp, afi_t afi, enum vpn_policy_direction dir,
			  struct attr *attr)
{
	struct reader containers = attr_containers(attr);

	return !at_end(&containers) &&
	       bitmask_list_match(bitmask_vrf_in_force(bgp, afi, dir), containers);
}

static bool targets_carried(struct attr *attr)
{
	return has_bitmask_target(attr_containers(attr));
}

/* Both attrs are interned. bgpd's own test misses a route that gains or loses all its targets. */
static bool targets_differ(struct attr *before, struct attr *after)
{
	return bgp_attr_get_ecommunity(before) != bgp_attr_get_ecommunity(after) ||
	       !reader_same(attr_containers(before), attr_containers(after));
}

/*
 * An import removes the bitmask targets. Their container is transitive, so a CE would otherwise be
 * sent them. An export for "import vrf" does too, since only its automatic route targets count.
 */
static void edit_leaked_attr(struct bgp *bgp, afi_t afi, enum vpn_policy_direction dir,
			     struct attr *attr)
{
	if (dir == BGP_VPN_POLICY_DIR_FROMVPN ||
	    CHECK_FLAG(bgp->af_flags[afi][SAFI_UNICAST], BGP_CONFIG_VRF_TO_VRF_EXPORT))
		attr_remove_bitmasks(attr);
	if (dir == BGP_VPN_POLICY_DIR_TOVPN)
		attr_add_bitmasks(attr, bitmask_vrf_in_force(bgp, afi, dir));
}

/*
 * bgpd may keep a deleted default instance, hidden, so its imported routes are withdrawn here while
 * the targets still find them. A VRF's are left to go with its table: bgpd would never free a table
 * in which a withdrawal is queued.
 */
void bitmask_rt_instance_deleted(struct bgp *bgp)
{
	static const struct bitmask_list none;
	bool lingers = bgp->inst_type == BGP_INSTANCE_TYPE_DEFAULT && !bm->terminating;

	for (afi_t afi = AFI_IP; afi <= AFI_IP6; afi++) {
		for (enum vpn_policy_direction dir = 0; dir < BGP_VPN_POLICY_DIR_MAX; dir++) {
			if (!bitmask_vrf_configured(bgp, afi, dir)->count)
				continue;
			if (lingers && dir == BGP_VPN_POLICY_DIR_FROMVPN)
				vpn_leak_prechange(dir, afi, bgp, bgp);
			bitmask_vrf_store(bgp, afi, dir, &none);
		}
	}
	bitmask_vrf_free(bgp);
}

static void leak_again(enum vpn_policy_direction dir)
{
	struct listnode *node;
	struct bgp *bgp;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp)) {
		for (afi_t afi = AFI_IP; afi <= AFI_IP6; afi++) {
			if (!targets_set(bgp, afi, dir))
				continue;
			vpn_leak_prechange(dir, afi, bgp_get_default(), bgp);
			vpn_leak_postchange(dir, afi, bgp_get_default(), bgp);
		}
	}
}

static int encoding_changed(const struct code_points *before)
{
	struct route_map *map;

	if (bm->terminating || !bitmask_encoding_differs(before))
		return 0;
	leak_again(BGP_VPN_POLICY_DIR_TOVPN);
	leak_again(BGP_VPN_POLICY_DIR_FROMVPN);
	for (map = route_map_master.head; map; map = map->next)
		if (route_map_sets_bitmask(map))
			route_map_master.event_hook(map->name);
	return 0;
}

static const struct bgp_vpn_target_ops operations = {
	.configured = targets_set,
	.match = targets_match,
	.carried = targets_carried,
	.differ = targets_differ,
	.leak = edit_leaked_attr,
};

void leaking_start(void)
{
	module_ops_claim(bgp_vpn_target_ops, &operations);
	hook_register(code_points_changed, encoding_changed);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* The bitmask targets that each instance imports and exports. */
#include <zebra.h>

#include "bgpd_ext/bitmask_rt/vrf.h"
#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, BITMASK_VRF, "Bitmask targets of a VRF");

struct vrf_bitmasks {
	struct bitmask_list lists[AFI_MAX][BGP_VPN_POLICY_DIR_MAX];
};

static const struct bitmask_list no_targets;

const struct bitmask_list *bitmask_vrf_configured(const struct bgp *bgp, afi_t afi,
						  enum vpn_policy_direction dir)
{
	const struct vrf_bitmasks *bitmasks = EXT_INSTANCE_PART(bgp, vrf_bitmasks);

	return bitmasks ? &bitmasks->lists[afi][dir] : &no_targets;
}

const struct bitmask_list *bitmask_vrf_in_force(const struct bgp *bgp, afi_t afi,
						enum vpn_policy_direction dir)
{
	int flag = dir == BGP_VPN_POLICY_DIR_FROMVPN ? BGP_CONFIG_MPLSVPN_TO_VRF_IMPORT
						     : BGP_CONFIG_VRF_TO_MPLSVPN_EXPORT;

	if (!CHECK_FLAG(bgp->af_flags[afi][SAFI_UNICAST], flag))
		return &no_targets;
	return bitmask_vrf_configured(bgp, afi, dir);
}

void bitmask_imports_visit(const struct bgp *bgp, bitmask_visitor *visit, void *arg)
{
	for (afi_t afi = AFI_IP; afi <= AFI_IP6; afi++) {
		const struct bitmask_list *list = bitmask_vrf_in_force(bgp, afi,
								       BGP_VPN_POLICY_DIR_FROMVPN);

		for (size_t i = 0; i < list->count; i++)
			visit(&list->targets[i], arg);
	}
}

void bitmask_vrf_store(struct bgp *bgp, afi_t afi, enum vpn_policy_direction dir,
		       const struct bitmask_list *list)
{
	struct ext_instance *instance = ext_instance_of(bgp);
	struct bitmask_list *stored;

	if (!instance->vrf_bitmasks)
		instance->vrf_bitmasks = XCALLOC(MTYPE_BITMASK_VRF, sizeof(struct vrf_bitmasks));
	stored = &instance->vrf_bitmasks->lists[afi][dir];
	assert(stored != list);
	bitmask_list_clear(stored);
	for (size_t i = 0; i < list->count; i++)
		bitmask_list_add(stored, &list->targets[i]);
}

void bitmask_vrf_free(struct bgp *bgp)
{
	if (ext_instance_find(bgp))
		XFREE(MTYPE_BITMASK_VRF, ext_instance_find(bgp)->vrf_bitmasks);
}

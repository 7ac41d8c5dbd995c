// SPDX-License-Identifier: GPL-2.0-or-later
/* A side table of each instance's bitmask targets. */
#include <zebra.h>

#include "lib/jhash.h"
#include "lib/typesafe.h"

#include "bgpd_ext/bitmask_rt/vrf.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, BITMASK_VRF, "Bitmask targets of a VRF");
DEFINE_HOOK(bitmask_imports_changed, (struct bgp * bgp), (bgp));

PREDECL_HASH(vrf_lists);

/* Exists while its list is not empty. */
struct vrf_list {
	struct vrf_lists_item item;
	const struct bgp *bgp;
	afi_t afi;
	enum vpn_policy_direction dir;
	struct bitmask_list list;
};

static int vrf_list_cmp(const struct vrf_list *a, const struct vrf_list *b)
{
	return a->bgp != b->bgp || a->afi != b->afi || a->dir != b->dir;
}

static uint32_t vrf_list_hash(const struct vrf_list *entry)
{
	return jhash_3words((uint32_t)(uintptr_t)entry->bgp, entry->afi, entry->dir, 0);
}

DECLARE_HASH(vrf_lists, struct vrf_list, item, vrf_list_cmp, vrf_list_hash);

static struct vrf_lists_head lists = INIT_HASH(lists);
static const struct bitmask_list no_targets;

const struct bitmask_list *bitmask_vrf_configured(const struct bgp *bgp, afi_t afi,
						  enum vpn_policy_direction dir)
{
	const struct vrf_list key = { .bgp = bgp, .afi = afi, .dir = dir };
	const struct vrf_list *entry = vrf_lists_const_find(&lists, &key);

	return entry ? &entry->list : &no_targets;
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
	const struct vrf_list key = { .bgp = bgp, .afi = afi, .dir = dir };
	struct vrf_list *entry = vrf_lists_find(&lists, &key);

	if (entry) {
		vrf_lists_del(&lists, entry);
		bitmask_list_clear(&entry->list);
		XFREE(MTYPE_BITMASK_VRF, entry);
	}
	if (list->count) {
		entry = XMALLOC(MTYPE_BITMASK_VRF, sizeof(*entry));
		*entry = key;
		for (size_t i = 0; i < list->count; i++)
			bitmask_list_add(&entry->list, &list->targets[i]);
		vrf_lists_add(&lists, entry);
	}
	if (dir == BGP_VPN_POLICY_DIR_FROMVPN)
		hook_call(bitmask_imports_changed, bgp);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the VRF that a policy names. */
#include <zebra.h>

#include "lib/vrf.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/rpd/action/guards.h"
#include "bgpd_ext/rpd/action/vrf.h"

struct bgp *acting_instance(struct bgp *home, const char *vrf, const char **reason)
{
	struct listnode *node;
	struct bgp *bgp;

	if (!vrf)
		return home;
	if (home->inst_type != BGP_INSTANCE_TYPE_DEFAULT) {
		*reason = "only a policy of the default instance may name a VRF";
		return NULL;
	}
	if (strmatch(vrf, VRF_DEFAULT_NAME))
		return home;
	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp)) {
		if (bgp->inst_type != BGP_INSTANCE_TYPE_VRF || !strmatch(bgp->name, vrf))
			continue;
		if (imported_instance(bgp))
			return bgp;
		*reason = VRF_DOES_NOT_IMPORT;
		return NULL;
	}
	*reason = "its VRF has no BGP instance here";
	return NULL;
}

struct bgp *imported_instance(const struct bgp *bgp)
{
	return guards_in_force(bgp)->import_default ? bgp_get_default() : NULL;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps each instance's configured memberships and EVPN fabric ASes. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/rtc/originate.h"
#include "bgpd_ext/rtc/static.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, STATIC_MEMBERSHIPS, "Static memberships");

const struct static_memberships *static_memberships_of(const struct bgp *bgp)
{
	static const struct static_memberships none;
	struct static_memberships *lists = EXT_INSTANCE_PART(bgp, static_memberships);

	if (lists && lists->read) {
		lists->read(bgp, lists);
		lists->read = NULL;
	}
	return lists ?: &none;
}

void static_memberships_changed(struct bgp *bgp, memberships_reader *read)
{
	struct ext_instance *instance = ext_instance_of(bgp);

	if (!instance->static_memberships)
		instance->static_memberships = XCALLOC(MTYPE_STATIC_MEMBERSHIPS,
						       sizeof(struct static_memberships));
	instance->static_memberships->read = read;
	originate_soon();
}

void static_memberships_free(struct bgp *bgp)
{
	struct static_memberships *lists = EXT_INSTANCE_PART(bgp, static_memberships);

	if (!lists)
		return;
	darr_free(lists->targets);
	darr_free(lists->bitmasks);
	darr_free(lists->evpn_ases);
	XFREE(MTYPE_STATIC_MEMBERSHIPS, ext_instance_of(bgp)->static_memberships);
	originate_soon();
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Takes the route of "default-originate", which is in no table, through the export pipeline. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"

#include "bgpd_ext/export/announce.h"
#include "bgpd_ext/export/default_route.h"
#include "bgpd_ext/export/pipeline.h"
#include "bgpd_ext/targets/session.h"

static struct originated_default *state_of(struct peer *peer,
					   const struct update_subgroup *subgroup)
{
	return &session_of(peer)->defaults[SUBGRP_AFI(subgroup)];
}

static void replace(struct attr **held, struct attr *attr)
{
	struct attr *interned = attr ? bgp_attr_intern(attr) : NULL;

	if (*held)
		bgp_attr_unintern(held);
	*held = interned;
}

const struct attr *default_route_of(const struct update_subgroup *subgroup)
{
	if (SUBGRP_SAFI(subgroup) != SAFI_UNICAST ||
	    !CHECK_FLAG(subgroup->sflags, SUBGRP_STATUS_DEFAULT_ORIGINATE) ||
	    !CHECK_FLAG(SUBGRP_AFFLAGS(subgroup), PEER_FLAG_DEFAULT_ORIGINATE))
		return NULL;
	return state_of(subgroup_member(subgroup), subgroup)->before;
}

/* Each member remembers the result, because it may be split off. */
static void originate(struct update_subgroup *subgroup, const struct attr *before, bool always)
{
	const struct attr *sent = state_of(subgroup_member(subgroup), subgroup)->sent;
	struct attr attr = *before;
	bool permitted = export_finish_default(subgroup, &attr, NULL);
	struct peer_af *member;

	if (permitted && (always || !sent || !attr_same(sent, &attr)))
		subgroup_default_update_packet(subgroup, &attr, SUBGRP_INST(subgroup)->peer_self);
	else if (!permitted && (sent || (always && subgroup->scount)))
		subgroup_default_withdraw_packet(subgroup);

	SUBGRP_FOREACH_PEER (subgroup, member)
		replace(&state_of(member->peer, subgroup)->sent, permitted ? &attr : NULL);
	bgp_attr_flush(&attr);
}

void default_route_refresh(struct update_subgroup *subgroup)
{
	const struct attr *before = default_route_of(subgroup);

	if (before)
		originate(subgroup, before, false);
}

static int announce_default(struct update_subgroup *subgroup, struct attr *attr)
{
	struct attr before = *attr;
	struct peer_af *member;

	if (SUBGRP_SAFI(subgroup) != SAFI_UNICAST)
		return 0;
	SUBGRP_FOREACH_PEER (subgroup, member)
		replace(&state_of(member->peer, subgroup)->before, &before);
	originate(subgroup, &before, true);
	return 1;
}

static int is_withheld(struct update_subgroup *subgroup)
{
	return default_route_of(subgroup) && !state_of(subgroup_member(subgroup), subgroup)->sent;
}

void default_route_start(void)
{
	hook_register(bgp_announce_default, announce_default);
	hook_register(bgp_default_withheld, is_withheld);
}

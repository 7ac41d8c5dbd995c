// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Takes the route of "default-originate", which is in no table, through the export pipeline.
 *
 * bgpd queues this route as a finished packet, which no later policy could take back. So the route
 * is only noted as due, and passes the pipeline when a peer can really be sent it: after
 * update-delay, for example, when the policies have arrived.
 */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"

#include "bgpd_ext/export/pipeline.h"
#include "bgpd_ext/export/subgroup.h"
#include "bgpd_ext/host/attr.h"
#include "bgpd_ext/host/release.h"

static void replace(struct attr **stored, struct attr *attr)
{
	struct attr *interned = attr ? bgp_attr_intern(attr) : NULL;

	if (*stored)
		bgp_attr_unintern(stored);
	*stored = interned;
}

void default_route_inherit(struct ext_subgroup *child, const struct ext_subgroup *parent)
{
	replace(&child->default_route.made, parent->default_route.made);
	replace(&child->default_route.sent, parent->default_route.sent);
	child->default_route.due = parent->default_route.due;
	if (child->default_route.due)
		subgroup_trigger_write(child->subgroup);
}

void default_route_forget(struct ext_subgroup *state)
{
	replace(&state->default_route.made, NULL);
	replace(&state->default_route.sent, NULL);
	state->default_route.due = DEFAULT_NOT_DUE;
}

const struct attr *default_route_of(const struct update_subgroup *subgroup)
{
	if (!ext_subgroup_find(subgroup) ||
	    !CHECK_FLAG(subgroup->sflags, SUBGRP_STATUS_DEFAULT_ORIGINATE) ||
	    !CHECK_FLAG(SUBGRP_AFFLAGS(subgroup), PEER_FLAG_DEFAULT_ORIGINATE))
		return NULL;
	return ext_subgroup_find(subgroup)->default_route.made;
}

const struct attr *default_route_sent(const struct update_subgroup *subgroup)
{
	return default_route_of(subgroup) ? ext_subgroup_find(subgroup)->default_route.sent : NULL;
}

static void originate(struct ext_subgroup *state, bool always)
{
	struct update_subgroup *subgroup = state->subgroup;
	const struct attr *sent = state->default_route.sent;
	struct attr attr;
	bool permitted;

	attr_copy(&attr, state->default_route.made);
	permitted = export_finish_default(subgroup, &attr, NULL);
	if (permitted && (always || !sent || !attr_same(sent, &attr)))
		subgroup_default_update_packet(subgroup, &attr, state->bgp->peer_self);
	else if (!permitted && CHECK_FLAG(subgroup->sflags, SUBGRP_STATUS_PEER_DEFAULT_ORIGINATED))
		subgroup_default_withdraw_packet(subgroup);

	replace(&state->default_route.sent, permitted ? &attr : NULL);
	bgp_attr_flush(&attr);
}

void default_route_pack(struct update_subgroup *subgroup)
{
	struct ext_subgroup *state = ext_subgroup_find(subgroup);

	if (!state || !state->default_route.due)
		return;
	if (default_route_of(subgroup))
		originate(state, state->default_route.due == DEFAULT_DUE);
	state->default_route.due = DEFAULT_NOT_DUE;
	ext_subgroup_work_done(state);
}

static void schedule(struct ext_subgroup *state, enum default_due due)
{
	state->default_route.due = MAX(state->default_route.due, due);
	subgroup_trigger_write(state->subgroup);
}

void default_route_refresh(struct update_subgroup *subgroup)
{
	if (default_route_of(subgroup))
		schedule(ext_subgroup_find(subgroup), DEFAULT_DUE_IF_CHANGED);
}

bool default_route_announce(struct update_subgroup *subgroup, struct attr *attr)
{
	struct ext_subgroup *state = ext_subgroup_of(subgroup);
	struct attr made;

	if (!attr) {
		default_route_forget(state);
		return false;
	}
	attr_copy(&made, attr);
	replace(&state->default_route.made, &made);
	schedule(state, DEFAULT_DUE);
	return true;
}

bool default_route_is_withheld(struct update_subgroup *subgroup)
{
	return default_route_of(subgroup) && !default_route_sent(subgroup);
}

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

#include "bgpd_ext/export/default_route.h"
#include "bgpd_ext/export/ledger.h"
#include "bgpd_ext/export/pipeline.h"
#include "bgpd_ext/host/attr.h"
#include "bgpd_ext/host/release.h"

static void replace(struct attr **held, struct attr *attr)
{
	struct attr *interned = attr ? bgp_attr_intern(attr) : NULL;

	if (*held)
		bgp_attr_unintern(held);
	*held = interned;
}

void default_route_inherit(struct ledger *heir, const struct ledger *origin)
{
	replace(&heir->default_made, origin->default_made);
	replace(&heir->default_sent, origin->default_sent);
	heir->default_due = origin->default_due;
	if (heir->default_due)
		subgroup_trigger_write(heir->subgroup);
}

void default_route_forget(struct ledger *ledger)
{
	replace(&ledger->default_made, NULL);
	replace(&ledger->default_sent, NULL);
	ledger->default_due = DEFAULT_NOT_DUE;
}

const struct attr *default_route_of(const struct update_subgroup *subgroup)
{
	if (!ledger_find(subgroup) ||
	    !CHECK_FLAG(subgroup->sflags, SUBGRP_STATUS_DEFAULT_ORIGINATE) ||
	    !CHECK_FLAG(SUBGRP_AFFLAGS(subgroup), PEER_FLAG_DEFAULT_ORIGINATE))
		return NULL;
	return ledger_find(subgroup)->default_made;
}

const struct attr *default_route_sent(const struct update_subgroup *subgroup)
{
	return default_route_of(subgroup) ? ledger_find(subgroup)->default_sent : NULL;
}

static void originate(struct ledger *ledger, bool always)
{
	struct update_subgroup *subgroup = ledger->subgroup;
	const struct attr *sent = ledger->default_sent;
	struct attr attr;
	bool permitted;

	attr_copy(&attr, ledger->default_made);
	permitted = export_finish_default(subgroup, &attr, NULL);
	if (permitted && (always || !sent || !attr_same(sent, &attr)))
		subgroup_default_update_packet(subgroup, &attr, ledger->bgp->peer_self);
	else if (!permitted && CHECK_FLAG(subgroup->sflags, SUBGRP_STATUS_PEER_DEFAULT_ORIGINATED))
		subgroup_default_withdraw_packet(subgroup);

	replace(&ledger->default_sent, permitted ? &attr : NULL);
	bgp_attr_flush(&attr);
}

void default_route_pack(struct update_subgroup *subgroup)
{
	struct ledger *ledger = ledger_find(subgroup);

	if (!ledger || !ledger->default_due)
		return;
	if (default_route_of(subgroup))
		originate(ledger, ledger->default_due == DEFAULT_DUE);
	ledger->default_due = DEFAULT_NOT_DUE;
	ledger_settle(ledger);
}

static void schedule(struct ledger *ledger, enum default_due due)
{
	ledger->default_due = MAX(ledger->default_due, due);
	subgroup_trigger_write(ledger->subgroup);
}

void default_route_refresh(struct update_subgroup *subgroup)
{
	if (default_route_of(subgroup))
		schedule(ledger_find(subgroup), DEFAULT_DUE_IF_CHANGED);
}

bool default_route_announce(struct update_subgroup *subgroup, struct attr *attr)
{
	struct ledger *ledger = ledger_of(subgroup);
	struct attr made;

	if (!attr) {
		default_route_forget(ledger);
		return false;
	}
	attr_copy(&made, attr);
	replace(&ledger->default_made, &made);
	schedule(ledger, DEFAULT_DUE);
	return true;
}

bool default_route_is_withheld(struct update_subgroup *subgroup)
{
	return default_route_of(subgroup) && !default_route_sent(subgroup);
}

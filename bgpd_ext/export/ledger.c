// SPDX-License-Identifier: GPL-2.0-or-later
/* The one record of what a subgroup is still owed. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/default_route.h"
#include "bgpd_ext/export/handover.h"
#include "bgpd_ext/export/ledger.h"
#include "bgpd_ext/export/passes.h"
#include "bgpd_ext/export/walk.h"
#include "bgpd_ext/settings/standby.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, LEDGER, "Subgroup ledger");
DECLARE_DLIST(waiting_ledgers, struct ledger, waiting);

#define STAY_APART_SECONDS 60

static struct waiting_ledgers_head waiting = INIT_DLIST(waiting);

struct ledger *ledger_of(struct update_subgroup *subgroup)
{
	struct ledger *ledger = ledger_find(subgroup);

	if (!ledger) {
		ledger = subgroup->module_data = XCALLOC(MTYPE_LEDGER, sizeof(*ledger));
		ledger->subgroup = subgroup;
		ledger->bgp = SUBGRP_INST(subgroup);
	}
	return ledger;
}

void ledger_free(struct ledger *ledger)
{
	ledger->subgroup->module_data = NULL;
	XFREE(MTYPE_LEDGER, ledger);
}

void ledger_settle(struct ledger *ledger)
{
	if (!ledger->subgroup->update_group)
		return;
	subgroup_trigger_write(ledger->subgroup);
	update_subgroup_trigger_merge_check(ledger->subgroup, 0);
}

static void allow_merging(struct event *event)
{
	ledger_settle(EVENT_ARG(event));
}

void ledger_stay_apart(struct ledger *ledger)
{
	if (ledger->subgroup->pscount >= SMALL_ADJ_RIB_OUT)
		event_add_timer(bm->master, allow_merging, ledger, STAY_APART_SECONDS,
				&ledger->stay_apart);
}

bool ledger_has_pending_work(struct update_subgroup *subgroup)
{
	struct ledger *ledger = ledger_of(subgroup);

	if (ledger->default_due)
		return true;
	if (!standby_is_over())
		return false;
	if (subgroup->t_coalesce || ledger->origin || passes_pending(ledger))
		return true;
	if (SUBGRP_SAFI(subgroup) != SAFI_UNICAST || !walks_pending())
		return false;
	if (!waiting_ledgers_anywhere(ledger))
		waiting_ledgers_add_tail(&waiting, ledger);
	return true;
}

static int release_waiting(void)
{
	struct ledger *ledger;

	frr_each_safe (waiting_ledgers, &waiting, ledger) {
		waiting_ledgers_del(&waiting, ledger);
		ledger_settle(ledger);
	}
	return 0;
}

/* Attributes and labels are interned, so their addresses stand for them. */
void ledger_count(const struct bgp_adj_out *adj, int sign)
{
	const uint64_t parts[] = { adj->addpath_tx_id, (uintptr_t)bgp_adj_out_attr(adj),
				   (uintptr_t)adj->labels, 0 };
	struct ledger *ledger = sign > 0 ? ledger_of(adj->subgroup) : ledger_find(adj->subgroup);
	uint64_t mix = (uintptr_t)adj->dest;

	/* A deleted subgroup's last entries outlive its ledger. */
	if (!ledger)
		return;
	for (size_t i = 0; i < array_size(parts); i++) {
		mix *= UINT64_C(0x9e3779b97f4a7c15);
		mix = (mix ^ (mix >> 29)) + parts[i];
	}
	ledger->digest += sign * mix;
}

/* Versions say nothing here: a subgroup is spared the changes that do not concern it. */
void ledger_compare(struct update_subgroup *a, struct update_subgroup *b, bool *alike)
{
	const struct ledger *one = ledger_of(a), *other = ledger_of(b);
	uint64_t group = a->update_group->id;

	*alike = one->digest == other->digest && a->limited == b->limited &&
		 one->default_made == other->default_made &&
		 one->default_sent == other->default_sent &&
		 (one->scanned_in == group) == (other->scanned_in == group) && !one->stay_apart &&
		 !other->stay_apart;
}

bool ledger_fork(struct update_subgroup *from, struct update_subgroup *to)
{
	struct ledger *origin = ledger_of(from), *heir = ledger_of(to);

	heir->digest = origin->digest;
	heir->scanned_in = origin->scanned_in;
	default_route_inherit(heir, origin);
	passes_inherit(heir, origin);
	return handover_begin(origin, heir);
}

bool ledger_retire(struct update_subgroup *subgroup)
{
	struct ledger *ledger = ledger_find(subgroup);

	if (!ledger)
		return false;
	if (waiting_ledgers_anywhere(ledger))
		waiting_ledgers_del(&waiting, ledger);
	event_cancel(&ledger->stay_apart);
	default_route_forget(ledger);
	passes_cancel(ledger);
	handover_retire(ledger);
	return true;
}

void ledger_start(void)
{
	hook_register(walks_done, release_waiting);
}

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

static struct ledger *ledger_new(struct update_subgroup *subgroup, struct bgp *bgp)
{
	struct ledger *ledger = XCALLOC(MTYPE_LEDGER, sizeof(*ledger));

	ledger->subgroup = subgroup;
	ledger->bgp = bgp;
	subgroup->module_data = ledger;
	return ledger;
}

struct ledger *ledger_of(struct update_subgroup *subgroup)
{
	return ledger_find(subgroup) ?: ledger_new(subgroup, SUBGRP_INST(subgroup));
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

static int is_owed(struct update_subgroup *subgroup)
{
	struct ledger *ledger = ledger_of(subgroup);

	if (subgroup->t_coalesce || ledger->origin || passes_pending(ledger))
		return 1;
	if (SUBGRP_SAFI(subgroup) != SAFI_UNICAST || !walks_pending())
		return 0;
	if (!waiting_ledgers_anywhere(ledger))
		waiting_ledgers_add_tail(&waiting, ledger);
	return 1;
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

/* Versions say nothing here: a subgroup is spared the changes that do not concern it. */
static int are_alike(struct update_subgroup *a, struct update_subgroup *b)
{
	const struct ledger *one = ledger_of(a), *other = ledger_of(b);
	uint64_t group = a->update_group->id;

	return a->adj_digest == b->adj_digest &&
	       !CHECK_FLAG(a->sflags ^ b->sflags, SUBGRP_STATUS_LIMITED) &&
	       one->default_made == other->default_made &&
	       one->default_sent == other->default_sent &&
	       (one->scanned_in == group) == (other->scanned_in == group) && !one->stay_apart &&
	       !other->stay_apart;
}

static int forked(struct update_subgroup *from, struct update_subgroup *to)
{
	struct ledger *origin = ledger_of(from), *heir = ledger_of(to);

	heir->scanned_in = origin->scanned_in;
	default_route_inherit(heir, origin);
	passes_inherit(heir, origin);
	return handover_begin(origin, heir);
}

static int deleted(struct update_subgroup *subgroup)
{
	struct ledger *ledger = ledger_find(subgroup);

	if (!ledger && TAILQ_EMPTY(&subgroup->adjq))
		return 0;
	if (!ledger)
		ledger = ledger_new(subgroup,
				    bgp_dest_table(TAILQ_FIRST(&subgroup->adjq)->dest)->bgp);
	else if (waiting_ledgers_anywhere(ledger))
		waiting_ledgers_del(&waiting, ledger);
	event_cancel(&ledger->stay_apart);
	default_route_forget(ledger);
	passes_cancel(ledger);
	handover_retire(ledger);
	return 1;
}

static int follow_subgroups(void)
{
	hook_register(bgp_subgroup_owed, is_owed);
	hook_register(bgp_subgroups_alike, are_alike);
	return 0;
}

void ledger_start(void)
{
	hook_register(bgp_subgroup_forked, forked);
	hook_register(bgp_subgroup_deleted, deleted);
	hook_register(walks_done, release_waiting);
	hook_register(standby_ended, follow_subgroups);
}

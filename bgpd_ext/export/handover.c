// SPDX-License-Identifier: GPL-2.0-or-later
/* Copies and frees an Adj-RIB-Out without holding the event loop. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/handover.h"
#include "bgpd_ext/export/ledger.h"
#include "bgpd_ext/settings/standby.h"

DECLARE_DLIST(handover_queue, struct ledger, handing_over);

/* The change that caused a split goes out first. */
#define START_DELAY_MILLISECONDS 10
#define ENTRIES_PER_CLOCK_READ 64

/* Those with heirs, each behind its own origin; and the deleted ones that have none. */
static struct handover_queue_head origins = INIT_DLIST(origins);
static struct handover_queue_head retired = INIT_DLIST(retired);
static struct event *slice;

static void run_slice(struct event *event);

static void schedule(void)
{
	event_add_timer_msec(bm->master, run_slice, NULL, START_DELAY_MILLISECONDS, &slice);
}

/* Every list of entries stays sorted by epoch, so what is owed lies at its head. */
static void hand_over(struct ledger *ledger, struct bgp_dest *dest)
{
	struct update_subgroup *subgroup = ledger->subgroup;
	struct bgp_adj_out key = { .subgroup = subgroup }, *adj;
	struct ledger **heir;

	if (ledger->origin)
		hand_over(ledger->origin, dest);
	if (!darr_len(ledger->heirs))
		return;

	for (adj = RB_NFIND(bgp_adj_out_rb, &dest->adj_out, &key); adj && adj->subgroup == subgroup;
	     adj = bgp_adj_out_next(adj)) {
		if (adj->epoch == subgroup->epoch)
			continue;
		darr_foreach_p (ledger->heirs, heir) {
			struct bgp_adj_out *copy;

			if (adj->epoch >= (*heir)->since)
				continue;
			copy = bgp_adj_out_copy((*heir)->subgroup, adj);
			copy->epoch = 0;
			TAILQ_REMOVE(&copy->subgroup->adjq, copy, subgrp_adj_train);
			TAILQ_INSERT_HEAD(&copy->subgroup->adjq, copy, subgrp_adj_train);
		}
		adj->epoch = subgroup->epoch;
		TAILQ_REMOVE(&subgroup->adjq, adj, subgrp_adj_train);
		TAILQ_INSERT_TAIL(&subgroup->adjq, adj, subgrp_adj_train);
	}
}

void handover_before_access(struct update_subgroup *subgroup, struct bgp_dest *dest)
{
	struct ledger *ledger;

	if (subgroup && ledger_find(subgroup))
		hand_over(ledger_find(subgroup), dest);
	else if (!subgroup)
		frr_each (handover_queue, &origins, ledger)
			hand_over(ledger, dest);
}

bool handover_begin(struct ledger *origin, struct ledger *heir)
{
	if (!origin->origin &&
	    (!standby_is_over() || origin->subgroup->adj_count < SMALL_ADJ_RIB_OUT))
		return false;

	heir->origin = origin;
	heir->since = ++origin->subgroup->epoch;
	if (!darr_len(origin->heirs))
		handover_queue_add_tail(&origins, origin);
	darr_push(origin->heirs, heir);
	schedule();
	return true;
}

static void leave_origin(struct ledger *heir);

static void lost_last_heir(struct ledger *ledger)
{
	darr_free(ledger->heirs);
	handover_queue_del(&origins, ledger);
	if (ledger->subgroup->update_group)
		return;
	leave_origin(ledger);
	handover_queue_add_tail(&retired, ledger);
}

static void leave_origin(struct ledger *heir)
{
	struct ledger *origin = heir->origin;
	uint place = 0;

	if (!origin)
		return;
	while (origin->heirs[place] != heir)
		place++;
	darr_remove(origin->heirs, place);
	heir->origin = NULL;
	if (!darr_len(origin->heirs))
		lost_last_heir(origin);
}

/* One step for an origin that is owed nothing itself. */
static void serve_oldest_heir(struct ledger *origin)
{
	struct bgp_adj_out *adj = TAILQ_FIRST(&origin->subgroup->adjq);
	struct ledger *heir = origin->heirs[0];

	if (adj && adj->epoch < heir->since) {
		hand_over(origin, adj->dest);
		return;
	}
	leave_origin(heir);
	ledger_settle(heir);
}

static void free_retired(struct ledger *ledger)
{
	struct update_subgroup *subgroup = ledger->subgroup;

	handover_queue_del(&retired, ledger);
	ledger_free(ledger);
	update_subgroup_free(subgroup);
}

static void free_one_entry(struct ledger *ledger)
{
	struct bgp_adj_out *adj = TAILQ_FIRST(&ledger->subgroup->adjq);

	if (adj)
		bgp_adj_out_remove_subgroup(adj->dest, adj, ledger->subgroup);
	else
		free_retired(ledger);
}

static void run_slice(struct event *event)
{
	struct timeval start;

	monotime(&start);
	do {
		for (int i = 0; i < ENTRIES_PER_CLOCK_READ; i++) {
			if (handover_queue_count(&origins))
				serve_oldest_heir(handover_queue_first(&origins));
			else if (handover_queue_count(&retired))
				free_one_entry(handover_queue_first(&retired));
			else
				return;
		}
	} while (!slice_is_over(&start));
	event_add_event(bm->master, run_slice, NULL, 0, &slice);
}

static struct ledger *first_of(struct handover_queue_head *queue, const struct bgp *bgp)
{
	struct ledger *ledger;

	frr_each (handover_queue, queue, ledger)
		if (!bgp || ledger->bgp == bgp)
			return ledger;
	return NULL;
}

void handovers_finish(const struct bgp *bgp)
{
	struct ledger *ledger;

	while ((ledger = first_of(&origins, bgp)))
		serve_oldest_heir(ledger);
	while ((ledger = first_of(&retired, bgp)))
		free_retired(ledger);
	if (!bgp)
		event_cancel(&slice);
}

void handover_retire(struct ledger *ledger)
{
	struct bgp *bgp = ledger->bgp;

	if (!darr_len(ledger->heirs)) {
		leave_origin(ledger);
		handover_queue_add_tail(&retired, ledger);
		if (!standby_is_over() || ledger->subgroup->adj_count < SMALL_ADJ_RIB_OUT)
			free_retired(ledger);
	}
	if (instance_is_going(bgp))
		handovers_finish(bgp);
	else if (handover_queue_count(&retired))
		schedule();
}

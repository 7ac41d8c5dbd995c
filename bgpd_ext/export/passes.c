// SPDX-License-Identifier: GPL-2.0-or-later
/* Takes one subgroup through its table, or through the routes of a membership, in slices. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/interests.h"
#include "bgpd_ext/export/passes.h"
#include "bgpd_ext/host/fingerprint.h"
#include "bgpd_ext/settings/standby.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, ERRAND, "Membership to serve");
DECLARE_DLIST(working_ledgers, struct ledger, working);

/* Past this many, one pass over the table stands for them all. */
#define ERRAND_LIMIT 4096

struct errand {
	uint64_t fingerprint;
	enum family_id family;
	size_t length;
	uint8_t nlri[];
};

static struct working_ledgers_head working = INIT_DLIST(working);
static struct event *slice;

static void run_slice(struct event *event);

bool passes_pending(const struct ledger *ledger)
{
	return ledger->running.kind || ledger->next.kind || ledger->recount ||
	       darr_len(ledger->errands);
}

static void schedule(struct ledger *ledger)
{
	if (!working_ledgers_anywhere(ledger))
		working_ledgers_add_tail(&working, ledger);
	event_add_event(bm->master, run_slice, NULL, 0, &slice);
}

static void owe_pass(struct update_subgroup *subgroup, struct pass pass)
{
	struct ledger *ledger = ledger_of(subgroup);

	if (instance_is_going(ledger->bgp))
		return;
	ledger->next.kind = MAX(ledger->next.kind, pass.kind);
	ledger->next.repeat = MAX(ledger->next.repeat, pass.repeat);
	ledger->next.first |= pass.first;
	schedule(ledger);
}

void owe_table(struct update_subgroup *subgroup)
{
	owe_pass(subgroup, (struct pass){ .kind = PASS_TABLE, .repeat = REPEAT_NOTHING });
}

void owe_recount_if_limited(struct update_subgroup *subgroup)
{
	uint32_t limit =
		SUBGRP_PEER(subgroup)->pmax_out[SUBGRP_AFI(subgroup)][SUBGRP_SAFI(subgroup)];

	if (!limit || !CHECK_FLAG(SUBGRP_AFFLAGS(subgroup), PEER_FLAG_MAX_PREFIX_OUT) ||
	    (subgroup->pscount <= limit && !subgroup->limited))
		return;
	ledger_of(subgroup)->recount = true;
	schedule(ledger_of(subgroup));
}

static void add_errand(struct ledger *ledger, uint64_t print, enum family_id family,
		       struct reader nlri)
{
	struct errand *errand = XMALLOC(MTYPE_ERRAND, sizeof(*errand) + nlri.left);

	errand->fingerprint = print;
	errand->family = family;
	errand->length = nlri.left;
	memcpy(errand->nlri, nlri.at, nlri.left);
	darr_push(ledger->errands, errand);
}

static void drop_errands(struct ledger *ledger)
{
	struct errand **errand;

	darr_foreach_p (ledger->errands, errand)
		XFREE(MTYPE_ERRAND, *errand);
	darr_free(ledger->errands);
	cursor_close(&ledger->errand_cursor);
	ledger->errand_open = false;
}

void owe_membership(struct update_subgroup *subgroup, enum family_id family, struct reader nlri)
{
	struct ledger *ledger = ledger_of(subgroup);
	uint64_t print = fingerprint(family, nlri.at, nlri.left);

	if (instance_is_going(ledger->bgp) || ledger->next.kind == PASS_TABLE)
		return;
	if (darr_len(ledger->errands) == ERRAND_LIMIT ||
	    (subgroup_traits(subgroup) & TRAIT_REWRITES)) {
		drop_errands(ledger);
		owe_table(subgroup);
		return;
	}
	for (uint i = ledger->errand_open; i < darr_len(ledger->errands); i++) {
		const struct errand *errand = ledger->errands[i];

		if (errand->fingerprint == print && errand->family == family &&
		    reader_same(reader_of(errand->nlri, errand->length), nlri))
			return;
	}
	add_errand(ledger, print, family, nlri);
	schedule(ledger);
}

/* The heir holds what the origin holds, so it goes on from the same place. */
void passes_inherit(struct ledger *heir, const struct ledger *origin)
{
	struct errand **errand;

	if (!passes_pending(origin))
		return;
	heir->running = origin->running;
	heir->next = origin->next;
	heir->recount = origin->recount;
	heir->subgroup->reparsed = origin->subgroup->reparsed;
	heir->pass_open = origin->pass_open;
	heir->errand_open = origin->errand_open;
	cursor_copy(&heir->pass_cursor, &origin->pass_cursor);
	cursor_copy(&heir->errand_cursor, &origin->errand_cursor);
	darr_foreach_p (origin->errands, errand)
		add_errand(heir, (*errand)->fingerprint, (*errand)->family,
			   reader_of((*errand)->nlri, (*errand)->length));
	schedule(heir);
}

void passes_cancel(struct ledger *ledger)
{
	drop_errands(ledger);
	cursor_close(&ledger->pass_cursor);
	ledger->running = ledger->next = (struct pass){};
	ledger->pass_open = ledger->recount = false;
	if (working_ledgers_anywhere(ledger))
		working_ledgers_del(&working, ledger);
}

void passes_cancel_all(const struct bgp *bgp)
{
	struct ledger *ledger;

	frr_each_safe (working_ledgers, &working, ledger)
		if (!bgp || ledger->bgp == bgp)
			passes_cancel(ledger);
	if (!bgp)
		event_cancel(&slice);
}

static struct bgp_table *table_of(const struct update_subgroup *subgroup)
{
	return SUBGRP_INST(subgroup)->rib[SUBGRP_AFI(subgroup)][table_safi(SUBGRP_SAFI(subgroup))];
}

/* Returns whether the cursor came to its end within the slice. */
static bool follow(struct ledger *ledger, struct cursor *cursor, enum repeat repeat,
		   const struct timeval *start)
{
	struct bgp_dest *dest;

	while ((dest = cursor_next(cursor))) {
		announce_in_walk(ledger->subgroup, dest, repeat);
		bgp_dest_unlock_node(dest);
		if (slice_is_over(start))
			return false;
	}
	cursor_close(cursor);
	return true;
}

static void advance_errand(struct ledger *ledger, const struct timeval *start)
{
	struct errand *errand = ledger->errands[0];

	if (!ledger->errand_open &&
	    !cursor_over_membership(&ledger->errand_cursor, ledger->subgroup, errand->family,
				    reader_of(errand->nlri, errand->length)))
		cursor_over_table(&ledger->errand_cursor, table_of(ledger->subgroup));
	ledger->errand_open = true;
	if (!follow(ledger, &ledger->errand_cursor, REPEAT_NOTHING, start))
		return;

	ledger->errand_open = false;
	darr_remove(ledger->errands, 0);
	XFREE(MTYPE_ERRAND, errand);
	owe_recount_if_limited(ledger->subgroup);
}

static void open_pass(struct ledger *ledger)
{
	struct update_subgroup *subgroup = ledger->subgroup;

	if (!ledger->running.kind && ledger->next.kind) {
		ledger->running = ledger->next;
		ledger->next = (struct pass){};
	} else if (!ledger->running.kind) {
		ledger->running = (struct pass){ .kind = PASS_MAKE_ROOM,
						 .repeat = REPEAT_COUNTING };
		ledger->recount = false;
		subgroup->reparsed = 0;
		subgroup->limited = false;
	}
	if (ledger->running.kind != PASS_INDEX ||
	    !cursor_over_interests(&ledger->pass_cursor, subgroup))
		cursor_over_table(&ledger->pass_cursor, table_of(subgroup));
	ledger->pass_open = true;
}

/* Withdrawing before sending keeps the peer within its maximum-prefix-out at every moment. */
static void advance_pass(struct ledger *ledger, const struct timeval *start)
{
	struct update_subgroup *subgroup = ledger->subgroup;
	struct pass done;

	if (!ledger->pass_open)
		open_pass(ledger);
	if (!follow(ledger, &ledger->pass_cursor, ledger->running.repeat, start))
		return;

	done = ledger->running;
	ledger->pass_open = false;
	ledger->running = (struct pass){ .kind = done.kind == PASS_MAKE_ROOM ? PASS_FILL
									     : PASS_NONE };
	subgroup->version = MAX(subgroup->version, table_of(subgroup)->version);
	if (done.kind == PASS_INDEX || done.kind == PASS_TABLE)
		owe_recount_if_limited(subgroup);
	if (done.first)
		subgroup_send_now(subgroup);
}

static void run_slice(struct event *event)
{
	struct ledger *ledger;
	struct timeval start;

	monotime(&start);
	while ((ledger = working_ledgers_first(&working)) && !slice_is_over(&start)) {
		if (darr_len(ledger->errands))
			advance_errand(ledger, &start);
		else
			advance_pass(ledger, &start);

		working_ledgers_del(&working, ledger);
		if (passes_pending(ledger))
			working_ledgers_add_tail(&working, ledger);
		else
			ledger_settle(ledger);
	}
	if (ledger)
		event_add_event(bm->master, run_slice, NULL, 0, &slice);
}

/* bgpd wants the whole table announced. What was served early is not sent twice. */
bool passes_announce_table(struct update_subgroup *subgroup)
{
	const struct peer *member = subgroup_member(subgroup);
	struct pass pass = { .kind = PASS_TABLE, .repeat = REPEAT_AS_BGPD };

	pass.first = !CHECK_FLAG(member->af_sflags[SUBGRP_AFI(subgroup)][SUBGRP_SAFI(subgroup)],
				 PEER_STATUS_EOR_SEND);
	if (CHECK_FLAG(subgroup->sflags, SUBGRP_STATUS_FORCE_UPDATES)) {
		pass.repeat = REPEAT_ALL;
	} else if (pass.first) {
		pass.kind = PASS_INDEX;
		pass.repeat = REPEAT_NOTHING;
	}
	/* bgpd has just cleared the count. */
	if (ledger_of(subgroup)->running.kind == PASS_MAKE_ROOM)
		ledger_of(subgroup)->recount = true;
	owe_pass(subgroup, pass);
	return true;
}

/* The scanner of an advertise-map knows only bgpd's best paths, and does not yield. */
bool passes_announce_conditional(struct update_subgroup *subgroup)
{
	ledger_of(subgroup)->scanned_in = subgroup->update_group->id;
	if (!standby_is_over())
		return false;
	owe_table(subgroup);
	return true;
}

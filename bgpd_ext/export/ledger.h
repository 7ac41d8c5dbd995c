// SPDX-License-Identifier: GPL-2.0-or-later
/* The one record of what a subgroup is still owed. */
#ifndef EXT_EXPORT_LEDGER_H
#define EXT_EXPORT_LEDGER_H

#include "bgpd_ext/export/announce.h"
#include "bgpd_ext/host/cursor.h"

PREDECL_DLIST(working_ledgers);
PREDECL_DLIST(waiting_ledgers);
PREDECL_DLIST(handover_queue);

enum pass_kind {
	PASS_NONE,
	PASS_FILL,  /* sends the routes that a PASS_MAKE_ROOM has found a place for */
	PASS_INDEX, /* looks only at what the subgroup's memberships ask for */
	PASS_TABLE,
	PASS_MAKE_ROOM, /* withdraws what lies beyond maximum-prefix-out */
};

struct pass {
	enum pass_kind kind;
	enum repeat repeat;
	bool first; /* the session's first announcement */
};

enum default_due {
	DEFAULT_NOT_DUE,
	DEFAULT_DUE_IF_CHANGED,
	DEFAULT_DUE,
};

struct errand;

struct ledger {
	struct update_subgroup *subgroup;
	struct bgp *bgp;

	/* passes.c: looks at the whole table, and at the routes of single memberships */
	struct working_ledgers_item working;
	struct pass running, next;
	struct cursor pass_cursor, errand_cursor;
	struct errand **errands; /* a darr; the first is under way if errand_open */
	bool pass_open, errand_open, recount;

	/* handover.c: the part of the Adj-RIB-Out that has yet to be copied */
	struct handover_queue_item handing_over;
	struct ledger *origin, **heirs; /* a darr, oldest first */
	uint32_t since;			/* the origin's entries of earlier epochs are owed */

	/* default_route.c: the route of "default-originate", before and after the pipeline */
	struct attr *default_made, *default_sent; /* interned, or NULL */
	enum default_due default_due;

	uint64_t digest;     /* a sum over the routes that the peers hold or will hold */
	uint64_t scanned_in; /* the update group in which the advertise-map was found to apply */
	struct event *stay_apart;
	struct waiting_ledgers_item waiting; /* for the walks over ranges */
};

struct ledger *ledger_of(struct update_subgroup *subgroup);

static inline struct ledger *ledger_find(const struct update_subgroup *subgroup)
{
	return subgroup->module_data;
}

/* Frees the ledger of a deleted subgroup, whose handover is complete. */
void ledger_free(struct ledger *ledger);

/* Some debt is paid: has bgpd ask again whether it may merge, or send its end markers. */
void ledger_settle(struct ledger *ledger);

/* A new split would cost another copy of the Adj-RIB-Out, so a large one is slow to be undone. */
void ledger_stay_apart(struct ledger *ledger);

/* Below this many entries, an Adj-RIB-Out is copied or freed in one go. */
#define SMALL_ADJ_RIB_OUT 256

static inline bool instance_is_going(const struct bgp *bgp)
{
	return bm->terminating || CHECK_FLAG(bgp->flags, BGP_FLAG_DELETE_IN_PROGRESS);
}

/* Operations of struct bgp_announce_ops. */
bool ledger_has_pending_work(struct update_subgroup *subgroup);
void ledger_count(const struct bgp_adj_out *adj, int sign);
void ledger_compare(struct update_subgroup *a, struct update_subgroup *b, bool *alike);
bool ledger_fork(struct update_subgroup *from, struct update_subgroup *to);
bool ledger_retire(struct update_subgroup *subgroup);

void ledger_start(void);

#endif

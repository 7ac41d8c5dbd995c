// SPDX-License-Identifier: GPL-2.0-or-later
/* Copies and frees an Adj-RIB-Out without holding the event loop. */
#ifndef EXT_EXPORT_HANDOVER_H
#define EXT_EXPORT_HANDOVER_H

struct bgp;
struct bgp_dest;
struct ledger;
struct update_subgroup;

/*
 * The heir gets a prefix's entries just before it or its origin uses them, and a walk brings the
 * rest. Returns false if bgpd is to copy them all now.
 */
bool handover_begin(struct ledger *origin, struct ledger *heir);

/* Frees a deleted subgroup and its ledger, once its heirs have what they are owed. */
void handover_retire(struct ledger *ledger);

/* Does at once what is left for an instance, or with NULL for all. */
void handovers_finish(const struct bgp *bgp);

/* An operation of struct bgp_announce_ops. */
void handover_before_access(struct update_subgroup *subgroup, struct bgp_dest *dest);

#endif

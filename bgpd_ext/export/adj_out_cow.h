// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Copies and frees a large Adj-RIB-Out without holding the event loop.
 *
 * When a subgroup splits, the new subgroup (the child) needs a copy of the old one's (the
 * parent's) Adj-RIB-Out as it was at that moment. bgpd copies it at once, which takes seconds for
 * a full table. Here the copy is lazy. A prefix is copied just before either side reads or changes
 * it, and a job copies the rest.
 *
 * Epochs tell which entries a child still lacks. Each split raises the parent's epoch, and the
 * child remembers the new value as "since". bgpd stamps each new entry with its subgroup's epoch.
 * So a child lacks exactly those entries of its parent whose epoch is below "since". Copying a
 * prefix serves every child that lacks it, and stamps the parent's entries with the present epoch.
 *
 *	parent, epoch 2:  [A 0] [B 0] [C 1] [D 2]
 *	child, since 1:   lacks A and B; C was made or copied after its split
 *	child, since 2:   lacks A, B and C
 *
 * A child may split before its own copy is complete. The subgroups then form a tree, and a prefix
 * is copied down from the root. A copy has epoch 0, so that the child's own children get it too.
 *
 * A deleted parent stays until its children have their copies. A job then frees its entries.
 *
 * Invariants:
 * - No code reads or changes a subgroup's entries for a prefix before bgp_adj_out_prepare(). A
 *   subgroup's adjq and adj_count, in contrast, are incomplete while it has a parent.
 * - Each subgroup's adjq is sorted by epoch, so what the oldest child lacks is at its head.
 * - A parent is behind its own parent in the instance's list of parents. The job serves the first,
 *   which therefore lacks nothing itself.
 */
#ifndef EXT_EXPORT_ADJ_OUT_COW_H
#define EXT_EXPORT_ADJ_OUT_COW_H

#include "lib/typesafe.h"

struct bgp;
struct bgp_dest;
struct ext_subgroup;
struct update_subgroup;

/* Below this many entries, an Adj-RIB-Out is copied or freed in one go. */
#define SMALL_ADJ_RIB_OUT 256

PREDECL_DLIST(cow_subgroups);

struct adj_out_cow {
	struct cow_subgroups_item item;
	struct ext_subgroup *parent;	/* NULL once this subgroup lacks nothing */
	struct ext_subgroup **children; /* a darr, oldest first */
	uint32_t since;
};

/* Returns false if bgpd is to copy all the entries now. */
bool adj_out_cow_begin(struct ext_subgroup *parent, struct ext_subgroup *child);

/* Frees a deleted subgroup: now, or once its children have their copies. */
void adj_out_cow_release(struct ext_subgroup *state);

/* Copies and frees at once all that is left in the instance. */
void adj_out_cow_finish(struct bgp *bgp);

/* An operation of struct bgp_announce_ops. */
void adj_out_cow_prepare(struct update_subgroup *subgroup, struct bgp_dest *dest);

#endif

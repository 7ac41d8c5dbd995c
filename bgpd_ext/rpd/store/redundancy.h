// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Redundancy groups: neighbors that stand in for each other as the source of policies.
 *
 * Graceful restart holds a dead controller's policies, so its twin could not withdraw one. While a
 * member of a group has sent all its policies, its set is therefore the whole truth, and graceful
 * restart holds nothing for the other members. The last member to fail is held as any neighbor is.
 *
 * Two more kinds of stale policy are dropped, since their originator could not withdraw them:
 *
 * - A policy that a live member originated, and that came by way of a reflector that has failed.
 * - A failed member's policy that this router originates too, for the same routers.
 *
 * Invariant: the rule is applied whenever a member goes down, sends End-of-RIB, or changes a
 * setting that the rule reads. Stale paths that have been dropped never return.
 */
#ifndef EXT_RPD_STORE_REDUNDANCY_H
#define EXT_RPD_STORE_REDUNDANCY_H

#include <stdbool.h>

struct ext_path;
struct ext_peer_af;
struct ext_table;

/* For the operations end_of_rib_received and is_superseded of the RPD family. */
void redundancy_end_of_rib(struct ext_peer_af *paf);
bool redundancy_supersedes(const struct ext_table *table, const struct ext_path *path);

void redundancy_start(void);

#endif

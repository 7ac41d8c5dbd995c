// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A preview: what a policy changes on this router, or as a draft would change. Nothing is sent.
 *
 * The preview walks the policy's ranges. For each path and each subgroup with a selected neighbor,
 * it runs the export pipeline twice as a dry run, without the policy and with it, and counts the
 * routes that differ (tally.h). All other policies act in both runs. The "subjects" are the
 * policies that act in one run only: the policy itself, and any that a draft would displace. An
 * inbound policy is counted on the paths themselves (inbound_tally.h). Each direction is counted on
 * the table as it is, so the outbound counts do not foresee what the inbound part would move.
 *
 * A job drives the preview, a slice at a time. Each slice finds the subjects and the subgroups
 * afresh, and installs a draft for its own length.
 *
 * Invariants:
 * - A prefix is counted once, even if several ranges hold it.
 * - All the counts are about one version of the subjects. If that changes, the preview is outdated.
 * - A preview counts in the one instance that its first subject acts in, and locks a place in that
 *   instance's table. If the instance is deleted, the preview is outdated.
 */
#ifndef EXT_RPD_PREVIEW_PREVIEW_H
#define EXT_RPD_PREVIEW_PREVIEW_H

#include "bgpd_ext/core/jobs.h"
#include "bgpd_ext/rpd/store/policy_store.h"
#include "bgpd_ext/wire/report.h"

struct json_object;
struct preview;

enum preview_state {
	PREVIEW_UNFINISHED,
	PREVIEW_FINISHED,
	PREVIEW_OUTDATED,
};

/* Previews the configured policy with this distinguisher or, without one, the stored ones. */
struct preview *preview_begin(struct bgp *bgp, uint32_t distinguisher);
/* Previews one stored policy or trial, for its totals alone. */
struct preview *preview_begin_counts(struct bgp *bgp, const struct policy_key *key, bool trial);
/* Does nothing for NULL. */
void preview_end(struct preview **ended);

void previews_instance_deleted(const struct bgp *bgp);

enum preview_state preview_advance(struct preview *preview, const struct slice *slice);

/* The sums over all neighbors. */
struct route_counts preview_counts(const struct preview *preview);
struct traffic_counts preview_traffic(const struct preview *preview);
/* A new object, with the counts and the samples of each neighbor that is sent routes. */
struct json_object *preview_neighbors_json(const struct preview *preview);

#endif

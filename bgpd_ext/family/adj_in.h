// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An Adj-RIB-In: the paths that one neighbor has sent in one family, or those of this router.
 *
 * A neighbor may have sent 500,000 paths, so no event touches them all. Each announcement stamps
 * its path with the current epoch. To mark all paths stale, or for removal, is to begin a new
 * epoch and to note it in one of the thresholds below. A path that is announced again gets the new
 * epoch, and is thereby fresh. A job, the review, then brings the table into line: it takes the
 * first path of the list, removes or reconsiders it, and moves it to the end.
 *
 * When all paths go at once, as with a lost session, the Adj-RIB-In is retired: it is detached from
 * its neighbor, which gets an empty one. A session that returns at once thus starts with clean
 * counts and limits. Until the review has removed them, the retired paths stay usable, as if their
 * withdrawals were still under way.
 *
 * Invariants:
 * - The paths that the review has yet to see are among the first "unreviewed" of the list.
 * - A retired Adj-RIB-In gains no path, and only the review frees it. Its peer may be deleted, but
 *   stays locked.
 */
#ifndef EXT_FAMILY_ADJ_IN_H
#define EXT_FAMILY_ADJ_IN_H

#include "bgpd_ext/core/jobs.h"

PREDECL_DLIST(adj_in_paths);

struct ext_peer_af;
struct ext_table;
struct peer;

struct adj_in {
	struct ext_table *table;
	struct peer *peer;	 /* NULL for our own routes */
	struct ext_peer_af *paf; /* NULL for our own routes, and once retired */
	uint32_t identifier;	 /* in host byte order; bgpd forgets it during a restart */
	bool client;		 /* of this route reflector */
	bool is_proxy;		 /* the paths are configured, and were not received */
	bool session_lost;	 /* it was retired, and its session had ended */

	struct adj_in_paths_head paths;
	size_t accepted;
	size_t bytes; /* of the received attributes */

	uint64_t epoch;
	/* A path whose epoch is lower than one of these is in that state. */
	uint64_t stale_before, long_lived_before, unrefreshed_before, removed_before;

	struct job review;
	size_t unreviewed;
	bool reconsiders, rechecks; /* what the review does beside removing paths */
};

struct adj_in *adj_in_new(struct ext_peer_af *paf);
/* Detaches the Adj-RIB-In from its neighbor. The caller must drop its pointer. */
void adj_in_retire(struct adj_in *in);

/* Graceful restart: all present paths become stale, then long-lived stale, and at last go. */
void adj_in_mark_stale(struct adj_in *in);
void adj_in_mark_long_lived(struct adj_in *in);
void adj_in_remove_stale(struct adj_in *in);

/* The paths that are not announced again between these two calls are removed. */
void adj_in_refresh_begin(struct adj_in *in);
void adj_in_refresh_end(struct adj_in *in);

/* Runs the input rules again. */
void adj_in_reconsider(struct adj_in *in);
/* Also removes the paths that are malformed under the present code points. */
void adj_in_recheck(struct adj_in *in);

#endif

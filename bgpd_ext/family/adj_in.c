// SPDX-License-Identifier: GPL-2.0-or-later
/* Marks the paths of an Adj-RIB-In by epoch, and reviews them in a job. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_community.h"

#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/family/receive.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, ADJ_IN, "Family Adj-RIB-In");

static bool is_retired(const struct adj_in *in)
{
	return in->peer && !in->paf;
}

static bool must_go(struct adj_in *in, const struct ext_path *path)
{
	const struct family *family = families[in->table->family];

	if (path->epoch < in->removed_before)
		return true;
	if (family->is_superseded && ext_path_is_stale(path) &&
	    family->is_superseded(in->table, path))
		return true;
	/* RFC 9494 §4.2 */
	if (path->epoch < in->long_lived_before &&
	    list_has_u32(path->received->communities, COMMUNITY_NO_LLGR))
		return true;
	return in->rechecks && !receive_recheck(in->paf, path);
}

/* Returns false if no path was left to review. */
static bool review_next(struct adj_in *in)
{
	struct ext_path *path = adj_in_paths_first(&in->paths);

	if (!path || !in->unreviewed)
		return false;
	in->unreviewed--;
	if (must_go(in, path)) {
		ext_path_remove(in->table, path);
		return true;
	}
	assert(!is_retired(in));
	adj_in_paths_del(&in->paths, path);
	adj_in_paths_add_tail(&in->paths, path);
	if (in->reconsiders)
		ext_path_reconsider(in->table, path);
	return true;
}

static bool review_step(struct job *job, const struct slice *slice)
{
	struct adj_in *in = container_of(job, struct adj_in, review);
	bool more;

	while ((more = review_next(in)) && !slice_is_over(slice))
		;
	ext_table_changes_done(in->table);
	return !more;
}

/* Only the deletion of the table cancels a review. */
static void review_end(struct job *job, bool finished)
{
	struct adj_in *in = container_of(job, struct adj_in, review);

	in->table->reviews--;
	in->reconsiders = in->rechecks = false;
	if (in->paf)
		receive_limit_changed(in->paf);
	if (!is_retired(in))
		return;
	while (review_next(in))
		;
	ext_table_changes_done(in->table);
	assert(!adj_in_paths_count(&in->paths) && !in->accepted && !in->bytes);
	peer_unlock(in->peer);
	XFREE(MTYPE_ADJ_IN, in);
}

DEFINE_JOB_TYPE(ext_review_adj_in, .step = review_step, .end = review_end);

static void review_all_paths(struct adj_in *in)
{
	in->unreviewed = adj_in_paths_count(&in->paths);
	in->table->reviews += !job_is_pending(&in->review);
	job_schedule(&in->review, &ext_review_adj_in, &in->table->jobs);
}

struct adj_in *adj_in_new(struct ext_peer_af *paf)
{
	struct adj_in *in = XCALLOC(MTYPE_ADJ_IN, sizeof(*in));

	in->table = paf->table;
	in->peer = peer_lock(paf->peer);
	in->paf = paf;
	in->client = paf->client;
	adj_in_paths_init(&in->paths);
	return in;
}

void adj_in_retire(struct adj_in *in)
{
	assert(in->paf);
	in->paf = NULL;
	in->session_lost = !peer_established(in->peer->connection);
	in->removed_before = ++in->epoch;
	review_all_paths(in);
}

void adj_in_reconsider(struct adj_in *in)
{
	if (!adj_in_paths_count(&in->paths))
		return;
	in->reconsiders = true;
	review_all_paths(in);
}

void adj_in_recheck(struct adj_in *in)
{
	adj_in_reconsider(in);
	in->rechecks = in->reconsiders;
}

void adj_in_mark_stale(struct adj_in *in)
{
	in->stale_before = ++in->epoch;
	in->unrefreshed_before = 0;
	adj_in_reconsider(in);
}

void adj_in_mark_long_lived(struct adj_in *in)
{
	in->long_lived_before = in->stale_before;
	adj_in_reconsider(in);
}

static void remove_before(struct adj_in *in, uint64_t epoch)
{
	if (epoch <= in->removed_before)
		return;
	in->removed_before = epoch;
	review_all_paths(in);
}

void adj_in_remove_stale(struct adj_in *in)
{
	remove_before(in, in->stale_before);
}

void adj_in_refresh_begin(struct adj_in *in)
{
	in->unrefreshed_before = ++in->epoch;
}

void adj_in_refresh_end(struct adj_in *in)
{
	remove_before(in, in->unrefreshed_before);
}

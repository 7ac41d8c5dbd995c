// SPDX-License-Identifier: GPL-2.0-or-later
/* Walks that look at a range of unicast prefixes again, yield to the event loop, and send only what
 * differs. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/announce.h"
#include "bgpd_ext/export/default_route.h"
#include "bgpd_ext/export/passes.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/export/walk.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, WALK, "Table walk");
DEFINE_HOOK(walks_done, (), ());
DEFINE_HOOK(walks_coming, (), ());

/* How long the first walk waits for the end of a burst of changes, which often repeat it. */
#define GATHER_MICROSECONDS 50000
/* Past this many, one walk over the whole table stands for all further ones. */
#define QUEUE_LIMIT 65536

/* Compared as bytes, so its padding stays zero. */
struct walk_key {
	struct bgp *bgp;
	struct audience audience;
	struct prefix_range range;
};

PREDECL_DLIST(walk_queue);
PREDECL_HASH(waiting_walks);

struct walk {
	struct walk_queue_item in_queue;
	struct waiting_walks_item in_waiting;
	struct walk_key key;
};

static int walk_compare(const struct walk *a, const struct walk *b)
{
	/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison,cert-exp42-c,cert-flp37-c) */
	return memcmp(&a->key, &b->key, sizeof(a->key));
}

static uint32_t walk_hash(const struct walk *walk)
{
	return jhash(&walk->key, sizeof(walk->key), 0);
}

DECLARE_DLIST(walk_queue, struct walk, in_queue);
DECLARE_HASH(waiting_walks, struct walk, in_waiting, walk_compare, walk_hash);

static struct walk_queue_head queue = INIT_DLIST(queue);
static struct waiting_walks_head waiting = INIT_HASH(waiting);
static struct walk *running;
static struct cursor cursor;
static struct event *slice;
static struct timeval busy_since;
static bool more_came;

static void run_slice(struct event *event);

bool walks_pending(void)
{
	return running || walk_queue_count(&queue);
}

bool walks_expected(void)
{
	return hook_call(walks_coming);
}

void walk_range(struct bgp *bgp, const struct prefix_range *range, struct audience audience)
{
	struct walk *walk;

	if (instance_is_going(bgp))
		return;
	if (!walks_pending())
		monotime(&busy_since);
	more_came = true;

	walk = XCALLOC(MTYPE_WALK, sizeof(*walk));
	walk->key.bgp = bgp;
	walk->key.range.prefix.family = range->prefix.family;
	walk->key.range.longest = prefix_blen(&range->prefix) * 8;
	if (walk_queue_count(&queue) < QUEUE_LIMIT) {
		walk->key.audience = audience;
		prefix_copy(&walk->key.range.prefix, &range->prefix);
		walk->key.range.shortest = range->shortest;
		walk->key.range.longest = range->longest;
	}
	if (waiting_walks_add(&waiting, walk)) {
		XFREE(MTYPE_WALK, walk);
		return;
	}
	walk_queue_add_tail(&queue, walk);
	event_add_event(bm->master, run_slice, NULL, 0, &slice);
}

static void end_running(void)
{
	cursor_close(&cursor);
	XFREE(MTYPE_WALK, running);
}

static void find_audience(const struct walk_key *key, struct update_subgroup ***subgroups)
{
	uint kept = 0;

	darr_reset(*subgroups);
	subgroups_of(key->bgp, family2afi(key->range.prefix.family), SAFI_UNICAST, subgroups);
	for (uint i = 0; i < darr_len(*subgroups); i++)
		if (!key->audience.includes ||
		    key->audience.includes((*subgroups)[i], key->audience.token))
			(*subgroups)[kept++] = (*subgroups)[i];
	darr_setlen(*subgroups, kept);
}

static void open_walk(const struct walk_key *key, struct update_subgroup **subgroups)
{
	struct update_subgroup **subgroup;

	cursor_over_range(&cursor,
			  key->bgp->rib[family2afi(key->range.prefix.family)][SAFI_UNICAST],
			  &key->range);
	if (!key->range.shortest)
		darr_foreach_p (subgroups, subgroup)
			default_route_refresh(*subgroup);
}

/* Returns false if it stopped for the time, or because the audience has split. */
static bool visit_prefixes(const struct timeval *start, struct update_subgroup **subgroups)
{
	const uint32_t *created = &running->key.bgp->update_group_stats.subgrps_created;
	uint32_t before = *created;
	struct update_subgroup **subgroup;
	struct bgp_dest *dest;

	while (darr_len(subgroups) && (dest = cursor_next(&cursor))) {
		/* A subgroup that coalesces gets the other prefixes with its first announcement. */
		darr_foreach_p (subgroups, subgroup)
			if (!(*subgroup)->t_coalesce || bgp_adj_out_first(dest, *subgroup))
				announce_in_walk(*subgroup, dest, REPEAT_NOTHING);
		bgp_dest_unlock_node(dest);
		if (*created != before || slice_is_over(start))
			return false;
	}
	return true;
}

/* Takes the running walk, or the next, as far as the time allows. */
static void advance(const struct timeval *start, struct update_subgroup ***subgroups)
{
	struct update_subgroup **subgroup;
	bool fresh = !running;

	if (fresh) {
		running = walk_queue_pop(&queue);
		waiting_walks_del(&waiting, running);
	}
	find_audience(&running->key, subgroups);
	if (fresh)
		open_walk(&running->key, *subgroups);
	if (!visit_prefixes(start, *subgroups))
		return;
	darr_foreach_p (*subgroups, subgroup)
		owe_recount_if_limited(*subgroup);
	end_running();
}

static void run_slice(struct event *event)
{
	struct update_subgroup **subgroups = NULL;
	struct timeval start;

	if (more_came && monotime_since(&busy_since, NULL) < GATHER_MICROSECONDS) {
		more_came = false;
		event_add_event(bm->master, run_slice, NULL, 0, &slice);
		return;
	}

	monotime(&start);
	while (walks_pending() && !slice_is_over(&start))
		advance(&start, &subgroups);
	darr_free(subgroups);

	if (walks_pending())
		event_add_event(bm->master, run_slice, NULL, 0, &slice);
	else
		hook_call(walks_done);
}

void walks_cancel(const struct bgp *bgp)
{
	struct walk *walk;

	if (running && (!bgp || running->key.bgp == bgp))
		end_running();
	frr_each_safe (walk_queue, &queue, walk) {
		if (bgp && walk->key.bgp != bgp)
			continue;
		walk_queue_del(&queue, walk);
		waiting_walks_del(&waiting, walk);
		XFREE(MTYPE_WALK, walk);
	}
	if (!bgp)
		event_cancel(&slice);
}

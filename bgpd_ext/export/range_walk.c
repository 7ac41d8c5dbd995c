// SPDX-License-Identifier: GPL-2.0-or-later
/* Announces a range of unicast prefixes again, after a policy for that range has changed. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/pipeline.h"
#include "bgpd_ext/export/range_walk.h"
#include "bgpd_ext/export/subgroup.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, RANGE_WALK, "Range walk");

/* How long the first walk waits for the end of a burst of changes, which often repeat it. */
#define BURST_MICROSECONDS 50000
/* Past this many, one walk over the whole table takes the place of all further ones. */
#define QUEUE_LIMIT 65536

/* Compared as bytes, so its padding stays zero. */
struct walk_key {
	struct subgroup_filter filter;
	struct prefix_range range;
	bool inbound;
};

PREDECL_DLIST(walk_queue);
PREDECL_HASH(waiting_walks);

struct range_walk {
	struct walk_queue_item in_queue;
	struct waiting_walks_item in_waiting;
	struct walk_key key;
};

/* An instance has this while its job is pending. */
struct range_walks {
	struct job job;
	struct bgp *bgp;
	struct walk_queue_head queue;
	struct waiting_walks_head waiting; /* the same walks, by key */
	struct range_walk *running;
	size_t inbound; /* among the waiting walks and the running one */
	struct cursor cursor;
	struct timeval burst_began;
	bool burst_goes_on;
};

static int walk_compare(const struct range_walk *a, const struct range_walk *b)
{
	/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison,cert-exp42-c,cert-flp37-c) */
	return memcmp(&a->key, &b->key, sizeof(a->key));
}

static uint32_t walk_hash(const struct range_walk *walk)
{
	return jhash(&walk->key, sizeof(walk->key), 0);
}

DECLARE_DLIST(walk_queue, struct range_walk, in_queue);
DECLARE_HASH(waiting_walks, struct range_walk, in_waiting, walk_compare, walk_hash);

bool range_walks_pending(const struct bgp *bgp)
{
	return EXT_INSTANCE_PART(bgp, range_walks);
}

bool range_walks_pending_inbound(const struct bgp *bgp)
{
	return range_walks_pending(bgp) && ext_instance_find(bgp)->range_walks->inbound;
}

static void end_running(struct range_walks *walks)
{
	walks->inbound -= walks->running && walks->running->key.inbound;
	cursor_close(&walks->cursor);
	XFREE(MTYPE_RANGE_WALK, walks->running);
}

static void find_subgroups(const struct range_walks *walks, struct update_subgroup ***subgroups)
{
	const struct walk_key *key = &walks->running->key;
	uint kept = 0;

	darr_reset(*subgroups);
	if (key->inbound)
		return;
	update_groups_subgroups(walks->bgp, family2afi(key->range.prefix.family), SAFI_UNICAST,
				subgroups);
	for (uint i = 0; i < darr_len(*subgroups); i++)
		if (!key->filter.includes ||
		    key->filter.includes((*subgroups)[i], key->filter.token))
			(*subgroups)[kept++] = (*subgroups)[i];
	darr_setlen(*subgroups, kept);
}

static void open_walk(struct range_walks *walks, struct update_subgroup **subgroups)
{
	const struct prefix_range *range = &walks->running->key.range;
	struct update_subgroup **subgroup;

	cursor_over_range(&walks->cursor,
			  walks->bgp->rib[family2afi(range->prefix.family)][SAFI_UNICAST], range);
	if (!range->shortest)
		darr_foreach_p (subgroups, subgroup)
			default_route_refresh(*subgroup);
}

/* Returns false if the slice is over, or if a subgroup has split and the list is out of date. */
static bool visit_prefixes(struct range_walks *walks, struct update_subgroup **subgroups,
			   const struct slice *slice)
{
	const uint32_t *created = &walks->bgp->update_group_stats.subgrps_created;
	uint32_t before = *created;
	struct update_subgroup **subgroup;
	struct bgp_dest *dest;

	if (!darr_len(subgroups) && !walks->running->key.inbound)
		return true;
	while ((dest = cursor_next(&walks->cursor))) {
		if (walks->inbound)
			policy_stage->review_paths(dest);
		/* A subgroup that coalesces gets the other prefixes with its first announcement. */
		darr_foreach_p (subgroups, subgroup)
			if (!(*subgroup)->t_coalesce || bgp_adj_out_first(dest, *subgroup))
				announce_in_walk(*subgroup, dest, REPEAT_NOTHING);
		bgp_dest_unlock_node(dest);
		if (*created != before || slice_is_over(slice))
			return false;
	}
	return true;
}

/* Takes the running walk, or else the next, as far as the slice allows. */
static void advance(struct range_walks *walks, struct update_subgroup ***subgroups,
		    const struct slice *slice)
{
	struct update_subgroup **subgroup;
	bool fresh = !walks->running;

	if (fresh) {
		walks->running = walk_queue_pop(&walks->queue);
		waiting_walks_del(&walks->waiting, walks->running);
	}
	find_subgroups(walks, subgroups);
	if (fresh)
		open_walk(walks, *subgroups);
	if (!visit_prefixes(walks, *subgroups, slice))
		return;
	darr_foreach_p (*subgroups, subgroup)
		subgroup_walk_if_limited(*subgroup);
	end_running(walks);
}

static bool has_walks(const struct range_walks *walks)
{
	return walks->running || walk_queue_count(&walks->queue);
}

static bool take_walks(struct job *job, const struct slice *slice)
{
	struct range_walks *walks = container_of(job, struct range_walks, job);
	struct update_subgroup **subgroups = NULL;

	if (walks->burst_goes_on &&
	    monotime_since(&walks->burst_began, NULL) < BURST_MICROSECONDS) {
		walks->burst_goes_on = false;
		return false;
	}
	while (has_walks(walks) && !slice_is_over(slice))
		advance(walks, &subgroups, slice);
	darr_free(subgroups);
	return !has_walks(walks);
}

static void release_subgroups(struct bgp *bgp)
{
	struct update_subgroup **subgroups = NULL, **subgroup;

	update_groups_subgroups(bgp, AFI_IP, SAFI_UNICAST, &subgroups);
	update_groups_subgroups(bgp, AFI_IP6, SAFI_UNICAST, &subgroups);
	darr_foreach_p (subgroups, subgroup) {
		struct ext_subgroup *state = ext_subgroup_find(*subgroup);

		if (state && state->awaits_range_walks) {
			state->awaits_range_walks = false;
			ext_subgroup_work_done(state);
		}
	}
	darr_free(subgroups);
}

static void walks_end(struct job *job, bool finished)
{
	struct range_walks *walks = container_of(job, struct range_walks, job);
	struct bgp *bgp = walks->bgp;
	struct range_walk *walk;

	end_running(walks);
	while ((walk = walk_queue_pop(&walks->queue))) {
		waiting_walks_del(&walks->waiting, walk);
		XFREE(MTYPE_RANGE_WALK, walk);
	}
	waiting_walks_fini(&walks->waiting);
	XFREE(MTYPE_RANGE_WALK, ext_instance_of(bgp)->range_walks);
	if (finished) {
		release_subgroups(bgp);
		policy_stage->walks_done(bgp);
	}
}

DEFINE_JOB_TYPE(ext_range_walk, .step = take_walks, .end = walks_end);

static struct range_walks *schedule_walks(struct bgp *bgp)
{
	struct ext_instance *instance = ext_instance_of(bgp);
	struct range_walks *walks = instance->range_walks;

	if (!walks) {
		walks = instance->range_walks = XCALLOC(MTYPE_RANGE_WALK, sizeof(*walks));
		walks->bgp = bgp;
		walk_queue_init(&walks->queue);
		waiting_walks_init(&walks->waiting);
		monotime(&walks->burst_began);
	}
	walks->burst_goes_on = true;
	job_schedule(&walks->job, &ext_range_walk, &instance->jobs);
	return walks;
}

static void schedule(struct bgp *bgp, const struct prefix_range *range,
		     struct subgroup_filter filter, bool inbound)
{
	struct range_walks *walks;
	struct range_walk *walk;

	if (ext_instance_is_going(bgp))
		return;
	walks = schedule_walks(bgp);

	walk = XCALLOC(MTYPE_RANGE_WALK, sizeof(*walk));
	walk->key.inbound = inbound;
	walk->key.range.prefix.family = range->prefix.family;
	walk->key.range.longest = prefix_blen(&range->prefix) * 8;
	if (walk_queue_count(&walks->queue) < QUEUE_LIMIT) {
		walk->key.filter = filter;
		prefix_copy(&walk->key.range.prefix, &range->prefix);
		walk->key.range.shortest = range->shortest;
		walk->key.range.longest = range->longest;
	}
	if (waiting_walks_add(&walks->waiting, walk)) {
		XFREE(MTYPE_RANGE_WALK, walk);
		return;
	}
	walk_queue_add_tail(&walks->queue, walk);
	walks->inbound += inbound;
}

void range_walk_schedule(struct bgp *bgp, const struct prefix_range *range,
			 struct subgroup_filter filter)
{
	schedule(bgp, range, filter, false);
}

void range_walk_schedule_inbound(struct bgp *bgp, const struct prefix_range *range)
{
	schedule(bgp, range, (struct subgroup_filter){}, true);
}

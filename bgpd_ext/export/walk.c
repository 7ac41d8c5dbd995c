// SPDX-License-Identifier: GPL-2.0-or-later
/* Walks that look at routes again, yield to the event loop, and send only what differs. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/announce.h"
#include "bgpd_ext/export/default_route.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/export/walk.h"
#include "bgpd_ext/host/cursor.h"
#include "bgpd_ext/targets/target_index.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, WALK, "Table walk");
DEFINE_HOOK(walks_done, (), ());

/* How long the first walk waits for the end of a burst of changes, which often repeat it. */
#define GATHER_MICROSECONDS 50000
/* Past this many, one walk over the whole table stands for all further ones. */
#define QUEUE_LIMIT 65536

enum walk_kind {
	WALK_RANGE,
	WALK_TABLE,
	WALK_RT_MEMBERSHIP,
	WALK_BITMASK_MEMBERSHIP,
	WALK_INTO_INDEX,
};

/* Compared as bytes. */
struct walk_key {
	struct bgp *bgp;
	struct peer *peer; /* locked; if set, the audience is its subgroup */
	struct audience audience;
	afi_t afi;
	safi_t safi;
	enum walk_kind kind;
	uint32_t subject_length;
};

PREDECL_DLIST(walk_queue);
PREDECL_HASH(waiting_walks);

struct walk {
	struct walk_queue_item in_queue;
	struct waiting_walks_item in_waiting;
	struct walk_key key;
	uint8_t subject[]; /* a prefix range, or a membership's NLRI */
};

struct table_name {
	struct bgp *bgp;
	afi_t afi;
	safi_t safi;
};

static int walk_compare(const struct walk *a, const struct walk *b)
{
	int order = memcmp(&a->key, &b->key, sizeof(a->key));

	return order ? order : memcmp(a->subject, b->subject, a->key.subject_length);
}

static uint32_t walk_hash(const struct walk *walk)
{
	return jhash(walk->subject, walk->key.subject_length,
		     jhash(&walk->key, sizeof(walk->key), 0));
}

DECLARE_DLIST(walk_queue, struct walk, in_queue);
DECLARE_HASH(waiting_walks, struct walk, in_waiting, walk_compare, walk_hash);

static struct walk_queue_head queue = INIT_DLIST(queue);
static struct waiting_walks_head waiting = INIT_HASH(waiting);
static struct walk *running;
static struct cursor cursor;
static struct table_name *unsettled; /* a darr */
static struct event *slice;
static struct timeval busy_since;
static bool more_came;

static void run_slice(struct event *event);

bool walks_pending(void)
{
	return running || walk_queue_count(&queue);
}

static bool is_going(const struct bgp *bgp)
{
	return bm->terminating || CHECK_FLAG(bgp->flags, BGP_FLAG_DELETE_IN_PROGRESS);
}

void walks_settle_later(struct bgp *bgp, afi_t afi, safi_t safi)
{
	struct table_name name = { .bgp = bgp, .afi = afi, .safi = safi }, *other;

	if (is_going(bgp))
		return;
	event_add_event(bm->master, run_slice, NULL, 0, &slice);
	darr_foreach_p (unsettled, other)
		if (other->bgp == bgp && other->afi == afi && other->safi == safi)
			return;
	darr_push(unsettled, name);
}

static void enqueue(struct walk_key key, const void *subject)
{
	struct walk *walk;

	if (is_going(key.bgp))
		return;
	if (!walks_pending())
		monotime(&busy_since);
	more_came = true;
	if (walk_queue_count(&queue) >= QUEUE_LIMIT && key.kind != WALK_INTO_INDEX)
		key = (struct walk_key){
			.bgp = key.bgp, .afi = key.afi, .safi = key.safi, .kind = WALK_TABLE
		};

	walk = XCALLOC(MTYPE_WALK, sizeof(*walk) + key.subject_length);
	walk->key = key;
	if (subject)
		memcpy(walk->subject, subject, key.subject_length);
	if (waiting_walks_add(&waiting, walk)) {
		XFREE(MTYPE_WALK, walk);
		return;
	}
	if (key.peer)
		peer_lock(key.peer);
	walk_queue_add_tail(&queue, walk);
	event_add_event(bm->master, run_slice, NULL, 0, &slice);
}

void walk_range(struct bgp *bgp, const struct prefix_range *range, struct audience audience)
{
	struct prefix_range subject;

	memset(&subject, 0, sizeof(subject));
	prefix_copy(&subject.prefix, &range->prefix);
	subject.shortest = range->shortest;
	subject.longest = range->longest;
	enqueue((struct walk_key){ .bgp = bgp,
				   .audience = audience,
				   .afi = family2afi(range->prefix.family),
				   .safi = SAFI_UNICAST,
				   .kind = WALK_RANGE,
				   .subject_length = sizeof(subject) },
		&subject);
}

void walk_table(struct bgp *bgp, afi_t afi, safi_t safi, struct audience audience)
{
	enqueue((struct walk_key){ .bgp = bgp,
				   .audience = audience,
				   .afi = afi,
				   .safi = safi,
				   .kind = WALK_TABLE },
		NULL);
}

void walk_membership(struct peer *peer, afi_t afi, safi_t safi, enum family_id family,
		     struct reader nlri)
{
	enqueue((struct walk_key){ .bgp = peer->bgp,
				   .peer = peer,
				   .afi = afi,
				   .safi = safi,
				   .kind = family == FAMILY_RT_CONSTRAINT ? WALK_RT_MEMBERSHIP
									  : WALK_BITMASK_MEMBERSHIP,
				   .subject_length = nlri.left },
		nlri.at);
}

void walk_into_index(struct bgp *bgp, afi_t afi, safi_t safi)
{
	enqueue((struct walk_key){ .bgp = bgp, .afi = afi, .safi = safi, .kind = WALK_INTO_INDEX },
		NULL);
}

static void walk_free(struct walk *walk)
{
	if (walk->key.peer)
		peer_unlock(walk->key.peer);
	XFREE(MTYPE_WALK, walk);
}

static void end_running(void)
{
	cursor_close(&cursor);
	walk_free(running);
	running = NULL;
}

static void find_audience(const struct walk_key *key, struct update_subgroup ***subgroups)
{
	struct update_subgroup *own = key->peer ? peer_subgroup(key->peer, key->afi, key->safi)
						: NULL;
	uint kept = 0;

	darr_reset(*subgroups);
	if (own)
		darr_push(*subgroups, own);
	else if (!key->peer && key->kind != WALK_INTO_INDEX)
		subgroups_of(key->bgp, key->afi, key->safi, subgroups);

	for (uint i = 0; i < darr_len(*subgroups); i++) {
		struct update_subgroup *subgroup = (*subgroups)[i];

		if (key->audience.includes &&
		    !key->audience.includes(subgroup, key->audience.token))
			continue;
		if (subgroup_counts_prefixes(subgroup))
			update_subgroup_set_needs_refresh(subgroup, 1);
		else
			(*subgroups)[kept++] = subgroup;
	}
	darr_setlen(*subgroups, kept);
}

struct bitmask_search {
	struct bitmask_membership membership;
	struct bgp_path_info **paths;
};

static void collect_paths(struct target_set *set, void *paths)
{
	target_set_paths(set, paths);
}

static void collect_if_mask_matches(struct target_set *set, void *arg)
{
	struct bitmask_search *search = arg;

	if (search->membership.is_default
		    ? !at_end(&set->containers)
		    : bitmask_match_any(set->containers, &search->membership.target))
		target_set_paths(set, &search->paths);
}

/* Returns false for a membership that is too wide to be worth a look at the index. */
static bool open_membership(const struct walk *walk)
{
	const struct walk_key *key = &walk->key;
	struct target_index *index = target_index_find(key->bgp, key->afi, table_safi(key->safi));
	struct reader nlri = reader_of(walk->subject, key->subject_length);
	struct bitmask_search search = {};
	struct rt_membership membership;

	if (!target_index_is_complete(index))
		return false;
	if (key->kind == WALK_BITMASK_MEMBERSHIP) {
		if (read_bitmask_membership(&nlri, &search.membership) != FAULT_NONE)
			return false;
		target_index_visit(index, collect_if_mask_matches, &search);
	} else {
		if (read_rt_membership(&nlri, &membership) != FAULT_NONE ||
		    membership.length <= RT_MEMBERSHIP_SHORTEST)
			return false;
		target_index_visit_rt(index, &membership, collect_paths, &search.paths);
	}
	cursor_over_paths(&cursor, search.paths);
	darr_free(search.paths);
	return true;
}

static void open_cursor(const struct walk *walk, struct update_subgroup **subgroups)
{
	const struct walk_key *key = &walk->key;
	struct bgp_table *table = key->bgp->rib[key->afi][table_safi(key->safi)];
	struct prefix_range range = {};
	struct update_subgroup **subgroup;

	if (key->kind == WALK_RANGE) {
		memcpy(&range, walk->subject, sizeof(range));
		cursor_over_range(&cursor, table, &range);
	} else if (!key->peer || !open_membership(walk)) {
		cursor_over_table(&cursor, table);
	}

	if (!key->peer && !range.shortest)
		darr_foreach_p (subgroups, subgroup)
			default_route_refresh(*subgroup);
}

static void visit(struct bgp_dest *dest, struct update_subgroup **subgroups)
{
	struct update_subgroup **subgroup;

	if (running->key.kind == WALK_INTO_INDEX)
		for (struct bgp_path_info *path = bgp_dest_get_bgp_path_info(dest); path;
		     path = path->next)
			target_index_offer(path);
	darr_foreach_p (subgroups, subgroup)
		announce_difference(*subgroup, dest);
}

/* Takes the running walk, or the next, as far as the time allows. */
static void advance(const struct timeval *start, struct update_subgroup ***subgroups)
{
	bool fresh = !running, indexing;
	struct bgp_dest *dest;

	if (fresh) {
		running = walk_queue_pop(&queue);
		waiting_walks_del(&waiting, running);
		walks_settle_later(running->key.bgp, running->key.afi, running->key.safi);
	}
	indexing = running->key.kind == WALK_INTO_INDEX;
	find_audience(&running->key, subgroups);

	if (indexing || darr_len(*subgroups)) {
		if (fresh)
			open_cursor(running, *subgroups);
		while ((dest = cursor_next(&cursor))) {
			visit(dest, *subgroups);
			bgp_dest_unlock_node(dest);
			if (monotime_since(start, NULL) >= SLICE_MICROSECONDS)
				return;
		}
	}
	if (indexing)
		target_index_set_complete(
			target_index_find(running->key.bgp, running->key.afi, running->key.safi));
	end_running();
}

static void run_slice(struct event *event)
{
	struct update_subgroup **subgroups = NULL;
	struct table_name *names, *name;
	struct timeval start;

	if (more_came && monotime_since(&busy_since, NULL) < GATHER_MICROSECONDS) {
		more_came = false;
		event_add_event(bm->master, run_slice, NULL, 0, &slice);
		return;
	}

	monotime(&start);
	while (walks_pending() && monotime_since(&start, NULL) < SLICE_MICROSECONDS)
		advance(&start, &subgroups);
	darr_free(subgroups);

	if (walks_pending()) {
		event_add_event(bm->master, run_slice, NULL, 0, &slice);
		return;
	}
	event_cancel(&slice);
	names = unsettled;
	unsettled = NULL;
	darr_foreach_p (names, name)
		subgroups_settle(name->bgp, name->afi, name->safi);
	darr_free(names);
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
		walk_free(walk);
	}
	for (int i = darr_ilen(unsettled) - 1; i >= 0; i--)
		if (unsettled[i].bgp == bgp)
			darr_remove(unsettled, i);
	if (!bgp) {
		darr_free(unsettled);
		event_cancel(&slice);
	}
}

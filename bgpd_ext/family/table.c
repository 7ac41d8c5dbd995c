// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps each family's paths, and tells the features and the peers' links what changed. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/by_target.h"
#include "bgpd_ext/family/counting.h"
#include "bgpd_ext/family/decision.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/input.h"
#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/family/send.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/targets/node_target_fit.h"
#include "bgpd_ext/wire/memory.h"

#define PAUSE_MICROSECONDS_PER_LINK 500

DEFINE_MTYPE_STATIC(EXT, TABLES, "Family tables");
DEFINE_MTYPE_STATIC(EXT, FAMILY_DEST, "Family NLRI");
DEFINE_MTYPE_STATIC(EXT, PATH, "Family path");

DEFINE_HOOK(family_route_changed,
	    (struct bgp * bgp, enum family_id family, struct reader nlri,
	     const struct family_route *route),
	    (bgp, family, nlri, route));

DEFINE_HOOK(family_paths_changed, (struct ext_table * table, const struct ext_dest *dest, const struct ext_path *path), (table, dest, path));
DEFINE_HOOK(family_path_changing, (struct ext_table * table, const struct ext_path *path, bool leaves), (table, path, leaves));

PREDECL_RBTREE_UNIQ(instances);

struct instance {
	struct instances_item item;
	const struct bgp *bgp;
	struct ext_table tables[FAMILY_COUNT];
};

static int instance_compare(const struct instance *a, const struct instance *b)
{
	return numcmp((uintptr_t)a->bgp, (uintptr_t)b->bgp);
}

static int version_compare(const struct ext_dest *a, const struct ext_dest *b)
{
	return numcmp(a->version, b->version);
}

DECLARE_RBTREE_UNIQ(instances, struct instance, item, instance_compare);
DECLARE_RBTREE_UNIQ(journal, struct ext_dest, in_journal, version_compare);

static struct instances_head instances = INIT_RBTREE_UNIQ(instances);

int ext_dest_compare(const struct ext_dest *a, const struct ext_dest *b)
{
	int order = memcmp(a->nlri.at, b->nlri.at, MIN(a->nlri.left, b->nlri.left));

	return order ? order : numcmp(a->nlri.left, b->nlri.left);
}

struct ext_dest *ext_dest_find(struct ext_table *table, struct reader nlri)
{
	struct ext_dest key = { .nlri = nlri };

	return dests_find(&table->dests, &key);
}

static void journal_append(struct ext_table *table, struct ext_dest *dest)
{
	const struct family *family = families[table->family];

	dest->version = ++table->version;
	if (!family->is_reverse_path || !family->is_reverse_path(dest->nlri))
		table->general_version = dest->version;
	journal_add(&table->journal, dest);
	changes_add_tail(&table->changes, dest);
}

static void journal_remove(struct ext_table *table, struct ext_dest *dest)
{
	journal_del(&table->journal, dest);
	changes_del(&table->changes, dest);
}

/* Returns the entry with a hold on it. */
static struct ext_dest *dest_get(struct ext_table *table, struct reader nlri)
{
	struct ext_dest *dest = ext_dest_find(table, nlri);

	if (!dest) {
		dest = XCALLOC(MTYPE_FAMILY_DEST, sizeof(*dest) + nlri.left);
		dest->nlri = reader_of(memcpy(dest->bytes, nlri.at, nlri.left), nlri.left);
		dest_paths_init(&dest->paths);
		dest->slot = darr_len(table->free_slots) ? darr_pop(table->free_slots)
							 : darr_len(table->slots);
		*darr_ensure_i(table->slots, dest->slot) = dest;
		dests_add(&table->dests, dest);
		journal_append(table, dest);
	}
	dest->locks++;
	return dest;
}

void ext_dest_unlock(struct ext_table *table, struct ext_dest *dest)
{
	if (--dest->locks || dest_paths_count(&dest->paths))
		return;
	dests_del(&table->dests, dest);
	journal_remove(table, dest);
	dest_paths_fini(&dest->paths);
	darr_push(table->free_slots, dest->slot);
	XFREE(MTYPE_FAMILY_DEST, dest);
}

static void announce(struct event *event)
{
	struct ext_table *table = EVENT_ARG(event);
	struct ext_peer_af *paf;

	monotime(&table->announced);
	frr_each (table_peer_afs, &table->peer_afs, paf) {
		if (families[table->family]->is_reverse_path && !paf->leads_back &&
		    paf->position >= table->general_version)
			paf->position = table->version;
		else
			send_soon(paf);
	}
}

/*
 * Each client's memberships go to all the others. While many come up, a pause between two rounds
 * lets them share UPDATEs, and keeps the rounds to a small part of the time.
 */
static void announce_soon(struct ext_table *table)
{
	int64_t pause = 0;

	if (event_is_scheduled(table->announce))
		return;
	if (families[table->family]->memberships)
		pause = (int64_t)table_peer_afs_count(&table->peer_afs) *
				PAUSE_MICROSECONDS_PER_LINK -
			monotime_since(&table->announced, NULL);
	if (pause >= 1000)
		event_add_timer_msec(bm->master, announce, table, pause / 1000, &table->announce);
	else
		event_add_event(bm->master, announce, table, 0, &table->announce);
}

void ext_dest_touch(struct ext_table *table, struct ext_dest *dest)
{
	journal_remove(table, dest);
	journal_append(table, dest);
	announce_soon(table);
}

struct ext_dest *ext_table_change_after(struct ext_table *table, uint64_t version)
{
	struct ext_dest key = { .version = version + 1 };

	return journal_find_gteq(&table->journal, &key);
}

static bool for_this_router(const struct ext_table *table, const struct ext_path *path)
{
	return node_target_is_for(path->attributes->ext_communities, table->bgp->router_id);
}

static unsigned int rank_here(const struct ext_path *path, const void *table)
{
	return !for_this_router(table, path);
}

const struct ext_path *ext_dest_best(const struct ext_table *table, const struct ext_dest *dest)
{
	return decide(table, dest, rank_here, table);
}

struct family_route ext_path_view(const struct ext_table *table, const struct ext_path *path)
{
	return (struct family_route){
		.nlri = path->dest->nlri,
		.from = path->from ? path->from->peer : NULL,
		.ext_communities = path->attributes->ext_communities,
		.containers = ext_attr_containers(path->attributes),
		.for_this_router = for_this_router(table, path),
		.stale = path->stale & STALE_RESTART,
		.pruned = path->from && families[table->family]->memberships && !path->counts,
		.proxied = path->from && path->from->is_proxy,
		.attributes = path->attributes,
	};
}

static void dest_changed(struct ext_table *table, struct ext_dest *dest,
			 const struct ext_path *changed)
{
	const struct ext_path *before = dest->best;
	struct family_route route;

	ext_dest_touch(table, dest);
	dest->best = ext_dest_best(table, dest);
	hook_call(family_paths_changed, table, dest, changed);
	if (dest->best == before && before != changed)
		return;
	if (dest->best)
		route = ext_path_view(table, dest->best);
	hook_call(family_route_changed, table->bgp, table->family, dest->nlri,
		  dest->best ? &route : NULL);
}

/* Gives the path these attributes, whose reference it takes over, and its place among the rest. */
static void path_adopt(struct ext_table *table, struct ext_path *path, struct ext_attr *attributes)
{
	const struct family *family = families[table->family];
	struct ext_dest *dest = path->dest;
	bool was_usable = path->attributes;

	dest_paths_del(&dest->paths, path);
	dest->paths_with_med -= was_usable && path->attributes->med;
	ext_attr_unintern(&path->attributes);
	path->attributes = attributes;
	dest->paths_with_med += attributes && attributes->med;
	decision_insert(table, path);
	dest->unlike_known = false;
	if (family->constrained)
		by_target_refile(table, path);

	if (path->from)
		path->from->accepted += (size_t) !!attributes - was_usable;
	if (family->memberships)
		counting_follow(table, path);
	if (attributes || was_usable)
		dest_changed(table, dest, path);
}

static struct source_paths_head *paths_of(struct ext_table *table, struct ext_peer_af *from)
{
	return from ? &from->paths : &table->own;
}

static void path_store(struct ext_path *path, struct ext_attr *received)
{
	if (path->from && path->received)
		path->from->held_bytes -= path->received->attributes.left;
	if (path->from && received)
		path->from->held_bytes += received->attributes.left;
	ext_attr_ref(received);
	ext_attr_unintern(&path->received);
	path->received = received;
}

struct ext_path *ext_path_find(struct ext_table *table, const struct ext_peer_af *from,
			       struct reader nlri)
{
	struct ext_dest *dest = ext_dest_find(table, nlri);
	struct ext_path *path;

	if (dest)
		frr_each (dest_paths, &dest->paths, path)
			if (path->from == from)
				return path;
	return NULL;
}

void ext_path_set(struct ext_table *table, struct ext_peer_af *from, struct reader nlri,
		  struct ext_attr *received, struct ext_attr *attributes)
{
	struct ext_path *path = ext_path_find(table, from, nlri);
	bool was_stale;

	if (!path) {
		path = XCALLOC(MTYPE_PATH, sizeof(*path));
		path->from = from;
		path->dest = dest_get(table, nlri);
		dest_paths_add_tail(&path->dest->paths, path);
		source_paths_add_tail(paths_of(table, from), path);
	}
	hook_call(family_path_changing, table, path, false);
	was_stale = path->stale & STALE_RESTART;
	path->stale = 0;
	path_store(path, received);
	if (was_stale || attributes != path->attributes)
		path_adopt(table, path, ext_attr_ref(attributes));
}

void ext_path_remove(struct ext_table *table, struct ext_path *path)
{
	hook_call(family_path_changing, table, path, true);
	path_adopt(table, path, NULL);
	path_store(path, NULL);
	source_paths_del(paths_of(table, path->from), path);
	dest_paths_del(&path->dest->paths, path);
	path->dest->unlike_known = false;
	ext_dest_unlock(table, path->dest);
	XFREE(MTYPE_PATH, path);
}

void ext_path_reconsider(struct ext_table *table, struct ext_path *path)
{
	struct ext_attr *attributes = NULL;

	hook_call(family_path_changing, table, path, false);
	if (!path->from || input_admits(path->from, path->dest->nlri))
		attributes = input_rules(table, path->from, path->received,
					 path->stale & STALE_LONG_LIVED);
	path_adopt(table, path, attributes);
}

void ext_paths_sweep(struct ext_table *table, struct source_paths_head *paths, uint8_t staleness)
{
	struct ext_path *path;

	constraint_batch_begin();
	frr_each_safe (source_paths, paths, path)
		if (path->stale & staleness)
			ext_path_remove(table, path);
	constraint_batch_end();
}

static struct instance *instance_find(const struct bgp *bgp)
{
	static struct instance key;

	key.bgp = bgp;
	return instances_find(&instances, &key);
}

struct ext_table *ext_table_find(const struct bgp *bgp, enum family_id family)
{
	struct instance *instance = instance_find(bgp);

	return instance ? &instance->tables[family] : NULL;
}

static void table_init(struct ext_table *table, struct bgp *bgp, enum family_id family)
{
	static const uint8_t default_membership;

	table->bgp = bgp;
	table->family = family;
	dests_init(&table->dests);
	journal_init(&table->journal);
	changes_init(&table->changes);
	source_paths_init(&table->own);
	table_peer_afs_init(&table->peer_afs);
	if (families[family]->memberships)
		table->default_membership = dest_get(table, reader_of(&default_membership, 1));
}

struct ext_table *ext_table_get(struct bgp *bgp, enum family_id family)
{
	struct instance *instance = instance_find(bgp);

	if (!instance) {
		instance = XCALLOC(MTYPE_TABLES, sizeof(*instance));
		instance->bgp = bgp;
		for (enum family_id each = 0; each < FAMILY_COUNT; each++)
			table_init(&instance->tables[each], bgp, each);
		instances_add(&instances, instance);
	}
	return &instance->tables[family];
}

static void table_fini(struct ext_table *table)
{
	struct ext_path *path;

	/* A subscriber may withdraw another. */
	while ((path = source_paths_first(&table->own)))
		ext_path_remove(table, path);
	if (table->default_membership)
		ext_dest_unlock(table, table->default_membership);
	event_cancel(&table->announce);
	table_peer_afs_fini(&table->peer_afs);
	source_paths_fini(&table->own);
	journal_fini(&table->journal);
	changes_fini(&table->changes);
	dests_fini(&table->dests);
	darr_free(table->slots);
	darr_free(table->free_slots);
}

void ext_tables_delete(struct bgp *bgp)
{
	struct instance *instance = instance_find(bgp);

	if (!instance)
		return;
	for (enum family_id family = 0; family < FAMILY_COUNT; family++)
		table_fini(&instance->tables[family]);
	instances_del(&instances, instance);
	XFREE(MTYPE_TABLES, instance);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps each family's paths, and tells the family and the neighbors what changed. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/family/decision.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/input.h"
#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/family/send.h"
#include "bgpd_ext/targets/node_target_fit.h"
#include "bgpd_ext/wire/memory.h"

#define PAUSE_MICROSECONDS_PER_PEER 500

DEFINE_MTYPE_STATIC(EXT, FAMILY_TABLE, "Family table");
DEFINE_MTYPE_STATIC(EXT, FAMILY_DEST, "Family NLRI");
DEFINE_MTYPE_STATIC(EXT, PATH, "Family path");

void (*ext_path_monitor)(struct ext_table *table, const struct ext_path *path, bool leaves);

static int version_compare(const struct ext_dest *a, const struct ext_dest *b)
{
	return numcmp(a->version, b->version);
}

DECLARE_RBTREE_UNIQ(journal, struct ext_dest, in_journal, version_compare);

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

static void wake_neighbors(struct event *event)
{
	struct ext_table *table = EVENT_ARG(event);
	struct ext_peer_af *paf;

	monotime(&table->announced);
	frr_each (table_peer_afs, &table->peer_afs, paf) {
		if (paf->up && !paf->takes_selective && paf->tx.position >= table->general_version)
			paf->tx.position = table->version;
		else
			send_soon(paf);
	}
}

/*
 * Where each neighbor's routes go to all the others, and many neighbors come up, a pause between
 * two rounds lets their routes share UPDATEs, and keeps the rounds to a small part of the time.
 */
static void wake_neighbors_soon(struct ext_table *table)
{
	int64_t pause = 0;

	if (event_is_scheduled(table->announce))
		return;
	if (families[table->family]->paces_updates)
		pause = (int64_t)table_peer_afs_count(&table->peer_afs) *
				PAUSE_MICROSECONDS_PER_PEER -
			monotime_since(&table->announced, NULL);
	if (pause >= 1000)
		event_add_timer_msec(bm->master, wake_neighbors, table, pause / 1000,
				     &table->announce);
	else
		event_add_event(bm->master, wake_neighbors, table, 0, &table->announce);
}

static void journal_append(struct ext_table *table, struct ext_dest *dest)
{
	const struct family *family = families[table->family];

	dest->version = ++table->version;
	if (!family->is_selective || !family->is_selective(dest->nlri))
		table->general_version = dest->version;
	journal_add(&table->journal, dest);
	changes_add_tail(&table->changes, dest);
	wake_neighbors_soon(table);
}

static void journal_remove(struct ext_table *table, struct ext_dest *dest)
{
	journal_del(&table->journal, dest);
	changes_del(&table->changes, dest);
}

struct ext_dest *ext_dest_get(struct ext_table *table, struct reader nlri)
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
	assert(dest->locks);
	if (--dest->locks)
		return;
	assert(!dest_paths_count(&dest->paths) && !dest->data);
	dests_del(&table->dests, dest);
	journal_remove(table, dest);
	darr_push(table->free_slots, dest->slot);
	XFREE(MTYPE_FAMILY_DEST, dest);
}

void ext_dest_touch(struct ext_table *table, struct ext_dest *dest)
{
	journal_remove(table, dest);
	journal_append(table, dest);
}

void ext_table_changes_done(const struct ext_table *table)
{
	if (families[table->family]->changes_done)
		families[table->family]->changes_done();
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

bool ext_path_is_stale(const struct ext_path *path)
{
	return path->from && path->epoch < path->from->stale_before;
}

bool ext_path_is_proxied(const struct ext_path *path)
{
	return path->from && path->from->is_proxy;
}

struct family_route ext_path_view(const struct ext_table *table, const struct ext_path *path)
{
	return (struct family_route){
		.nlri = path->dest->nlri,
		.from = path->from ? path->from->peer : NULL,
		.ext_communities = path->attributes->ext_communities,
		.containers = ext_attr_containers(path->attributes),
		.for_this_router = for_this_router(table, path),
		.stale = ext_path_is_stale(path),
		.proxied = ext_path_is_proxied(path),
		.flags = path->flags,
		.attributes = path->attributes,
	};
}

static void select_best(struct ext_table *table, struct ext_dest *dest,
			const struct ext_path *changed)
{
	const struct family *family = families[table->family];
	const struct ext_path *before = dest->best;
	struct family_route route;

	ext_dest_touch(table, dest);
	dest->best = decide(table, dest, rank_here, table);
	if (!family->best_changed || (dest->best == before && before != changed))
		return;
	if (dest->best)
		route = ext_path_view(table, dest->best);
	family->best_changed(table->bgp, dest->nlri, dest->best ? &route : NULL);
}

static struct adj_in *source_of(struct ext_table *table, const struct ext_path *path)
{
	return path->from ?: &table->own;
}

/* Takes over the caller's reference to the attributes, and moves the path to its new place. */
static void set_attributes(struct ext_table *table, struct ext_path *path,
			   struct ext_attr *attributes)
{
	const struct family *family = families[table->family];
	struct ext_dest *dest = path->dest;
	bool was_usable = path->attributes;

	if (!attributes && !was_usable)
		return;
	dest_paths_del(&dest->paths, path);
	dest->paths_with_med -= was_usable && path->med;
	ext_attr_unintern(&path->attributes);
	path->attributes = attributes;
	decision_insert(table, path);
	dest->paths_with_med += attributes && path->med;
	source_of(table, path)->accepted += (size_t) !!attributes - was_usable;

	if (family->path_changed)
		family->path_changed(table, path);
	select_best(table, dest, path);
}

static void set_received(struct adj_in *source, struct ext_path *path, struct ext_attr *received)
{
	source->bytes -= path->received ? path->received->attributes.left : 0;
	source->bytes += received ? received->attributes.left : 0;
	ext_attr_ref(received);
	ext_attr_unintern(&path->received);
	path->received = received;
}

static void tell_monitor(struct ext_table *table, const struct ext_path *path, bool leaves)
{
	if (ext_path_monitor)
		ext_path_monitor(table, path, leaves);
}

struct ext_path *ext_path_find(struct ext_table *table, const struct ext_peer_af *from,
			       struct reader nlri)
{
	struct ext_dest *dest = ext_dest_find(table, nlri);
	const struct adj_in *in = from ? from->in : NULL;
	struct ext_path *path;

	if (!dest)
		return NULL;
	/* Hundreds of neighbors may send one membership, and each of them only a few. */
	if (from && adj_in_paths_count(&in->paths) < dest_paths_count(&dest->paths)) {
		frr_each (adj_in_paths, &from->in->paths, path)
			if (path->dest == dest)
				return path;
		return NULL;
	}
	frr_each (dest_paths, &dest->paths, path)
		if (path->from == in)
			return path;
	return NULL;
}

void ext_path_set(struct ext_table *table, struct ext_peer_af *from, struct reader nlri,
		  struct ext_attr *received, struct ext_attr *attributes)
{
	struct ext_path *path = ext_path_find(table, from, nlri);
	struct adj_in *source = from ? from->in : &table->own;
	bool was_stale;

	if (!path) {
		path = XCALLOC(MTYPE_PATH, sizeof(*path));
		path->from = from ? source : NULL;
		path->dest = ext_dest_get(table, nlri);
		dest_paths_add_tail(&path->dest->paths, path);
		adj_in_paths_add_tail(&source->paths, path);
	}
	tell_monitor(table, path, false);
	was_stale = ext_path_is_stale(path);
	path->epoch = source->epoch;
	set_received(source, path, received);
	if (was_stale || attributes != path->attributes)
		set_attributes(table, path, ext_attr_ref(attributes));
}

void ext_path_remove(struct ext_table *table, struct ext_path *path)
{
	struct adj_in *source = source_of(table, path);

	tell_monitor(table, path, true);
	set_attributes(table, path, NULL);
	assert(!path->data && path->dest->best != path);
	set_received(source, path, NULL);
	adj_in_paths_del(&source->paths, path);
	dest_paths_del(&path->dest->paths, path);
	ext_dest_unlock(table, path->dest);
	XFREE(MTYPE_PATH, path);
}

void ext_path_reconsider(struct ext_table *table, struct ext_path *path)
{
	const struct adj_in *source = source_of(table, path);
	struct ext_attr *attributes = NULL;

	tell_monitor(table, path, false);
	if (!source->paf || input_admits(source->paf, path->dest->nlri))
		attributes = input_rules(table, source->paf, path->received,
					 path->epoch < source->long_lived_before);
	set_attributes(table, path, attributes);
}

void ext_table_follow_local_pref(struct ext_table *table)
{
	if (table->own_local_pref != table->bgp->default_local_pref)
		adj_in_reconsider(&table->own);
	table->own_local_pref = table->bgp->default_local_pref;
}

struct ext_table *ext_table_find(const struct bgp *bgp, enum family_id family)
{
	return EXT_INSTANCE_PART(bgp, tables[family]);
}

struct ext_table *ext_table_get(struct bgp *bgp, enum family_id family)
{
	struct ext_table *table = ext_table_find(bgp, family);

	if (table)
		return table;
	table = XCALLOC(MTYPE_FAMILY_TABLE, sizeof(*table) + families[family]->table_data_size);
	table->bgp = bgp;
	table->family = family;
	table->own.table = table;
	table->data = table + 1;
	adj_in_paths_init(&table->own.paths);
	dests_init(&table->dests);
	journal_init(&table->journal);
	changes_init(&table->changes);
	table_peer_afs_init(&table->peer_afs);
	jobs_own(&table->jobs);
	ext_instance_of(bgp)->tables[family] = table;
	return table;
}

static void table_delete(struct ext_table *table)
{
	struct ext_path *path;

	assert(!table_peer_afs_count(&table->peer_afs));
	/* The retired Adj-RIBs free their paths and locks when their jobs end. */
	jobs_cancel(&table->jobs);
	while ((path = adj_in_paths_first(&table->own.paths)))
		ext_path_remove(table, path);
	assert(!dests_count(&table->dests) && !table->reviews);
	event_cancel(&table->announce);
	event_cancel(&table->end_of_rib_review);
	darr_free(table->slots);
	darr_free(table->free_slots);
	ext_instance_of(table->bgp)->tables[table->family] = NULL;
	XFREE(MTYPE_FAMILY_TABLE, table);
}

void ext_tables_delete(struct bgp *bgp)
{
	for (enum family_id family = 0; family < FAMILY_COUNT; family++)
		if (ext_table_find(bgp, family))
			table_delete(ext_table_find(bgp, family));
}

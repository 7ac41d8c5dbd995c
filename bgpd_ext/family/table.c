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
#include "bgpd_ext/family/link.h"
#include "bgpd_ext/family/send.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/targets/node_target_fit.h"
#include "bgpd_ext/wire/memory.h"

#define PAUSE_MICROSECONDS_PER_LINK 500

DEFINE_MTYPE_STATIC(EXT, TABLES, "Family tables");
DEFINE_MTYPE_STATIC(EXT, ENTRY, "Family NLRI");
DEFINE_MTYPE_STATIC(EXT, PATH, "Family path");

DEFINE_HOOK(family_route_changed,
	    (struct bgp * bgp, enum family_id family, struct reader nlri,
	     const struct family_route *route),
	    (bgp, family, nlri, route));

DEFINE_HOOK(family_paths_changed, (struct table * table, const struct entry *entry, const struct path *path), (table, entry, path));
DEFINE_HOOK(family_path_changing, (struct table * table, const struct path *path, bool leaves), (table, path, leaves));

PREDECL_RBTREE_UNIQ(instances);

struct instance {
	struct instances_item item;
	const struct bgp *bgp;
	struct table tables[FAMILY_COUNT];
};

static int instance_compare(const struct instance *a, const struct instance *b)
{
	return numcmp((uintptr_t)a->bgp, (uintptr_t)b->bgp);
}

static int version_compare(const struct entry *a, const struct entry *b)
{
	return numcmp(a->version, b->version);
}

DECLARE_RBTREE_UNIQ(instances, struct instance, item, instance_compare);
DECLARE_RBTREE_UNIQ(journal, struct entry, in_journal, version_compare);

static struct instances_head instances = INIT_RBTREE_UNIQ(instances);

int entry_compare(const struct entry *a, const struct entry *b)
{
	int order = memcmp(a->nlri.at, b->nlri.at, MIN(a->nlri.left, b->nlri.left));

	return order ? order : numcmp(a->nlri.left, b->nlri.left);
}

struct entry *entry_find(struct table *table, struct reader nlri)
{
	struct entry key = { .nlri = nlri };

	return entries_find(&table->entries, &key);
}

static void journal_append(struct table *table, struct entry *entry)
{
	const struct family *family = families[table->family];

	entry->version = ++table->version;
	if (!family->goes_back || !family->goes_back(entry->nlri))
		table->general_version = entry->version;
	journal_add(&table->journal, entry);
	changes_add_tail(&table->changes, entry);
}

static void journal_remove(struct table *table, struct entry *entry)
{
	journal_del(&table->journal, entry);
	changes_del(&table->changes, entry);
}

/* Returns the entry with a hold on it. */
static struct entry *entry_get(struct table *table, struct reader nlri)
{
	struct entry *entry = entry_find(table, nlri);

	if (!entry) {
		entry = XCALLOC(MTYPE_ENTRY, sizeof(*entry) + nlri.left);
		entry->nlri = reader_of(memcpy(entry->bytes, nlri.at, nlri.left), nlri.left);
		entry_paths_init(&entry->paths);
		entry->slot = darr_len(table->free_slots) ? darr_pop(table->free_slots)
							  : darr_len(table->slots);
		*darr_ensure_i(table->slots, entry->slot) = entry;
		entries_add(&table->entries, entry);
		journal_append(table, entry);
	}
	entry->holds++;
	return entry;
}

void entry_release(struct table *table, struct entry *entry)
{
	if (--entry->holds || entry_paths_count(&entry->paths))
		return;
	entries_del(&table->entries, entry);
	journal_remove(table, entry);
	entry_paths_fini(&entry->paths);
	darr_push(table->free_slots, entry->slot);
	XFREE(MTYPE_ENTRY, entry);
}

static void announce(struct event *event)
{
	struct table *table = EVENT_ARG(event);
	struct link *link;

	monotime(&table->announced);
	frr_each (table_links, &table->links, link) {
		if (families[table->family]->goes_back && !link->leads_back &&
		    link->position >= table->general_version)
			link->position = table->version;
		else
			send_soon(link);
	}
}

/*
 * Each client's memberships go to all the others. While many come up, a pause between two rounds
 * lets them share UPDATEs, and keeps the rounds to a small part of the time.
 */
static void announce_soon(struct table *table)
{
	int64_t pause = 0;

	if (event_is_scheduled(table->announce))
		return;
	if (families[table->family]->memberships)
		pause = (int64_t)table_links_count(&table->links) * PAUSE_MICROSECONDS_PER_LINK -
			monotime_since(&table->announced, NULL);
	if (pause >= 1000)
		event_add_timer_msec(bm->master, announce, table, pause / 1000, &table->announce);
	else
		event_add_event(bm->master, announce, table, 0, &table->announce);
}

void entry_touch(struct table *table, struct entry *entry)
{
	journal_remove(table, entry);
	journal_append(table, entry);
	announce_soon(table);
}

struct entry *table_change_after(struct table *table, uint64_t version)
{
	struct entry key = { .version = version + 1 };

	return journal_find_gteq(&table->journal, &key);
}

static bool for_this_router(const struct table *table, const struct path *path)
{
	return node_target_is_for(path->attributes->ext_communities, table->bgp->router_id);
}

static unsigned int rank_here(const struct path *path, const void *table)
{
	return !for_this_router(table, path);
}

const struct path *entry_standing(const struct table *table, const struct entry *entry)
{
	return decide(table, entry, rank_here, table);
}

struct family_route path_view(const struct table *table, const struct path *path)
{
	return (struct family_route){
		.nlri = path->entry->nlri,
		.from = path->from ? path->from->peer : NULL,
		.ext_communities = path->attributes->ext_communities,
		.containers = bundle_containers(path->attributes),
		.for_this_router = for_this_router(table, path),
		.stale = path->stale & STALE_RESTART,
		.pruned = path->from && families[table->family]->memberships && !path->counts,
		.proxied = path->from && path->from->stands_in,
		.attributes = path->attributes,
	};
}

static void entry_changed(struct table *table, struct entry *entry, const struct path *changed)
{
	const struct path *before = entry->standing;
	struct family_route route;

	entry_touch(table, entry);
	entry->standing = entry_standing(table, entry);
	hook_call(family_paths_changed, table, entry, changed);
	if (entry->standing == before && before != changed)
		return;
	if (entry->standing)
		route = path_view(table, entry->standing);
	hook_call(family_route_changed, table->bgp, table->family, entry->nlri,
		  entry->standing ? &route : NULL);
}

/* Gives the path these attributes, whose reference it takes over, and its place among the rest. */
static void path_adopt(struct table *table, struct path *path, struct bundle *attributes)
{
	const struct family *family = families[table->family];
	struct entry *entry = path->entry;
	bool was_usable = path->attributes;

	entry_paths_del(&entry->paths, path);
	entry->paths_with_med -= was_usable && path->attributes->med;
	bundle_release(&path->attributes);
	path->attributes = attributes;
	entry->paths_with_med += attributes && attributes->med;
	decision_insert(table, path);
	entry->unlike_known = false;
	if (family->constrained)
		by_target_refile(table, path);

	if (path->from)
		path->from->accepted += (size_t) !!attributes - was_usable;
	if (family->memberships)
		counting_follow(table, path);
	if (attributes || was_usable)
		entry_changed(table, entry, path);
}

static struct source_paths_head *paths_of(struct table *table, struct link *from)
{
	return from ? &from->paths : &table->own;
}

static void path_store(struct path *path, struct bundle *received)
{
	if (path->from && path->received)
		path->from->held_bytes -= path->received->attributes.left;
	if (path->from && received)
		path->from->held_bytes += received->attributes.left;
	bundle_hold(received);
	bundle_release(&path->received);
	path->received = received;
}

struct path *path_find(struct table *table, const struct link *from, struct reader nlri)
{
	struct entry *entry = entry_find(table, nlri);
	struct path *path;

	if (entry)
		frr_each (entry_paths, &entry->paths, path)
			if (path->from == from)
				return path;
	return NULL;
}

void path_set(struct table *table, struct link *from, struct reader nlri, struct bundle *received,
	      struct bundle *attributes)
{
	struct path *path = path_find(table, from, nlri);
	bool was_stale;

	if (!path) {
		path = XCALLOC(MTYPE_PATH, sizeof(*path));
		path->from = from;
		path->entry = entry_get(table, nlri);
		entry_paths_add_tail(&path->entry->paths, path);
		source_paths_add_tail(paths_of(table, from), path);
	}
	hook_call(family_path_changing, table, path, false);
	was_stale = path->stale & STALE_RESTART;
	path->stale = 0;
	path_store(path, received);
	if (was_stale || attributes != path->attributes)
		path_adopt(table, path, bundle_hold(attributes));
}

void path_remove(struct table *table, struct path *path)
{
	hook_call(family_path_changing, table, path, true);
	path_adopt(table, path, NULL);
	path_store(path, NULL);
	source_paths_del(paths_of(table, path->from), path);
	entry_paths_del(&path->entry->paths, path);
	path->entry->unlike_known = false;
	entry_release(table, path->entry);
	XFREE(MTYPE_PATH, path);
}

void path_reconsider(struct table *table, struct path *path)
{
	struct bundle *attributes = NULL;

	hook_call(family_path_changing, table, path, false);
	if (!path->from || input_admits(path->from, path->entry->nlri))
		attributes = input_rules(table, path->from, path->received,
					 path->stale & STALE_LONG_LIVED);
	path_adopt(table, path, attributes);
}

void paths_sweep(struct table *table, struct source_paths_head *paths, uint8_t staleness)
{
	struct path *path;

	constraint_batch_begin();
	frr_each_safe (source_paths, paths, path)
		if (path->stale & staleness)
			path_remove(table, path);
	constraint_batch_end();
}

static struct instance *instance_find(const struct bgp *bgp)
{
	static struct instance key;

	key.bgp = bgp;
	return instances_find(&instances, &key);
}

struct table *table_find(const struct bgp *bgp, enum family_id family)
{
	struct instance *instance = instance_find(bgp);

	return instance ? &instance->tables[family] : NULL;
}

static void table_init(struct table *table, struct bgp *bgp, enum family_id family)
{
	static const uint8_t default_membership;

	table->bgp = bgp;
	table->family = family;
	entries_init(&table->entries);
	journal_init(&table->journal);
	changes_init(&table->changes);
	source_paths_init(&table->own);
	table_links_init(&table->links);
	if (families[family]->memberships)
		table->default_membership = entry_get(table, reader_of(&default_membership, 1));
}

struct table *table_get(struct bgp *bgp, enum family_id family)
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

static void table_fini(struct table *table)
{
	struct path *path;

	/* A subscriber may withdraw another. */
	while ((path = source_paths_first(&table->own)))
		path_remove(table, path);
	if (table->default_membership)
		entry_release(table, table->default_membership);
	event_cancel(&table->announce);
	table_links_fini(&table->links);
	source_paths_fini(&table->own);
	journal_fini(&table->journal);
	changes_fini(&table->changes);
	entries_fini(&table->entries);
	darr_free(table->slots);
	darr_free(table->free_slots);
}

void tables_delete(struct bgp *bgp)
{
	struct instance *instance = instance_find(bgp);

	if (!instance)
		return;
	for (enum family_id family = 0; family < FAMILY_COUNT; family++)
		table_fini(&instance->tables[family]);
	instances_del(&instances, instance);
	XFREE(MTYPE_TABLES, instance);
}

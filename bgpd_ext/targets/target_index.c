// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the paths of one of bgpd's tables by their route, bitmask and Node Targets. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"
#include "lib/typerb.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/host/cursor.h"
#include "bgpd_ext/host/ext_communities.h"
#include "bgpd_ext/host/path_record.h"
#include "bgpd_ext/host/transit.h"
#include "bgpd_ext/targets/target_index.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, TARGET_INDEX, "Target index");
DEFINE_MTYPE_STATIC(EXT, TARGET_SET, "Target set");
DEFINE_MTYPE_STATIC(EXT, INDEXED_PATH, "Indexed path");

PREDECL_RBTREE_UNIQ(set_targets);

/* One route target of one set. The index sorts these, so a membership matches a run of them. */
struct set_target {
	struct set_targets_item item;
	uint8_t target[EXT_COMMUNITY_SIZE];
	struct target_set *set; /* NULL if the entry is not in the tree */
};

struct indexed_path {
	struct path_record on_path;
	struct set_paths_item in_set;
	struct bgp_path_info *path;
	struct target_set *set;
};

struct target_index {
	bool wide;
	struct job widening; /* offers the paths that the table held when the index became wide */
	struct cursor cursor;
	struct target_sets_head sets;
	struct set_targets_head by_target;
};

static int set_compare(const struct target_set *a, const struct target_set *b)
{
	return !reader_same(a->ext_communities, b->ext_communities) ||
	       !reader_same(a->containers, b->containers) || a->ipv6_targets != b->ipv6_targets;
}

static uint32_t set_hash(const struct target_set *set)
{
	return jhash(set->ext_communities.at, set->ext_communities.left,
		     set->containers.left ? jhash(set->containers.at, set->containers.left, 0) : 0);
}

static int target_compare(const struct set_target *a, const struct set_target *b)
{
	int order = memcmp(a->target, b->target, sizeof(a->target));

	return order ? order : numcmp((uintptr_t)a->set, (uintptr_t)b->set);
}

DECLARE_HASH(target_sets, struct target_set, item, set_compare, set_hash);
DECLARE_DLIST(set_paths, struct indexed_path, in_set);
DECLARE_RBTREE_UNIQ(set_targets, struct set_target, item, target_compare);

size_t sets_with_node_targets;

struct target_index *target_index_find(const struct bgp *bgp, afi_t afi, safi_t safi)
{
	return EXT_INSTANCE_PART(bgp, target_indexes[afi][safi]);
}

static struct target_index *index_get(struct bgp *bgp, afi_t afi, safi_t safi)
{
	struct target_index **index = &ext_instance_of(bgp)->target_indexes[afi][safi];

	if (!*index) {
		*index = XCALLOC(MTYPE_TARGET_INDEX, sizeof(**index));
		target_sets_init(&(*index)->sets);
		set_targets_init(&(*index)->by_target);
	}
	return *index;
}

static bool offer_paths(struct job *job, const struct slice *slice)
{
	struct target_index *index = container_of(job, struct target_index, widening);
	struct bgp_dest *dest;

	while ((dest = cursor_next(&index->cursor))) {
		for (struct bgp_path_info *path = bgp_dest_get_bgp_path_info(dest); path;
		     path = path->next)
			target_index_offer(path);
		bgp_dest_unlock_node(dest);
		if (slice_is_over(slice))
			return false;
	}
	return true;
}

static void widening_end(struct job *job, bool finished)
{
	cursor_close(&container_of(job, struct target_index, widening)->cursor);
}

DEFINE_JOB_TYPE(ext_widen_target_index, .step = offer_paths, .end = widening_end);

void target_index_widen(struct bgp *bgp, afi_t afi, safi_t safi)
{
	struct target_index *index = index_get(bgp, afi, safi);

	if (index->wide || ext_instance_is_going(bgp))
		return;
	index->wide = true;
	cursor_over_table(&index->cursor, bgp->rib[afi][safi]);
	job_schedule(&index->widening, &ext_widen_target_index, &ext_instance_of(bgp)->jobs);
}

bool target_index_is_complete(const struct target_index *index)
{
	return index && index->wide && !job_is_pending(&index->widening);
}

static size_t target_count(const struct target_set *set)
{
	return set->ext_communities.left / EXT_COMMUNITY_SIZE;
}

static void target_add(struct target_set *set, struct set_target *each, const uint8_t *target)
{
	struct target_index *index = set->index;

	/* No search starts from a Node Target. */
	if (is_node_target(target))
		return;
	memcpy(each->target, target, sizeof(each->target));
	each->set = set;
	if (set_targets_add(&index->by_target, each))
		each->set = NULL;
}

/* One allocation holds the set, its entries for the tree, and the bytes of its targets. */
static struct target_set *set_get(struct target_index *index, const struct target_set *key)
{
	struct target_set *set = target_sets_find(&index->sets, key);
	size_t targets = key->ext_communities.left, containers = key->containers.left;
	uint8_t *bytes;

	if (set)
		return set;

	set = XCALLOC(MTYPE_TARGET_SET, sizeof(*set) + target_count(key) * sizeof(*set->targets) +
						targets + containers);
	set->index = index;
	set->ipv6_targets = key->ipv6_targets;
	set->targets = (struct set_target *)(set + 1);
	bytes = (uint8_t *)(set->targets + target_count(key));
	memcpy(bytes, key->ext_communities.at, targets);
	if (containers)
		memcpy(bytes + targets, key->containers.at, containers);
	set->ext_communities = reader_of(bytes, targets);
	set->containers = reader_of(bytes + targets, containers);
	set_paths_init(&set->paths);
	target_sets_add(&index->sets, set);
	sets_with_node_targets += has_node_targets(set->ext_communities);

	for (size_t i = 0; i < target_count(set); i++)
		target_add(set, &set->targets[i], &bytes[i * EXT_COMMUNITY_SIZE]);
	return set;
}

static void set_leave(struct indexed_path *entry)
{
	struct target_set *set = entry->set;
	struct target_index *index = set->index;

	set_paths_del(&set->paths, entry);
	if (set_paths_count(&set->paths))
		return;

	for (struct set_target *each = set->targets; each < set->targets + target_count(set);
	     each++) {
		if (each->set)
			set_targets_del(&index->by_target, each);
	}
	sets_with_node_targets -= has_node_targets(set->ext_communities);
	target_sets_del(&index->sets, set);
	for (size_t i = 0; i < array_size(set->interested); i++)
		darr_free(set->interested[i].groups);
	XFREE(MTYPE_TARGET_SET, set);
}

static struct indexed_path *entry_find(struct bgp_path_info *path)
{
	return container_of_null(path_index_record(path), struct indexed_path, on_path);
}

static void entry_free(struct indexed_path *entry)
{
	set_leave(entry);
	XFREE(MTYPE_INDEXED_PATH, entry);
}

void target_index_forget(struct bgp_path_info *path)
{
	struct indexed_path *entry = entry_find(path);

	if (!entry)
		return;
	path_set_index_record(path, NULL);
	entry_free(entry);
}

/* Copies the route targets and Node Targets into a buffer as long as the communities. */
static struct reader targets_among(struct reader communities, uint8_t *targets)
{
	const uint8_t *community;
	size_t length = 0;

	while ((community = next_ext_community(&communities))) {
		if (is_route_target(community) || is_node_target(community)) {
			memcpy(&targets[length], community, EXT_COMMUNITY_SIZE);
			length += EXT_COMMUNITY_SIZE;
		}
	}
	return reader_of(targets, length);
}

void target_index_offer(struct bgp_path_info *path)
{
	const struct bgp_table *table = bgp_dest_table(path->net);
	struct target_index *index = target_index_find(table->bgp, table->afi, table->safi);
	struct reader communities = attr_ext_communities(path->attr);
	uint8_t targets[communities.left + 1];
	struct target_set key, *set;
	struct indexed_path *entry;

	if (!(index && index->wide) && !has_node_targets(communities)) {
		target_index_forget(path);
		return;
	}
	key.ext_communities = targets_among(communities, targets);
	key.containers = attr_containers(path->attr);
	key.ipv6_targets = attr_has_ipv6_route_target(path->attr);
	if (at_end(&key.ext_communities) && at_end(&key.containers) && !key.ipv6_targets) {
		target_index_forget(path);
		return;
	}

	set = set_get(index ? index : index_get(table->bgp, table->afi, table->safi), &key);
	entry = entry_find(path);
	if (!entry) {
		entry = XCALLOC(MTYPE_INDEXED_PATH, sizeof(*entry));
		entry->path = path;
		path_set_index_record(path, &entry->on_path);
	} else if (entry->set == set) {
		return;
	} else {
		set_leave(entry);
	}
	entry->set = set;
	set_paths_add_tail(&set->paths, entry);
}

struct target_set *target_set_of(struct bgp_path_info *path)
{
	struct indexed_path *entry = entry_find(path);

	return entry ? entry->set : NULL;
}

void target_index_visit(struct target_index *index, set_visitor *visit, void *arg)
{
	struct target_set *set;

	if (index)
		frr_each (target_sets, &index->sets, set)
			visit(set, arg);
}

void target_index_visit_rt(struct target_index *index, const struct rt_membership *membership,
			   set_visitor *visit, void *arg)
{
	struct set_target key = {}, *each;
	uint8_t leading[EXT_COMMUNITY_SIZE];

	if (!index)
		return;

	memcpy(key.target, membership->target, sizeof(key.target));
	for (each = set_targets_find_gteq(&index->by_target, &key); each;
	     each = set_targets_next(&index->by_target, each)) {
		memcpy(leading, each->target, sizeof(leading));
		route_target_cut(leading, membership->length);
		if (memcmp(leading, key.target, sizeof(leading)) != 0)
			break;
		visit(each->set, arg);
	}
}

size_t target_set_size(const struct target_set *set)
{
	return set_paths_count(&set->paths);
}

void target_set_paths(struct target_set *set, struct bgp_path_info ***paths)
{
	struct indexed_path *entry;

	frr_each (set_paths, &set->paths, entry)
		darr_push(*paths, entry->path);
}

void target_indexes_narrow(const struct bgp *bgp)
{
	struct target_index *index;
	afi_t afi;
	safi_t safi;

	FOREACH_AFI_SAFI (afi, safi)
		if ((index = target_index_find(bgp, afi, safi)))
			index->wide = false;
}

void target_indexes_free(struct bgp *bgp)
{
	struct target_index *index;
	struct target_set *set;
	afi_t afi;
	safi_t safi;

	FOREACH_AFI_SAFI (afi, safi) {
		index = target_index_find(bgp, afi, safi);
		if (!index)
			continue;
		assert(!job_is_pending(&index->widening));
		while ((set = target_sets_first(&index->sets)))
			target_index_forget(set_paths_first(&set->paths)->path);
		target_sets_fini(&index->sets);
		XFREE(MTYPE_TARGET_INDEX, ext_instance_of(bgp)->target_indexes[afi][safi]);
	}
}

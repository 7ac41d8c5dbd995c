// SPDX-License-Identifier: GPL-2.0-or-later
/* Groups the paths of one of bgpd's tables by their Node Targets. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/host/ext_communities.h"
#include "bgpd_ext/host/path_record.h"
#include "bgpd_ext/targets/target_index.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, TARGET_INDEX, "Target index");
DEFINE_MTYPE_STATIC(EXT, TARGET_SET, "Target set");
DEFINE_MTYPE_STATIC(EXT, INDEXED_PATH, "Indexed path");

struct indexed_path {
	struct path_record on_path;
	struct set_paths_item in_set;
	struct bgp_path_info *path;
	struct target_set *set;
};

struct target_index {
	struct target_sets_head sets;
};

static int set_compare(const struct target_set *a, const struct target_set *b)
{
	return !reader_same(a->ext_communities, b->ext_communities);
}

static uint32_t set_hash(const struct target_set *set)
{
	return jhash(set->ext_communities.at, set->ext_communities.left, 0);
}

DECLARE_HASH(target_sets, struct target_set, item, set_compare, set_hash);
DECLARE_DLIST(set_paths, struct indexed_path, in_set);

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
	}
	return *index;
}

bool target_index_is_empty(const struct target_index *index)
{
	return !index || !target_sets_count(&index->sets);
}

/* One allocation holds the set and the bytes of its targets. */
static struct target_set *set_get(struct target_index *index, const struct target_set *key)
{
	struct target_set *set = target_sets_find(&index->sets, key);
	struct reader targets = key->ext_communities;

	if (set)
		return set;
	set = XCALLOC(MTYPE_TARGET_SET, sizeof(*set) + targets.left);
	set->index = index;
	set->ext_communities = reader_of(memcpy(set + 1, targets.at, targets.left), targets.left);
	set_paths_init(&set->paths);
	target_sets_add(&index->sets, set);
	sets_with_node_targets++;
	return set;
}

static void set_leave(struct indexed_path *entry)
{
	struct target_set *set = entry->set;
	struct target_index *index = set->index;

	set_paths_del(&set->paths, entry);
	if (set_paths_count(&set->paths))
		return;

	sets_with_node_targets--;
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

/* Copies the Node Targets into a buffer as long as the communities. */
static struct reader targets_among(struct reader communities, uint8_t *targets)
{
	const uint8_t *community;
	size_t length = 0;

	while ((community = next_ext_community(&communities))) {
		if (is_node_target(community)) {
			memcpy(&targets[length], community, EXT_COMMUNITY_SIZE);
			length += EXT_COMMUNITY_SIZE;
		}
	}
	return reader_of(targets, length);
}

void target_index_offer(struct bgp_path_info *path)
{
	const struct bgp_table *table = bgp_dest_table(path->net);
	struct reader communities = attr_ext_communities(path->attr);
	uint8_t targets[communities.left + 1];
	struct target_set key, *set;
	struct indexed_path *entry;

	key.ext_communities = targets_among(communities, targets);
	if (at_end(&key.ext_communities)) {
		target_index_forget(path);
		return;
	}

	set = set_get(index_get(table->bgp, table->afi, table->safi), &key);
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
		while ((set = target_sets_first(&index->sets)))
			target_index_forget(set_paths_first(&set->paths)->path);
		target_sets_fini(&index->sets);
		XFREE(MTYPE_TARGET_INDEX, ext_instance_of(bgp)->target_indexes[afi][safi]);
	}
}

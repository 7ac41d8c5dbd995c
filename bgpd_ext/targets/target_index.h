// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Groups the paths of one of bgpd's tables that have Node Targets.
 *
 * Paths that carry the same Node Targets share a target set, so what follows from those targets is
 * worked out once for each set, and not for each path.
 *
 * Invariants:
 * - A path has an index record (host/path_record.h) exactly while it is in an index. The index
 *   takes no lock on a path: bgpd says when a path changes and when it leaves its dest.
 * - A set is never empty.
 */
#ifndef EXT_TARGETS_TARGET_INDEX_H
#define EXT_TARGETS_TARGET_INDEX_H

#include "lib/typesafe.h"

#include "bgpd_ext/wire/reader.h"

struct bgp;
struct bgp_path_info;
struct target_index;
struct update_group;

/* export/interests.c caches here the update groups that may be sent a set's paths. */
struct interested_groups {
	struct update_group **groups; /* a darr */
	uint64_t stamp;		      /* the cache is valid until a group or a setting changes */
};

PREDECL_HASH(target_sets);
PREDECL_DLIST(set_paths);

/* The paths that carry the same targets. The index owns it, and frees it with its last path. */
struct target_set {
	struct target_sets_item item;
	struct target_index *index;
	struct reader ext_communities; /* the Node Targets alone */
	struct set_paths_head paths;
	struct interested_groups interested[2]; /* of the table's family, and of labeled unicast */
};

/* NULL stands for an empty index. */
struct target_index *target_index_find(const struct bgp *bgp, afi_t afi, safi_t safi);
bool target_index_is_empty(const struct target_index *index);

/* Puts the path into the set for its present targets, or takes it out of the index. */
void target_index_offer(struct bgp_path_info *path);
void target_index_forget(struct bgp_path_info *path);
struct target_set *target_set_of(struct bgp_path_info *path);

/* Whether any path of any table has a Node Target. Inline, since every route asks several times. */
static inline bool node_targets_exist(void)
{
	extern size_t sets_with_node_targets;

	return sets_with_node_targets;
}

/* For lifecycle.c, when the instance is freed. */
void target_indexes_free(struct bgp *bgp);

#endif

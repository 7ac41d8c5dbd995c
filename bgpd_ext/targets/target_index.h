// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds the paths of one of bgpd's tables by their route, bitmask and Node Targets.
 *
 * Paths that carry the same targets share a target set, so a membership is compared with each set
 * once, and not with each path. An index starts narrow: it holds only the paths that have a Node
 * Target. The first constrained peer makes it wide, and a job then adds every path with any target.
 *
 * Invariants:
 * - A path has an index record (host/path_record.h) exactly while it is in an index. The index
 *   takes no lock on a path: bgpd says when a path changes and when it leaves its dest.
 * - A set is never empty.
 * - Only a complete index, which is wide and has finished that job, knows that a route is absent.
 */
#ifndef EXT_TARGETS_TARGET_INDEX_H
#define EXT_TARGETS_TARGET_INDEX_H

#include "lib/typesafe.h"

#include "bgpd_ext/wire/membership.h"

struct bgp;
struct bgp_path_info;
struct target_index;
struct set_target;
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
	struct reader ext_communities; /* route targets and Node Targets alone */
	struct reader containers;
	bool ipv6_targets;
	struct set_paths_head paths;
	struct set_target *targets;
	struct interested_groups interested[2]; /* of the table's family, and of labeled unicast */
};

/* NULL stands for an empty index. */
struct target_index *target_index_find(const struct bgp *bgp, afi_t afi, safi_t safi);

void target_index_widen(struct bgp *bgp, afi_t afi, safi_t safi);
bool target_index_is_complete(const struct target_index *index);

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

/* The visitor must not change the index. A set may come up once for each target that matches. */
typedef void set_visitor(struct target_set *set, void *arg);
void target_index_visit(struct target_index *index, set_visitor *visit, void *arg);
void target_index_visit_rt(struct target_index *index, const struct rt_membership *membership,
			   set_visitor *visit, void *arg);

size_t target_set_size(const struct target_set *set);

/* Appends the set's paths to a darr. */
void target_set_paths(struct target_set *set, struct bgp_path_info ***paths);

/* For lifecycle.c: when the instance is deleted, and when it is freed. */
void target_indexes_narrow(const struct bgp *bgp);
void target_indexes_free(struct bgp *bgp);

#endif

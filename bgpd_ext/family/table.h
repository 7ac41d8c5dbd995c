// SPDX-License-Identifier: GPL-2.0-or-later
/* One family's routes in one BGP instance: each NLRI, its paths, and the order of the changes. */
#ifndef EXT_FAMILY_TABLE_H
#define EXT_FAMILY_TABLE_H

#include "lib/frrevent.h"
#include "lib/typesafe.h"

#include "bgpd_ext/family/attr.h"
#include "bgpd_ext/family/routes.h"

PREDECL_DLIST(changes);
PREDECL_DLIST(dest_paths);
PREDECL_DLIST(source_paths);
PREDECL_DLIST(table_peer_afs);
PREDECL_RBTREE_UNIQ(dests);
PREDECL_RBTREE_UNIQ(journal);
PREDECL_RBTREE_NONUNIQ(target_tags);

struct ext_peer_af;
struct target_tag;

enum staleness {
	STALE_RESTART = 1 << 0,
	STALE_LONG_LIVED = 1 << 1,
	STALE_REFRESH = 1 << 2, /* to be removed unless it is announced again */
};

struct ext_path {
	struct dest_paths_item in_dest;
	struct source_paths_item in_source;
	struct ext_dest *dest;
	struct ext_peer_af *from; /* NULL for our own */
	struct ext_attr *received;
	struct ext_attr *attributes; /* after the input rules; NULL if they refuse the path */
	struct target_tag *tags;     /* its places in the index by target */
	uint8_t tag_count;
	uint32_t identifier; /* the originator's, in host byte order */
	bool external;
	bool counts, picked; /* of a membership: see counting.h */
	uint8_t stale;
	const struct ext_path *next_unlike; /* see decide_among_unlike() */
};

struct ext_dest {
	struct dests_item in_table;
	struct journal_item in_journal;
	struct changes_item in_changes;
	uint64_t version;
	struct reader nlri;
	/* Best first, but for MED, which gives no total order; the refused ones last. */
	struct dest_paths_head paths;
	uint32_t paths_with_med;
	uint32_t slot; /* its number in the table, which is small */
	bool unlike_known;
	const struct ext_path *best; /* the one last given to family_route_changed */
	size_t locks;		     /* by Adj-RIBs-Out, which outlast the paths */
	uint8_t bytes[];
};

/*
 * The journal has each entry once, by the time of its last change. A peer's backlog is a position
 * in it, so a peer that stops reading costs no memory.
 */
struct ext_table {
	struct bgp *bgp;
	enum family_id family;
	struct dests_head dests;
	struct journal_head journal;
	struct changes_head changes; /* the journal once more, for quick steps along it */
	struct ext_dest **slots;     /* a darr */
	uint32_t *free_slots;	     /* a darr */
	unsigned int external_paths;
	int peer_afs_up;
	uint64_t version;
	uint64_t general_version;     /* of the last change to a route that does not go back */
	struct target_tags_head tags; /* in a constrained family */
	struct source_paths_head own;
	struct table_peer_afs_head peer_afs;
	struct ext_dest *default_membership; /* always there in a family of memberships */
	time_t first_session;
	struct event *announce;
	struct timeval announced;
};

DECLARE_DLIST(changes, struct ext_dest, in_changes);
DECLARE_DLIST(dest_paths, struct ext_path, in_dest);
DECLARE_DLIST(source_paths, struct ext_path, in_source);

int ext_dest_compare(const struct ext_dest *a, const struct ext_dest *b);
DECLARE_RBTREE_UNIQ(dests, struct ext_dest, in_table, ext_dest_compare);

struct ext_table *ext_table_find(const struct bgp *bgp, enum family_id family);
struct ext_table *ext_table_get(struct bgp *bgp, enum family_id family);
/* Its links must be gone. */
void ext_tables_delete(struct bgp *bgp);

struct ext_dest *ext_dest_find(struct ext_table *table, struct reader nlri);
/* The entry that changed next after this version, or NULL. */
struct ext_dest *ext_table_change_after(struct ext_table *table, uint64_t version);
/* Has every peer look at the entry again. */
void ext_dest_touch(struct ext_table *table, struct ext_dest *dest);
/* Frees the entry if that was the last hold and it has no path. */
void ext_dest_unlock(struct ext_table *table, struct ext_dest *dest);

struct ext_path *ext_path_find(struct ext_table *table, const struct ext_peer_af *from,
			       struct reader nlri);
/* Adds or replaces a path, which is then fresh. Takes references of its own. */
void ext_path_set(struct ext_table *table, struct ext_peer_af *from, struct reader nlri,
		  struct ext_attr *received, struct ext_attr *attributes);
void ext_path_remove(struct ext_table *table, struct ext_path *path);
/* Runs the input rules again, and tells the features even if the result is the same. */
void ext_path_reconsider(struct ext_table *table, struct ext_path *path);
/* Removes those of a source's paths that are stale in one of these ways. */
void ext_paths_sweep(struct ext_table *table, struct source_paths_head *paths, uint8_t staleness);

/* Before a path, usable or not, may change. A new one has no attributes yet. */
DECLARE_HOOK(family_path_changing, (struct ext_table * table, const struct ext_path *path, bool leaves), (table, path, leaves));

/* Any path of the entry came, changed or, if it has no attributes, ceased to be usable. */
DECLARE_HOOK(family_paths_changed, (struct ext_table * table, const struct ext_dest *dest, const struct ext_path *path), (table, dest, path));

/* The best of the paths for this router, else the best of the rest; NULL without a usable one. */
const struct ext_path *ext_dest_best(const struct ext_table *table, const struct ext_dest *dest);
struct family_route ext_path_view(const struct ext_table *table, const struct ext_path *path);

#endif

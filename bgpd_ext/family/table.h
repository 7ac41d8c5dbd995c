// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The RIB of one family in one BGP instance: a dest for each NLRI, its paths, and a journal.
 *
 * The journal has each dest once, in the order of its last change. A neighbor's backlog is only a
 * position in the journal, so a neighbor that stops reading costs no memory.
 *
 * Invariants:
 * - A dest lives while it has a lock. Each path has one, and so has each Adj-RIB-Out with a route
 *   for it, so a dest outlives its paths until every neighbor was sent the withdrawal.
 * - A dest's usable paths come first, in the order of decision_compare().
 * - Each change of a usable path gives its dest a new version, and wakes the neighbors.
 */
#ifndef EXT_FAMILY_TABLE_H
#define EXT_FAMILY_TABLE_H

#include "bgpd_ext/family/adj_in.h"
#include "bgpd_ext/family/attr.h"
#include "bgpd_ext/family/routes.h"

PREDECL_DLIST(changes);
PREDECL_DLIST(dest_paths);
PREDECL_DLIST(table_peer_afs);
PREDECL_RBTREE_UNIQ(dests);
PREDECL_RBTREE_UNIQ(journal);

struct ext_path {
	struct dest_paths_item in_dest;
	struct adj_in_paths_item in_source;
	struct ext_dest *dest;
	struct adj_in *from; /* NULL for our own */
	struct ext_attr *received;
	struct ext_attr *attributes; /* after the input rules; NULL if they refuse the path */
	uint64_t epoch;		     /* of its Adj-RIB-In, when it was last announced */
	uint32_t identifier;	     /* the originator's, in host byte order */
	uint32_t length, med;	     /* as "bgp bestpath" has them counted */
	bool external;
	bool internal;	  /* a path from another member of the confederation is neither */
	uint8_t standing; /* what decision.c compares first; lower is better */

	/* For the family's path_changed, which must free the data when the attributes go. */
	uint8_t flags;
	void *data;
};

struct ext_dest {
	struct dests_item in_table;
	struct journal_item in_journal;
	struct changes_item in_changes;
	uint64_t version;
	struct reader nlri;
	struct dest_paths_head paths;
	uint32_t paths_with_med;
	uint32_t slot; /* a small number, unique in the table, for Adj-RIBs-Out */
	/* The best of the paths for this router, else the best of the rest, else NULL. */
	const struct ext_path *best;
	size_t locks;
	void *data; /* the family's, which must free it with the last usable path */
	uint8_t bytes[];
};

struct ext_table {
	struct bgp *bgp;
	enum family_id family;
	struct dests_head dests;
	struct ext_dest **slots; /* a darr */
	uint32_t *free_slots;	 /* a darr */
	struct adj_in own;	 /* the routes that this router originates */
	uint32_t own_local_pref; /* the default with which those were last given attributes */

	struct journal_head journal;
	struct changes_head changes; /* the journal once more, for quick steps along it */
	uint64_t version;
	uint64_t general_version; /* of the last change to a route that is not selective */
	struct event *announce;
	struct timeval announced;

	struct table_peer_afs_head peer_afs;
	int peer_afs_up;
	time_t first_session;
	struct event *end_of_rib_review; /* see end_of_rib.h */

	struct owned_jobs_head jobs; /* those that may outlive their neighbor */
	unsigned int reviews;	     /* how many Adj-RIBs-In are under review */
	void *data;		     /* the family's */
};

DECLARE_DLIST(changes, struct ext_dest, in_changes);
DECLARE_DLIST(dest_paths, struct ext_path, in_dest);
DECLARE_DLIST(adj_in_paths, struct ext_path, in_source);

int ext_dest_compare(const struct ext_dest *a, const struct ext_dest *b);
DECLARE_RBTREE_UNIQ(dests, struct ext_dest, in_table, ext_dest_compare);

struct ext_table *ext_table_find(const struct bgp *bgp, enum family_id family);
struct ext_table *ext_table_get(struct bgp *bgp, enum family_id family);
/* Call once the instance has no struct ext_peer_af left. */
void ext_tables_delete(struct bgp *bgp);

/* Gives our own routes "bgp default local-preference", of which bgpd tells only the neighbors. */
void ext_table_follow_local_pref(struct ext_table *table);

/* The dest that changed next after this version, or NULL. */
struct ext_dest *ext_table_change_after(struct ext_table *table, uint64_t version);
/* Call after a run of changes to a neighbor's paths, within the same event. */
void ext_table_changes_done(const struct ext_table *table);

struct ext_dest *ext_dest_find(struct ext_table *table, struct reader nlri);
/* Finds or makes the dest, and locks it. */
struct ext_dest *ext_dest_get(struct ext_table *table, struct reader nlri);
void ext_dest_unlock(struct ext_table *table, struct ext_dest *dest);
/* Has every neighbor look at the dest again. */
void ext_dest_touch(struct ext_table *table, struct ext_dest *dest);

/* In these two, from is NULL for our own routes. */
struct ext_path *ext_path_find(struct ext_table *table, const struct ext_peer_af *from,
			       struct reader nlri);
/* Adds or replaces a path, which is then not stale. Takes references of its own. */
void ext_path_set(struct ext_table *table, struct ext_peer_af *from, struct reader nlri,
		  struct ext_attr *received, struct ext_attr *attributes);
void ext_path_remove(struct ext_table *table, struct ext_path *path);
/* Runs the input rules again, and tells the family even if the result is the same. */
void ext_path_reconsider(struct ext_table *table, struct ext_path *path);

/* Whether graceful restart retains the path. */
bool ext_path_is_stale(const struct ext_path *path);
/* Whether the path was configured on its neighbor's behalf. */
bool ext_path_is_proxied(const struct ext_path *path);
struct family_route ext_path_view(const struct ext_table *table, const struct ext_path *path);

/* Set by BMP. Called before any path, usable or not, may change. A new one has no attributes. */
extern void (*ext_path_monitor)(struct ext_table *table, const struct ext_path *path, bool leaves);

#endif

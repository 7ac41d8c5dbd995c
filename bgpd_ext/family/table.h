// SPDX-License-Identifier: GPL-2.0-or-later
/* One family's routes in one BGP instance: each NLRI, its paths, and the order of the changes. */
#ifndef EXT_FAMILY_TABLE_H
#define EXT_FAMILY_TABLE_H

#include "lib/frrevent.h"
#include "lib/typesafe.h"

#include "bgpd_ext/family/bundle.h"
#include "bgpd_ext/family/routes.h"

PREDECL_DLIST(changes);
PREDECL_DLIST(entry_paths);
PREDECL_DLIST(source_paths);
PREDECL_DLIST(table_links);
PREDECL_RBTREE_UNIQ(entries);
PREDECL_RBTREE_UNIQ(journal);
PREDECL_RBTREE_NONUNIQ(target_tags);

struct link;
struct target_tag;

enum staleness {
	STALE_RESTART = 1 << 0,
	STALE_LONG_LIVED = 1 << 1,
	STALE_REFRESH = 1 << 2, /* to be removed unless it is announced again */
};

struct path {
	struct entry_paths_item in_entry;
	struct source_paths_item in_source;
	struct entry *entry;
	struct link *from; /* NULL for our own */
	struct bundle *received;
	struct bundle *attributes; /* after the input rules; NULL if they refuse the path */
	struct target_tag *tags;   /* its places in the index by target */
	uint8_t tag_count;
	uint32_t identifier; /* the originator's, in host byte order */
	bool external;
	bool counts, picked; /* of a membership: see counting.h */
	uint8_t stale;
	const struct path *next_unlike; /* see decide_among_unlike() */
};

struct entry {
	struct entries_item in_table;
	struct journal_item in_journal;
	struct changes_item in_changes;
	uint64_t version;
	struct reader nlri;
	/* Best first, but for MED, which gives no total order; the refused ones last. */
	struct entry_paths_head paths;
	uint32_t paths_with_med;
	uint32_t slot; /* its number in the table, which is small */
	bool unlike_known;
	const struct path *standing; /* the one last given to family_route_changed */
	size_t holds;		     /* by Adj-RIBs-Out, which outlast the paths */
	uint8_t bytes[];
};

/*
 * The journal has each entry once, by the time of its last change. A peer's backlog is a position
 * in it, so a peer that stops reading costs no memory.
 */
struct table {
	struct bgp *bgp;
	enum family_id family;
	struct entries_head entries;
	struct journal_head journal;
	struct changes_head changes; /* the journal once more, for quick steps along it */
	struct entry **slots;	     /* a darr */
	uint32_t *free_slots;	     /* a darr */
	unsigned int external_paths;
	int links_up;
	uint64_t version;
	uint64_t general_version;     /* of the last change to a route that does not go back */
	struct target_tags_head tags; /* in a constrained family */
	struct source_paths_head own;
	struct table_links_head links;
	struct entry *default_membership; /* always there in a family of memberships */
	time_t first_session;
	struct event *announce;
	struct timeval announced;
};

DECLARE_DLIST(changes, struct entry, in_changes);
DECLARE_DLIST(entry_paths, struct path, in_entry);
DECLARE_DLIST(source_paths, struct path, in_source);

int entry_compare(const struct entry *a, const struct entry *b);
DECLARE_RBTREE_UNIQ(entries, struct entry, in_table, entry_compare);

struct table *table_find(const struct bgp *bgp, enum family_id family);
struct table *table_get(struct bgp *bgp, enum family_id family);
/* Its links must be gone. */
void tables_delete(struct bgp *bgp);

struct entry *entry_find(struct table *table, struct reader nlri);
/* The entry that changed next after this version, or NULL. */
struct entry *table_change_after(struct table *table, uint64_t version);
/* Has every peer look at the entry again. */
void entry_touch(struct table *table, struct entry *entry);
/* Frees the entry if that was the last hold and it has no path. */
void entry_release(struct table *table, struct entry *entry);

struct path *path_find(struct table *table, const struct link *from, struct reader nlri);
/* Adds or replaces a path, which is then fresh. Takes references of its own. */
void path_set(struct table *table, struct link *from, struct reader nlri, struct bundle *received,
	      struct bundle *attributes);
void path_remove(struct table *table, struct path *path);
/* Runs the input rules again, and tells the features even if the result is the same. */
void path_reconsider(struct table *table, struct path *path);
/* Removes those of a source's paths that are stale in one of these ways. */
void paths_sweep(struct table *table, struct source_paths_head *paths, uint8_t staleness);

/* Before a path, usable or not, may change. A new one has no attributes yet. */
DECLARE_HOOK(family_path_changing, (struct table * table, const struct path *path, bool leaves), (table, path, leaves));

/* Any path of the entry came, changed or, if it has no attributes, ceased to be usable. */
DECLARE_HOOK(family_paths_changed, (struct table * table, const struct entry *entry, const struct path *path), (table, entry, path));

/* The best of the paths for this router, else the best of the rest; NULL without a usable one. */
const struct path *entry_standing(const struct table *table, const struct entry *entry);
struct family_route path_view(const struct table *table, const struct path *path);

#endif

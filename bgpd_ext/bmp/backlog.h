// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The changes that a BMP station has yet to be sent: each changed path once, with what was last
 * reported of it. A path that comes and goes unreported leaves nothing, so a station that stops
 * reading costs no more than the tables do.
 */
#ifndef EXT_BMP_BACKLOG_H
#define EXT_BMP_BACKLOG_H

#include "bgpd_ext/bmp/monitored.h"
#include "bgpd_ext/family/table.h"

PREDECL_DLIST(backlog_queue);
PREDECL_RBTREE_UNIQ(backlog_index);

struct backlog_entry {
	struct backlog_queue_item in_queue;
	struct backlog_index_item in_index;
	uint64_t instance;
	uint64_t peer; /* zero for the Loc-RIB */
	enum family_id family;
	struct reader nlri;
	struct ext_attr *reported[VIEW_COUNT];
	struct timeval changed;
	uint8_t bytes[];
};

struct backlog {
	struct backlog_queue_head queue;
	struct backlog_index_head index;
};

/* Returns the path's attributes in that view, or NULL. The path may be NULL. */
struct ext_attr *backlog_attributes_in_view(const struct ext_path *path, enum bmp_view view);

void backlog_init(struct backlog *backlog);
void backlog_fini(struct backlog *backlog);

/* Call before the path changes. */
void backlog_note(struct backlog *backlog, const struct ext_table *table,
		  const struct ext_path *path, unsigned int views, bool leaves);
/* Returns the oldest entry, or NULL. */
struct backlog_entry *backlog_first(struct backlog *backlog);
void backlog_remove(struct backlog *backlog, struct backlog_entry *entry);
/* Call when the session ends: Peer Down withdraws all the peer's paths. */
void backlog_forget_peer(struct backlog *backlog, const struct peer *peer);

#endif

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a station has yet to hear: each changed path once, with what the station was last told of
 * it. A path that comes and goes unheard leaves nothing, so a station that stops reading costs no
 * more than the tables do.
 */
#ifndef EXT_BMP_BACKLOG_H
#define EXT_BMP_BACKLOG_H

#include "bgpd_ext/bmp/monitored.h"
#include "bgpd_ext/family/table.h"

PREDECL_DLIST(news_queue);
PREDECL_RBTREE_UNIQ(news_index);

/* Objects are known by their IDs, since it may outlast them. */
struct news {
	struct news_queue_item in_queue;
	struct news_index_item in_index;
	uint64_t instance;
	uint64_t peer; /* zero for the Loc-RIB */
	enum family_id family;
	struct reader nlri;
	struct ext_attr *told[VIEW_COUNT];
	struct timeval changed;
	uint8_t bytes[];
};

struct backlog {
	struct news_queue_head queue;
	struct news_index_head index;
};

/* What a view has of a path, or NULL. The path may be NULL. */
struct ext_attr *attributes_in_view(const struct ext_path *path, enum bmp_view view);

void backlog_init(struct backlog *backlog);
void backlog_fini(struct backlog *backlog);

/* Call it before the path changes. */
void backlog_note(struct backlog *backlog, const struct ext_table *table,
		  const struct ext_path *path, unsigned int views, bool leaves);
/* The oldest, or NULL. */
struct news *backlog_first(struct backlog *backlog);
void backlog_remove(struct backlog *backlog, struct news *news);
/* A Peer Down has told the station all. */
void backlog_forget_peer(struct backlog *backlog, const struct peer *peer);

#endif

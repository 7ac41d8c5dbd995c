// SPDX-License-Identifier: GPL-2.0-or-later
/* Queues the changes that a BMP station has yet to hear. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/bmp/backlog.h"
#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, BMP_BACKLOG, "BMP change");

static int entry_compare(const struct backlog_entry *a, const struct backlog_entry *b)
{
	if (a->peer != b->peer)
		return numcmp(a->peer, b->peer);
	if (a->instance != b->instance)
		return numcmp(a->instance, b->instance);
	if (a->family != b->family)
		return numcmp(a->family, b->family);
	if (a->nlri.left != b->nlri.left)
		return numcmp(a->nlri.left, b->nlri.left);
	return memcmp(a->nlri.at, b->nlri.at, a->nlri.left);
}

DECLARE_DLIST(backlog_queue, struct backlog_entry, in_queue);
DECLARE_RBTREE_UNIQ(backlog_index, struct backlog_entry, in_index, entry_compare);

/* A station drops a neighbor's paths with its session, and a proxy's came from no neighbor. */
struct ext_attr *backlog_attributes_in_view(const struct ext_path *path, enum bmp_view view)
{
	if (!path)
		return NULL;
	if (view == VIEW_LOC_RIB)
		return path == path->dest->best ? path->attributes : NULL;
	if (!path->from || path->from->session_lost || ext_path_is_proxied(path) ||
	    ext_path_is_stale(path))
		return NULL;
	return view == VIEW_PRE_POLICY ? path->received : path->attributes;
}

void backlog_init(struct backlog *backlog)
{
	backlog_queue_init(&backlog->queue);
	backlog_index_init(&backlog->index);
}

void backlog_fini(struct backlog *backlog)
{
	struct backlog_entry *entry;

	while ((entry = backlog_first(backlog)))
		backlog_remove(backlog, entry);
	backlog_queue_fini(&backlog->queue);
	backlog_index_fini(&backlog->index);
}

struct backlog_entry *backlog_first(struct backlog *backlog)
{
	return backlog_queue_first(&backlog->queue);
}

void backlog_remove(struct backlog *backlog, struct backlog_entry *entry)
{
	backlog_queue_del(&backlog->queue, entry);
	backlog_index_del(&backlog->index, entry);
	for (enum bmp_view view = 0; view < VIEW_COUNT; view++)
		ext_attr_unintern(&entry->reported[view]);
	XFREE(MTYPE_BMP_BACKLOG, entry);
}

static void note(struct backlog *backlog, const struct backlog_entry *key, bool leaves)
{
	struct backlog_entry *entry = backlog_index_find(&backlog->index, key);

	if (!entry) {
		entry = XMALLOC(MTYPE_BMP_BACKLOG, sizeof(*entry) + key->nlri.left);
		*entry = *key;
		entry->nlri.at = memcpy(entry->bytes, key->nlri.at, key->nlri.left);
		for (enum bmp_view view = 0; view < VIEW_COUNT; view++)
			ext_attr_ref(entry->reported[view]);
		backlog_index_add(&backlog->index, entry);
		backlog_queue_add_tail(&backlog->queue, entry);
	}
	gettimeofday(&entry->changed, NULL);
	if (leaves && !entry->reported[VIEW_PRE_POLICY] && !entry->reported[VIEW_LOC_RIB])
		backlog_remove(backlog, entry);
}

void backlog_note(struct backlog *backlog, const struct ext_table *table,
		  const struct ext_path *path, unsigned int views, bool leaves)
{
	const struct ext_dest *dest = path->dest;
	struct backlog_entry key = { .instance = QOBJ_ID(table->bgp),
				     .family = table->family,
				     .nlri = dest->nlri };

	if (CHECK_FLAG(views, 1 << VIEW_LOC_RIB)) {
		struct backlog_entry best = key;

		best.reported[VIEW_LOC_RIB] = backlog_attributes_in_view(dest->best, VIEW_LOC_RIB);
		note(backlog, &best, leaves && dest_paths_count(&dest->paths) == 1);
	}
	if (CHECK_FLAG(views, ~(1U << VIEW_LOC_RIB)) && path->from && !path->from->session_lost &&
	    peer_established(path->from->peer->connection)) {
		key.peer = QOBJ_ID(path->from->peer);
		key.reported[VIEW_PRE_POLICY] = backlog_attributes_in_view(path, VIEW_PRE_POLICY);
		key.reported[VIEW_POST_POLICY] = backlog_attributes_in_view(path, VIEW_POST_POLICY);
		/* The entry of a retired path may also stand for its successor. */
		note(backlog, &key, leaves && path->from->paf);
	}
}

void backlog_forget_peer(struct backlog *backlog, const struct peer *peer)
{
	const struct backlog_entry first = { .peer = QOBJ_ID(peer) };
	struct backlog_entry *entry;

	while ((entry = backlog_index_find_gteq(&backlog->index, &first)) &&
	       entry->peer == first.peer)
		backlog_remove(backlog, entry);
}

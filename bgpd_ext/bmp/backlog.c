// SPDX-License-Identifier: GPL-2.0-or-later
/* Queues the changes that a BMP station has yet to hear. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/bmp/backlog.h"
#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, BMP_NEWS, "BMP change");

static int news_compare(const struct news *a, const struct news *b)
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

DECLARE_DLIST(news_queue, struct news, in_queue);
DECLARE_RBTREE_UNIQ(news_index, struct news, in_index, news_compare);

/* A station drops a neighbor's paths with its session, and a proxy's came from no neighbor. */
struct ext_attr *attributes_in_view(const struct ext_path *path, enum bmp_view view)
{
	if (!path)
		return NULL;
	if (view == VIEW_LOC_RIB)
		return path == path->dest->best ? path->attributes : NULL;
	if (!path->from || path->from->is_proxy || (path->stale & STALE_RESTART))
		return NULL;
	return view == VIEW_PRE_POLICY ? path->received : path->attributes;
}

void backlog_init(struct backlog *backlog)
{
	news_queue_init(&backlog->queue);
	news_index_init(&backlog->index);
}

void backlog_fini(struct backlog *backlog)
{
	struct news *news;

	while ((news = backlog_first(backlog)))
		backlog_remove(backlog, news);
	news_queue_fini(&backlog->queue);
	news_index_fini(&backlog->index);
}

struct news *backlog_first(struct backlog *backlog)
{
	return news_queue_first(&backlog->queue);
}

void backlog_remove(struct backlog *backlog, struct news *news)
{
	news_queue_del(&backlog->queue, news);
	news_index_del(&backlog->index, news);
	for (enum bmp_view view = 0; view < VIEW_COUNT; view++)
		ext_attr_unintern(&news->told[view]);
	XFREE(MTYPE_BMP_NEWS, news);
}

static void note(struct backlog *backlog, const struct news *key, bool leaves)
{
	struct news *news = news_index_find(&backlog->index, key);

	if (!news) {
		news = XMALLOC(MTYPE_BMP_NEWS, sizeof(*news) + key->nlri.left);
		*news = *key;
		news->nlri.at = memcpy(news->bytes, key->nlri.at, key->nlri.left);
		for (enum bmp_view view = 0; view < VIEW_COUNT; view++)
			ext_attr_ref(news->told[view]);
		news_index_add(&backlog->index, news);
		news_queue_add_tail(&backlog->queue, news);
	}
	gettimeofday(&news->changed, NULL);
	if (leaves && !news->told[VIEW_PRE_POLICY] && !news->told[VIEW_LOC_RIB])
		backlog_remove(backlog, news);
}

void backlog_note(struct backlog *backlog, const struct ext_table *table,
		  const struct ext_path *path, unsigned int views, bool leaves)
{
	const struct ext_dest *dest = path->dest;
	struct news key = { .instance = QOBJ_ID(table->bgp),
			    .family = table->family,
			    .nlri = dest->nlri };

	if (CHECK_FLAG(views, 1 << VIEW_LOC_RIB)) {
		struct news best = key;

		best.told[VIEW_LOC_RIB] = attributes_in_view(dest->best, VIEW_LOC_RIB);
		note(backlog, &best, leaves && dest_paths_count(&dest->paths) == 1);
	}
	if (CHECK_FLAG(views, ~(1U << VIEW_LOC_RIB)) && path->from &&
	    peer_established(path->from->peer->connection)) {
		key.peer = QOBJ_ID(path->from->peer);
		key.told[VIEW_PRE_POLICY] = attributes_in_view(path, VIEW_PRE_POLICY);
		key.told[VIEW_POST_POLICY] = attributes_in_view(path, VIEW_POST_POLICY);
		note(backlog, &key, leaves);
	}
}

void backlog_forget_peer(struct backlog *backlog, const struct peer *peer)
{
	const struct news first = { .peer = QOBJ_ID(peer) };
	struct news *news;

	while ((news = news_index_find_gteq(&backlog->index, &first)) && news->peer == first.peer)
		backlog_remove(backlog, news);
}

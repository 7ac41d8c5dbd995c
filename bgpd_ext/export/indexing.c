// SPDX-License-Identifier: GPL-2.0-or-later
/* Files the routes that a table holds already in its target index. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/indexing.h"
#include "bgpd_ext/export/ledger.h"
#include "bgpd_ext/targets/target_index.h"

struct indexing {
	struct bgp_table *table;
	struct cursor cursor;
};

static struct indexing *queue; /* a darr */
static struct event *slice;

static void drop(uint place)
{
	cursor_close(&queue[place].cursor);
	darr_remove(queue, place);
}

static void run_slice(struct event *event)
{
	struct timeval start;

	monotime(&start);
	while (darr_len(queue) && !slice_is_over(&start)) {
		struct bgp_table *table = queue[0].table;
		struct bgp_dest *dest = cursor_next(&queue[0].cursor);

		if (!dest) {
			target_index_set_complete(
				target_index_find(table->bgp, table->afi, table->safi));
			drop(0);
			continue;
		}
		for (struct bgp_path_info *path = bgp_dest_get_bgp_path_info(dest); path;
		     path = path->next)
			target_index_offer(path);
		bgp_dest_unlock_node(dest);
	}
	if (darr_len(queue))
		event_add_event(bm->master, run_slice, NULL, 0, &slice);
}

void index_table(struct bgp *bgp, afi_t afi, safi_t safi)
{
	struct indexing indexing = { .table = bgp->rib[afi][safi] };

	if (instance_is_going(bgp))
		return;
	cursor_over_table(&indexing.cursor, indexing.table);
	darr_push(queue, indexing);
	event_add_event(bm->master, run_slice, NULL, 0, &slice);
}

void indexing_cancel(const struct bgp *bgp)
{
	for (int i = darr_ilen(queue) - 1; i >= 0; i--)
		if (!bgp || queue[i].table->bgp == bgp)
			drop(i);
	if (!bgp) {
		darr_free(queue);
		event_cancel(&slice);
	}
}

// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A position among bgpd's routes that stays valid while the tables change, for a job's walk.
 *
 * A cursor locks the nodes that it points to, so bgpd cannot free them between two slices. It
 * returns each dest that was there at its start and still is. A dest that is added meanwhile may or
 * may not be returned; bgpd announces that one anyway.
 */
#ifndef EXT_HOST_CURSOR_H
#define EXT_HOST_CURSOR_H

#include "bgpd_ext/wire/policy.h"

struct bgp_dest;
struct bgp_table;
struct route_node;

struct cursor {
	struct prefix_range range;
	struct route_node *node;	/* in a range: the next to look at */
	struct bgp_dest *distinguisher; /* in a VPN table: the next RD's table */
	struct bgp_dest *dest;		/* in a table: the next to return */
};

/* The cursor must be all zero, as it is after cursor_close(). */
void cursor_over_range(struct cursor *cursor, struct bgp_table *table,
		       const struct prefix_range *range);
void cursor_over_table(struct cursor *cursor, struct bgp_table *table);

void cursor_copy(struct cursor *cursor, const struct cursor *original);

/* Returns a locked dest, which the caller unlocks, or NULL at the end. */
struct bgp_dest *cursor_next(struct cursor *cursor);
void cursor_close(struct cursor *cursor);

#endif

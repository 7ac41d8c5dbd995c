// SPDX-License-Identifier: GPL-2.0-or-later
/* A position among bgpd's routes that stays valid while the tables change. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_route.h"
#include "bgpd/bgp_table.h"

#include "bgpd_ext/host/cursor.h"

/* bgp_table_subtree_lookup() gives up at a node without routes, so this descends by itself. */
void cursor_over_range(struct cursor *cursor, struct bgp_table *table,
		       const struct prefix_range *range)
{
	const struct prefix *root = &range->prefix;
	struct route_node *node = table->route_table->top;

	while (node && node->p.prefixlen < root->prefixlen)
		node = node->link[prefix_bit(&root->u.prefix, node->p.prefixlen)];

	cursor->range = *range;
	if (node && prefix_match(root, &node->p))
		cursor->node = route_lock_node(node);
}

void cursor_over_table(struct cursor *cursor, struct bgp_table *table)
{
	if (table->safi == SAFI_MPLS_VPN || table->safi == SAFI_ENCAP || table->safi == SAFI_EVPN)
		cursor->distinguisher = bgp_table_top(table);
	else
		cursor->dest = bgp_table_top(table);
}

/* The next node in preorder, within the range's prefix and no deeper than its longest length. */
static struct route_node *successor(struct route_node *node, const struct prefix_range *range)
{
	if (node->p.prefixlen < range->longest && (node->l_left || node->l_right))
		return node->l_left ? node->l_left : node->l_right;

	for (; node->parent && node->parent->p.prefixlen >= range->prefix.prefixlen;
	     node = node->parent)
		if (node->parent->l_left == node && node->parent->l_right)
			return node->parent->l_right;
	return NULL;
}

static struct bgp_dest *next_in_range(struct cursor *cursor)
{
	struct bgp_dest *dest = NULL;

	while (cursor->node && !dest) {
		struct route_node *node = cursor->node;

		if (node->info && node->p.prefixlen >= cursor->range.shortest &&
		    node->p.prefixlen <= cursor->range.longest)
			dest = bgp_dest_lock_node(node->info);
		cursor->node = successor(node, &cursor->range);
		if (cursor->node)
			route_lock_node(cursor->node);
		route_unlock_node(node);
	}
	return dest;
}

struct bgp_dest *cursor_next(struct cursor *cursor)
{
	struct bgp_dest *dest;

	if (cursor->node)
		return next_in_range(cursor);

	while (!cursor->dest && cursor->distinguisher) {
		struct bgp_table *table = bgp_dest_get_bgp_table_info(cursor->distinguisher);

		cursor->dest = table ? bgp_table_top(table) : NULL;
		cursor->distinguisher = bgp_route_next(cursor->distinguisher);
	}
	if (!cursor->dest)
		return NULL;
	dest = bgp_dest_lock_node(cursor->dest);
	cursor->dest = bgp_route_next(dest);
	return dest;
}

void cursor_close(struct cursor *cursor)
{
	if (cursor->node)
		route_unlock_node(cursor->node);
	if (cursor->dest)
		bgp_dest_unlock_node(cursor->dest);
	if (cursor->distinguisher)
		bgp_dest_unlock_node(cursor->distinguisher);
	memset(cursor, 0, sizeof(*cursor));
}

void cursor_copy(struct cursor *cursor, const struct cursor *original)
{
	*cursor = *original;
	if (cursor->node)
		route_lock_node(cursor->node);
	if (cursor->dest)
		bgp_dest_lock_node(cursor->dest);
	if (cursor->distinguisher)
		bgp_dest_lock_node(cursor->distinguisher);
}

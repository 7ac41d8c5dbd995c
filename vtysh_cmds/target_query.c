// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads the target of a show command, and compares routes with it. */
#include <zebra.h>

#include "vtysh_cmds/show_instances.h"
#include "vtysh_cmds/target_query.h"

bool target_query_parse(struct target_query *query, struct vty *vty, bool json, const char *node,
			const char *route_target, const char *bitmask)
{
	const char *fault = NULL;

	*query = (struct target_query){ .kind = node	  ? QUERY_NODE
						: bitmask ? QUERY_BITMASK
							  : QUERY_ROUTE_TARGET };
	if (node)
		inet_pton(AF_INET, node, &query->node);
	else if (bitmask)
		fault = bitmask_parse(bitmask, &query->bitmask);
	else
		fault = rt_membership_parse(route_target, &query->route_target);
	if (fault)
		show_warning(vty, json, "\"%s\": %s", bitmask ?: route_target, fault);
	return !fault;
}

bool target_query_matches(const struct target_query *query, struct reader ext_communities,
			  struct reader containers)
{
	struct node_target node;
	const uint8_t *target;

	switch (query->kind) {
	case QUERY_ANY:
		return true;
	case QUERY_NODE:
		while (next_node_target(&ext_communities, &node))
			if (node.identifier.s_addr == query->node.s_addr)
				return true;
		return false;
	case QUERY_ROUTE_TARGET:
		while ((target = next_route_target(&ext_communities)))
			if (rt_membership_match(&query->route_target, target))
				return true;
		return false;
	case QUERY_BITMASK:
		break;
	}
	return bitmask_match_any(containers, &query->bitmask);
}

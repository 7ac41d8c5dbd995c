// SPDX-License-Identifier: GPL-2.0-or-later
/* Allocates labels for the paths that are sent because of Node Targets, and are not selected. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_label.h"
#include "bgpd/bgp_mplsvpn.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/choice.h"
#include "bgpd_ext/node_target/start.h"

static bool has_null_label(struct bgp_dest *dest)
{
	return decode_label(&dest->local_label) < MPLS_LABEL_UNRESERVED_MIN;
}

/*
 * In labeled unicast a prefix has one label, so any usable path can stand for the best. bgpd keeps
 * the present label if it is given that path as the old best too. That is right unless the prefix
 * must change between a null label, where the LSP ends here, and a real one.
 */
static bool label_prefix(const struct bgp_table *table, struct bgp_dest *dest)
{
	struct bgp_path_info *path = bgp_dest_get_bgp_path_info(dest);
	bool ends_here;

	while (path && !choice_is_candidate(path))
		path = path->next;
	if (!path)
		return false;
	ends_here = path->peer == table->bgp->peer_self || !bgp_path_info_has_valid_label(path);
	bgp_lu_handle_label_allocation(table->bgp, dest, path,
				       ends_here == has_null_label(dest) ? path : NULL, table->afi);
	return true;
}

/* Where bgpd swaps VPN labels, each path has a label of its own. */
static void label_paths(const struct bgp_table *table, struct bgp_dest *dest)
{
	for (struct bgp_path_info *path = bgp_dest_get_bgp_path_info(dest); path; path = path->next)
		bgp_mplsvpn_handle_label_allocation(table->bgp, dest,
						    choice_is_candidate(path) ? path : NULL, path,
						    table->afi);
}

static int allocate_labels(struct bgp_dest *dest, struct bgp_path_info *best)
{
	const struct bgp_table *table;

	if (!choice_has_node_targets(dest))
		return 0;
	table = bgp_dest_table(dest);
	if (table->safi != SAFI_MPLS_VPN)
		return table->safi == SAFI_UNICAST && !best && label_prefix(table, dest);
	label_paths(table, dest);
	return 1;
}

void node_target_labels_start(void)
{
	hook_register(bgp_path_labels, allocate_labels);
}

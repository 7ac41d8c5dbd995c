// SPDX-License-Identifier: GPL-2.0-or-later
/* Which of a prefix's paths a peer gets, when some have Node Targets. */
#ifndef EXT_EXPORT_CHOICE_H
#define EXT_EXPORT_CHOICE_H

#include "bgpd_ext/targets/node_target_fit.h"
#include "bgpd_ext/targets/target_index.h"

struct bgp_dest;
struct bgp_path_info;

bool choice_scan_for_node_targets(struct bgp_dest *dest);

/* As choice_scan_for_node_targets(), at no cost to a router that has no Node Target in any table.
 */
static inline bool choice_has_node_targets(struct bgp_dest *dest)
{
	return node_targets_exist() && choice_scan_for_node_targets(dest);
}

/* Whether bgp_best_selection() would consider the path, were it for this router. */
bool choice_is_candidate(const struct bgp_path_info *path);
/* The same, were no inbound policy to deny the path. */
bool choice_is_usable(const struct bgp_path_info *path);

enum target_fit choice_fit(struct bgp_path_info *path, const struct peer *to);

/*
 * The best path that is for the peer, else the best of the rest that may go there, else NULL.
 * Without Node Targets that is bgpd's own best path.
 */
struct bgp_path_info *choice_best_for(struct bgp_dest *dest, const struct peer *to);

#endif

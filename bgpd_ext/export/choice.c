// SPDX-License-Identifier: GPL-2.0-or-later
/* Which of a prefix's paths a peer gets, when some have Node Targets. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_aspath.h"
#include "bgpd/bgp_route.h"

#include "bgpd_ext/export/choice.h"
#include "bgpd_ext/host/ext_communities.h"

bool choice_scan_for_node_targets(struct bgp_dest *dest)
{
	for (struct bgp_path_info *path = bgp_dest_get_bgp_path_info(dest); path; path = path->next)
		if (path->module && has_node_targets(attr_ext_communities(path->attr)))
			return true;
	return false;
}

enum target_fit choice_fit(struct bgp_path_info *path, const struct peer *to)
{
	const struct peer *source = bgp_get_imported_bpi_ultimate(path)->peer;

	return node_target_fit(attr_ext_communities(path->attr), source != source->bgp->peer_self,
			       to);
}

bool choice_is_usable(const struct bgp_path_info *path)
{
	const struct peer *peer = path->peer;

	if (!CHECK_FLAG(path->flags, BGP_PATH_VALID) || CHECK_FLAG(path->flags, BGP_PATH_UNUSEABLE))
		return false;
	return CHECK_FLAG(path->flags, BGP_PATH_SELECTED) || peer == peer->bgp->peer_self ||
	       peer_established(peer->connection) || CHECK_FLAG(peer->sflags, PEER_STATUS_NSF_WAIT);
}

bool choice_is_candidate(const struct bgp_path_info *path)
{
	return !BGP_PATH_IS_DENIED(path) && choice_is_usable(path);
}

static bool is_better(struct bgp_path_info *a, struct bgp_path_info *b)
{
	const struct bgp_table *table = bgp_dest_table(a->net);
	enum bgp_path_selection_reason reason;
	char unused[PREFIX2STR_BUFFER] = "";
	int equal;

	return bgp_path_info_cmp(table->bgp, a, b, &equal, NULL, false, unused, table->afi,
				 table->safi, &reason);
}

/* "bgp deterministic-med": only the best path from each neighboring AS competes. */
static bool loses_within_its_as(struct bgp_path_info *path, const struct peer *to,
				enum target_fit fit)
{
	for (struct bgp_path_info *rival = bgp_dest_get_bgp_path_info(path->net); rival;
	     rival = rival->next) {
		if (rival != path && choice_is_candidate(rival) &&
		    (aspath_cmp_left(rival->attr->aspath, path->attr->aspath) ||
		     aspath_cmp_left_confed(rival->attr->aspath, path->attr->aspath)) &&
		    choice_fit(rival, to) == fit && is_better(rival, path) &&
		    !is_better(path, rival))
			return true;
	}
	return false;
}

struct bgp_path_info *choice_best_for(struct bgp_dest *dest, const struct peer *to)
{
	bool by_as = CHECK_FLAG(to->bgp->flags, BGP_FLAG_DETERMINISTIC_MED);
	struct bgp_path_info *first = bgp_dest_get_bgp_path_info(dest), *selected = first, *best;
	enum target_fit best_fit = FIT_NEVER;

	while (selected && !CHECK_FLAG(selected->flags, BGP_PATH_SELECTED))
		selected = selected->next;
	if (!choice_has_node_targets(dest))
		return selected;

	if (selected && choice_is_candidate(selected))
		best_fit = choice_fit(selected, to);
	best = best_fit == FIT_NEVER ? NULL : selected;

	for (struct bgp_path_info *path = first; path; path = path->next) {
		enum target_fit fit;

		if (path == selected || !choice_is_candidate(path))
			continue;
		fit = choice_fit(path, to);
		if (fit == FIT_NEVER || fit > best_fit)
			continue;
		if (fit == best_fit) {
			/* bgpd has compared this path with the selected one already. */
			if (best == selected && !BGP_PATH_IS_NOT_LOCAL(path))
				continue;
			if (!is_better(path, best))
				continue;
		}
		if (by_as && loses_within_its_as(path, to, fit))
			continue;
		best = path;
		best_fit = fit;
	}
	return best;
}

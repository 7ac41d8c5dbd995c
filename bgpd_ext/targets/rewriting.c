// SPDX-License-Identifier: GPL-2.0-or-later
/* Whether a neighbor's route-maps can change the targets of routes. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/routemap.h"

#include "bgpd_ext/targets/rewriting.h"

static bool changes_targets(const struct route_map_rule *rule)
{
	/* The plain "extcommunity" is "set extcommunity none". */
	static const char *const names[] = { "extcommunity rt", "extcommunity",
					     "extended-comm-list", "bitmask-rt" };

	for (size_t i = 0; i < array_size(names); i++)
		if (strmatch(rule->cmd->str, names[i]))
			return true;
	return false;
}

static void add_map(struct route_map ***maps, const char *name)
{
	struct route_map *map = name ? route_map_lookup_by_name(name) : NULL, **known;

	darr_foreach_p (*maps, known)
		if (*known == map)
			return;
	if (map)
		darr_push(*maps, map);
}

/* The map, or one that it calls. */
static bool map_rewrites(const char *name)
{
	struct route_map **maps = NULL;
	bool found = false;

	add_map(&maps, name);
	for (uint i = 0; i < darr_len(maps) && !found; i++) {
		for (const struct route_map_index *entry = maps[i]->head; entry;
		     entry = entry->next) {
			if (entry->type != RMAP_PERMIT)
				continue;
			for (const struct route_map_rule *rule = entry->set_list.head; rule;
			     rule = rule->next)
				found |= changes_targets(rule);
			add_map(&maps, entry->nextrm);
		}
	}
	darr_free(maps);
	return found;
}

bool rewriting_inbound(const struct peer *peer, afi_t afi, safi_t safi)
{
	return map_rewrites(peer->filter[afi][safi].map[RMAP_IN].name);
}

bool rewriting_outbound(const struct peer *peer, afi_t afi, safi_t safi)
{
	const struct bgp_filter *filter = &peer->filter[afi][safi];

	return map_rewrites(filter->map[RMAP_OUT].name) || map_rewrites(filter->usmap.name) ||
	       map_rewrites(filter->advmap.aname);
}

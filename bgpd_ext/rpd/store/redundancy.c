// SPDX-License-Identifier: GPL-2.0-or-later
/* Drops the stale policies of a neighbor for which another stands in. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/rpd/store/redundancy.h"
#include "bgpd_ext/settings/neighbor.h"

static bool is_in_group(const struct ext_peer_af *paf, const char *group)
{
	return strmatch(neighbor_setting_text(paf->peer, SETTING_REDUNDANCY_GROUP) ?: "", group);
}

/* A neighbor whose policies are ignored says nothing about what should be in force. */
static bool is_survivor(const struct ext_peer_af *paf)
{
	return paf->rx.end_of_rib && neighbor_setting_text(paf->peer, SETTING_REDUNDANCY_GROUP) &&
	       !neighbor_setting(paf->peer, SETTING_SEND_ONLY, FAMILY_RPD);
}

static bool has_survivor(struct ext_table *table, const char *group)
{
	struct ext_peer_af *paf;

	frr_each (table_peer_afs, &table->peer_afs, paf)
		if (is_survivor(paf) && is_in_group(paf, group))
			return true;
	return false;
}

bool redundancy_supersedes(const struct ext_table *table, const struct ext_path *path)
{
	const struct ext_peer_af *paf;
	const struct ext_path *other;

	if (neighbor_setting_text(path->from->peer, SETTING_REDUNDANCY_GROUP))
		frr_each (dest_paths_const, &path->dest->paths, other)
			if (!other->from && reader_same(other->received->ext_communities,
							path->received->ext_communities))
				return true;
	if (!path->attributes || !path->attributes->originator)
		return false;
	frr_each (table_peer_afs_const, &table->peer_afs, paf)
		if (paf->in->identifier == path->attributes->originator && is_survivor(paf))
			return true;
	return false;
}

static int review_group(struct peer *member, enum family_id family)
{
	const char *group = neighbor_setting_text(member, SETTING_REDUNDANCY_GROUP);
	struct ext_table *table = ext_table_find(member->bgp, FAMILY_RPD);
	struct ext_peer_af *paf;

	if (family != FAMILY_RPD || !group || !table || !has_survivor(table, group))
		return 0;
	frr_each (table_peer_afs, &table->peer_afs, paf)
		if (is_in_group(paf, group))
			ext_peer_af_expire_stale(paf);
		else if (!paf->rx.end_of_rib)
			adj_in_reconsider(paf->in);
	return 0;
}

static int setting_changed(struct peer *peer, enum neighbor_setting setting, scope_t scope)
{
	if (setting == SETTING_REDUNDANCY_GROUP || setting == SETTING_SEND_ONLY)
		review_group(peer, FAMILY_RPD);
	return 0;
}

void redundancy_end_of_rib(struct ext_peer_af *paf)
{
	review_group(paf->peer, paf->family);
}

void redundancy_start(void)
{
	hook_register(family_negotiation_changed, review_group);
	hook_register(neighbor_setting_changed, setting_changed);
}

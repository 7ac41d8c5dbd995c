// SPDX-License-Identifier: GPL-2.0-or-later
/* Our own routes, and the view of a family that the features and the show commands have. */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/capabilities.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/input.h"
#include "bgpd_ext/family/receive.h"
#include "bgpd_ext/family/send.h"
#include "bgpd_ext/family/status.h"
#include "bgpd_ext/settings/neighbor.h"

void family_originate_with(struct bgp *bgp, enum family_id family, struct reader nlri,
			   const struct own_attributes *values)
{
	struct ext_table *table = ext_table_get(bgp, family);
	struct ext_path *path = ext_path_find(table, NULL, nlri);
	struct ext_attr *own, *attributes;

	ext_table_follow_local_pref(table);
	if (path && reader_same(path->received->ext_communities, values->ext_communities) &&
	    reader_same(ext_attr_containers(path->received), values->containers) &&
	    reader_same(ext_attr_value(path->received, ATTRIBUTE_LOCAL_PREF), values->local_pref)) {
		path->epoch = table->own.epoch;
		return;
	}
	own = ext_attr_intern_local(values);
	if (!own) {
		family_withdraw(bgp, family, nlri);
		return;
	}
	attributes = input_rules(table, NULL, own, false);
	ext_path_set(table, NULL, nlri, own, attributes);
	ext_attr_unintern(&attributes);
	ext_attr_unintern(&own);
}

void family_originate(struct bgp *bgp, enum family_id family, struct reader nlri,
		      struct reader ext_communities, struct reader containers)
{
	family_originate_with(bgp, family, nlri,
			      &(struct own_attributes){ ext_communities,
							.containers = containers });
}

void family_withdraw(struct bgp *bgp, enum family_id family, struct reader nlri)
{
	struct ext_table *table = ext_table_find(bgp, family);
	struct ext_path *path = table ? ext_path_find(table, NULL, nlri) : NULL;

	if (path)
		ext_path_remove(table, path);
}

void family_replace_begin(struct bgp *bgp, enum family_id family)
{
	struct ext_table *table = ext_table_find(bgp, family);

	if (table)
		adj_in_refresh_begin(&table->own);
}

void family_replace_end(struct bgp *bgp, enum family_id family)
{
	struct ext_table *table = ext_table_find(bgp, family);

	if (table)
		adj_in_refresh_end(&table->own);
}

static size_t attribute_size(size_t value)
{
	return value + (value > UINT8_MAX ? 4 : 3);
}

size_t family_update_size(size_t nlri, size_t ext_communities, size_t containers)
{
	/* ORIGIN, an empty AS_PATH, LOCAL_PREF, ORIGINATOR_ID and a CLUSTER_LIST of one. */
	size_t attributes = attribute_size(1) + attribute_size(0) + 3 * attribute_size(4);

	if (ext_communities)
		attributes += attribute_size(ext_communities);
	if (containers)
		attributes += attribute_size(containers);
	return BGP_HEADER_SIZE + announcement_size(0, attributes, nlri);
}

static void visit_usable(const struct ext_table *table, const struct ext_dest *dest,
			 const struct peer *from, family_visitor *visit, void *arg)
{
	const struct ext_path *path;

	frr_each (dest_paths_const, &dest->paths, path) {
		struct family_route route;

		if (!path->attributes)
			break;
		route = ext_path_view(table, path);
		if (!from || route.from == from)
			visit(&route, path == dest->best, arg);
	}
}

static void visit_received(const struct ext_peer_af *paf, const struct ext_dest *dest,
			   family_visitor *visit, void *arg)
{
	const struct ext_path *path = ext_path_find(paf->table, paf, dest->nlri);
	struct family_route route;
	struct ext_path unchanged;

	if (!path)
		return;
	unchanged = *path;
	unchanged.attributes = path->received;
	route = ext_path_view(paf->table, &unchanged);
	route.refused = !path->attributes;
	visit(&route, path == dest->best, arg);
}

/* Returns a reference to the attributes as a neighbor without four-octet AS numbers means them. */
static struct ext_attr *widened(const struct ext_attr *sent)
{
	struct attribute_set set;

	read_attribute_set(sent->attributes, &set);
	attributes_accept(&set, false, false);
	return ext_attr_intern(sent->next_hop, &set);
}

static void visit_advertised(struct ext_peer_af *paf, struct ext_dest *dest, family_visitor *visit,
			     void *arg)
{
	const struct ext_attr *sent = send_advertised(paf, dest);
	struct family_route route = { .nlri = dest->nlri };
	struct ext_attr *wide;

	if (!sent)
		return;
	wide = CHECK_FLAG(paf->peer->cap, PEER_CAP_AS4_RCV) ? NULL : widened(sent);
	route.attributes = wide ?: sent;
	route.ext_communities = sent->ext_communities;
	route.containers = ext_attr_containers(sent);
	visit(&route, true, arg);
	ext_attr_unintern(&wide);
}

bool family_listing_step(struct family_listing *listing, family_visitor *visit, void *arg)
{
	struct ext_table *table = ext_table_find(listing->bgp, listing->family);
	struct ext_dest last = { .nlri = reader_of(listing->last, listing->last_length) };
	struct ext_peer_af *paf = listing->peer ? ext_peer_af_find(listing->peer, listing->family)
						: NULL;
	struct ext_dest *dest = NULL;

	if (table)
		dest = listing->last_length ? dests_find_gteq(&table->dests, &last)
					    : dests_first(&table->dests);
	if (dest && reader_same(dest->nlri, last.nlri))
		dest = dests_next(&table->dests, dest);
	if (!dest)
		return false;
	listing->last_length = dest->nlri.left;
	memcpy(listing->last, dest->nlri.at, dest->nlri.left);

	if (listing->view == VIEW_USABLE)
		visit_usable(table, dest, listing->peer, visit, arg);
	else if (listing->view == VIEW_RECEIVED && paf && !paf->is_proxy)
		visit_received(paf, dest, visit, arg);
	else if (listing->view == VIEW_ADVERTISED && paf && paf->up)
		visit_advertised(paf, dest, visit, arg);
	return true;
}

void family_status(const struct peer *peer, enum family_id family, struct family_status *status)
{
	const struct family_terms *terms = capability_terms(peer, family);
	const struct ext_peer_af *paf = ext_peer_af_find(peer, family);
	const struct ext_path *path;

	*status = (struct family_status){
		.activated = neighbor_setting(peer, SETTING_ACTIVATE, family),
		.advertised = terms->advertised,
		.received = terms->received,
		.graceful_restart = terms->restart,
		.restart_preserved = terms->restart_preserved,
		.long_lived_time = terms->long_lived_time,
		.limit = receive_limit(peer, family),
	};
	if (!paf)
		return;
	status->negotiated = paf->up;
	status->end_of_rib_sent = paf->tx.end_of_rib;
	status->end_of_rib_received = paf->rx.end_of_rib;
	status->held = adj_in_paths_count(&paf->in->paths);
	status->accepted = paf->in->accepted;
	status->sent = paf->tx.sent.count;
	status->version = paf->tx.position;
	status->refused = paf->faults.refused;
	status->ignored_updates = paf->faults.ignored_updates;
	status->withdrawn_updates = paf->faults.withdrawn_updates;
	status->last_reason = paf->faults.last_reason;
	if (paf->restart.restart_timer || paf->restart.stale_timer || paf->restart.long_lived_timer)
		frr_each (adj_in_paths_const, &paf->in->paths, path)
			status->stale += ext_path_is_stale(path);
}

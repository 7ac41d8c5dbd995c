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

void family_originate(struct bgp *bgp, enum family_id family, struct reader nlri,
		      struct reader ext_communities, struct reader containers)
{
	struct table *table = table_get(bgp, family);
	struct path *path = path_find(table, NULL, nlri);
	struct bundle *own, *attributes;

	if (path && reader_same(path->received->ext_communities, ext_communities) &&
	    reader_same(bundle_containers(path->received), containers)) {
		path->stale = 0;
		return;
	}
	own = bundle_make_own(ext_communities, containers);
	if (!own) {
		family_withdraw(bgp, family, nlri);
		return;
	}
	attributes = input_rules(table, NULL, own, false);
	path_set(table, NULL, nlri, own, attributes);
	bundle_release(&attributes);
	bundle_release(&own);
}

void family_withdraw(struct bgp *bgp, enum family_id family, struct reader nlri)
{
	struct table *table = table_find(bgp, family);
	struct path *path = table ? path_find(table, NULL, nlri) : NULL;

	if (path)
		path_remove(table, path);
}

void family_replace_begin(struct bgp *bgp, enum family_id family)
{
	struct table *table = table_find(bgp, family);
	struct path *path;

	if (table)
		frr_each (source_paths, &table->own, path)
			path->stale |= STALE_REFRESH;
}

void family_replace_end(struct bgp *bgp, enum family_id family)
{
	struct table *table = table_find(bgp, family);

	if (table)
		paths_sweep(table, &table->own, STALE_REFRESH);
}

void family_offer_default(struct peer *peer, enum family_id family, bool offer)
{
	struct link *link = link_find(peer, family);

	if (!link || !link->up || link->offers_default == offer)
		return;
	link->offers_default = offer;
	entry_touch(link->table, link->table->default_membership);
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

void family_routes_visit(struct bgp *bgp, enum family_id family, family_visitor *visit, void *arg)
{
	struct table *table = table_find(bgp, family);
	struct entry *entry;
	struct path *path;

	if (!table)
		return;
	frr_each (entries, &table->entries, entry) {
		frr_each (entry_paths, &entry->paths, path) {
			struct family_route route;

			if (!path->attributes)
				break;
			route = path_view(table, path);
			visit(&route, path == entry->standing, arg);
		}
	}
}

void family_received_visit(const struct peer *peer, enum family_id family, family_visitor *visit,
			   void *arg)
{
	const struct link *link = link_find(peer, family);
	const struct path *path;

	if (!link || link->stands_in)
		return;
	frr_each (source_paths_const, &link->paths, path) {
		struct path unchanged = *path;
		struct family_route route;

		unchanged.attributes = path->received;
		route = path_view(link->table, &unchanged);
		route.refused = !path->attributes;
		route.pruned &= !route.refused;
		visit(&route, path == path->entry->standing, arg);
	}
}

/* Returns a reference to the attributes as a neighbor without four-octet AS numbers means them. */
static struct bundle *widened(const struct bundle *sent)
{
	struct attribute_set *set = bundle_edit(sent->attributes);

	attributes_accept(set, false, false);
	return bundle_make(sent->next_hop, set);
}

void family_advertised_visit(const struct peer *peer, enum family_id family, family_visitor *visit,
			     void *arg)
{
	struct link *link = link_find(peer, family);
	struct entry *entry;

	if (!link || !link->up)
		return;
	frr_each (entries, &link->table->entries, entry) {
		const struct bundle *sent = send_held(link, entry);
		struct family_route route = { .nlri = entry->nlri };
		struct bundle *wide;

		if (!sent)
			continue;
		wide = CHECK_FLAG(peer->cap, PEER_CAP_AS4_RCV) ? NULL : widened(sent);
		route.attributes = wide ?: sent;
		route.ext_communities = sent->ext_communities;
		route.containers = bundle_containers(sent);
		visit(&route, true, arg);
		bundle_release(&wide);
	}
}

void family_status(const struct peer *peer, enum family_id family, struct family_status *status)
{
	const struct family_terms *terms = capability_terms(peer, family);
	const struct link *link = link_find(peer, family);
	const struct path *path;

	*status = (struct family_status){
		.activated = neighbor_setting(peer, SETTING_ACTIVATE, family),
		.advertised = terms->advertised,
		.received = terms->received,
		.graceful_restart = terms->restart,
		.restart_preserved = terms->restart_preserved,
		.long_lived_time = terms->long_lived_time,
		.limit = receive_limit(peer, family),
	};
	if (!link)
		return;
	status->negotiated = link->up;
	status->end_of_rib_sent = link->end_of_rib_sent;
	status->end_of_rib_received = link->end_of_rib_received;
	status->held = source_paths_count(&link->paths);
	status->accepted = link->accepted;
	status->sent = send_count(link);
	status->version = link->up ? link->position : 0;
	status->refused = link->refused;
	status->ignored_updates = link->ignored_updates;
	status->withdrawn_updates = link->withdrawn_updates;
	status->last_reason = link->last_reason;
	if (link->restart_timer || link->stale_timer || link->long_lived_timer)
		frr_each (source_paths_const, &link->paths, path)
			status->stale += !!(path->stale & STALE_RESTART);
}

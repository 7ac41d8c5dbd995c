// SPDX-License-Identifier: GPL-2.0-or-later
/* Tells each BMP station of the module's routes, as fast as it reads (RFC 7854 §5, RFC 9069). */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/module_hooks.h"
#include "lib/pullwr.h"
#include "lib/stream.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_bmp.h"
#include "bgpd/bgp_fsm.h"
#include "bgpd/bgp_packet.h"

#include "bgpd_ext/bmp/backlog.h"
#include "bgpd_ext/bmp/start.h"
#include "bgpd_ext/bmp/stations.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/wire/memory.h"

/* How many changes that turn out to be none are passed over before the event loop has its turn. */
#define SILENT_STEPS 1024

DEFINE_MTYPE_STATIC(EXT, BMP_STATION, "BMP station");

/* A table that the station is being sent whole, in the order of the NLRI. */
struct dump {
	uint64_t instance;
	enum family_id family;
	unsigned int views;
	size_t next_length; /* zero at the start */
	uint8_t next[NLRI_MAX];
};

struct station {
	struct bmp *bmp;
	const struct bmp_services *services;
	struct backlog backlog;
	struct dump *dumps; /* a darr; the last is under way */
};

static struct station **stations; /* a darr */

static struct station *station_of(const struct bmp *bmp)
{
	struct station **station;

	darr_foreach_p (stations, station)
		if ((*station)->bmp == bmp)
			return *station;
	return NULL;
}

/* bgp may be NULL, for an instance that has gone. */
static unsigned int views_of(const struct station *station, struct bgp *bgp, enum family_id family)
{
	struct bmp_targets *targets = station->bmp->targets;
	unsigned int views = monitored_views(QOBJ_ID(targets), family);

	return views && bgp && station->services->covers(targets, bgp) ? views : 0;
}

/* RFC 7854 §4.2 */
struct per_peer_header {
	struct bgp *bgp;
	struct peer *peer; /* NULL for the Loc-RIB */
	enum family_id family;
	enum bmp_view view;
	const struct timeval *time; /* NULL if it is not known */
};

/* Sends a withdrawal if there are no attributes, and End-of-RIB if there is no NLRI either. */
static void send_route(struct station *station, const struct per_peer_header *header,
		       struct reader nlri, const struct ext_attr *attributes)
{
	static uint8_t body[BGP_MAX_PACKET_SIZE - BGP_HEADER_SIZE];
	static const struct in_addr this_router;
	struct writer out = writer_of(body, sizeof(body));
	struct afi_safi code = family_code(header->family);
	struct stream *message;

	if (attributes && ext_attr_message_size(attributes, nlri.left) + sizeof(this_router) <=
				  BGP_MAX_PACKET_SIZE) {
		bool lacks_next_hop = families[header->family]->has_next_hop &&
				      !attributes->next_hop.left;

		write_announcement(&out, code,
				   lacks_next_hop ? reader_of(&this_router, sizeof(this_router))
						  : attributes->next_hop,
				   attributes->attributes, nlri);
	} else {
		write_withdrawal(&out, code, nlri);
	}
	message = stream_new(BGP_HEADER_SIZE + out.length);
	bgp_packet_set_marker(message, BGP_MSG_UPDATE);
	stream_put(message, body, out.length);
	bgp_packet_set_size(message);
	station->services->monitor(station->bmp, header->bgp,
				   header->view == VIEW_LOC_RIB ? NULL : header->peer,
				   header->view == VIEW_POST_POLICY, header->time, message);
	stream_free(message);
}

static const struct ext_path *path_of(const struct backlog_entry *entry,
				      const struct per_peer_header *header)
{
	struct ext_table *table = ext_table_find(header->bgp, entry->family);
	const struct ext_dest *dest;
	const struct ext_peer_af *paf;

	if (!table)
		return NULL;
	if (header->peer) {
		paf = ext_peer_af_find(header->peer, entry->family);
		return paf ? ext_path_find(table, paf, entry->nlri) : NULL;
	}
	dest = ext_dest_find(table, entry->nlri);
	return dest ? dest->best : NULL;
}

static void report_change(struct station *station, const struct backlog_entry *entry)
{
	struct per_peer_header header = {
		.bgp = QOBJ_GET_TYPESAFE(entry->instance, bgp),
		.peer = QOBJ_GET_TYPESAFE(entry->peer, peer),
		.family = entry->family,
		.time = &entry->changed,
	};
	unsigned int views = views_of(station, header.bgp, entry->family);
	const struct ext_path *path;

	if (!views || (entry->peer && !header.peer))
		return;
	path = path_of(entry, &header);
	for (header.view = 0; header.view < VIEW_COUNT; header.view++) {
		const struct ext_attr *now = backlog_attributes_in_view(path, header.view);

		if (CHECK_FLAG(views, 1 << header.view) &&
		    (header.view == VIEW_LOC_RIB) == !entry->peer &&
		    now != entry->reported[header.view])
			send_route(station, &header, entry->nlri, now);
	}
}

static void report_dest(struct station *station, struct per_peer_header *header,
			const struct ext_dest *dest)
{
	const struct ext_path *path;

	frr_each (dest_paths_const, &dest->paths, path) {
		const struct ext_attr *attributes = backlog_attributes_in_view(path, header->view);

		header->peer = path->from ? path->from->peer : NULL;
		if (attributes)
			send_route(station, header, dest->nlri, attributes);
	}
}

static void report_end_of_rib(struct station *station, struct per_peer_header *header)
{
	struct listnode *node;

	if (header->view == VIEW_LOC_RIB) {
		send_route(station, header, reader_of(NULL, 0), NULL);
		return;
	}
	for (ALL_LIST_ELEMENTS_RO(header->bgp->peer, node, header->peer))
		if (family_negotiated(header->peer, header->family))
			send_route(station, header, reader_of(NULL, 0), NULL);
}

/* Sends one dest, and returns whether more follow. */
static bool dump_step(struct station *station, struct dump *dump)
{
	struct per_peer_header header = { .bgp = QOBJ_GET_TYPESAFE(dump->instance, bgp),
					  .family = dump->family };
	unsigned int views = dump->views & views_of(station, header.bgp, dump->family);
	struct ext_table *table = views ? ext_table_find(header.bgp, dump->family) : NULL;
	const struct ext_dest key = { .nlri = reader_of(dump->next, dump->next_length) };
	struct ext_dest *dest = table ? dests_find_gteq(&table->dests, &key) : NULL;
	struct ext_dest *next = dest ? dests_next(&table->dests, dest) : NULL;

	for (header.view = 0; header.view < VIEW_COUNT; header.view++) {
		if (!CHECK_FLAG(views, 1 << header.view))
			continue;
		if (dest)
			report_dest(station, &header, dest);
		if (!next)
			report_end_of_rib(station, &header);
	}
	if (!next)
		return false;
	dump->next_length = next->nlri.left;
	memcpy(dump->next, next->nlri.at, next->nlri.left);
	return true;
}

/* Changes go first: a dump must not tell of a path whose earlier state the backlog relies on. */
static bool fill(struct bmp *bmp)
{
	struct station *station = station_of(bmp);
	uint64_t written_before = bmp->cnt_update;

	if (!station)
		return false;
	for (int step = 0; step < SILENT_STEPS; step++) {
		struct backlog_entry *entry = backlog_first(&station->backlog);

		if (entry) {
			report_change(station, entry);
			backlog_remove(&station->backlog, entry);
		} else if (!darr_len(station->dumps)) {
			return false;
		} else if (!dump_step(station, darr_last(station->dumps))) {
			darr_remove(station->dumps, darr_lasti(station->dumps));
		}
		if (bmp->cnt_update != written_before)
			return true;
	}
	pullwr_bump(bmp->pullwr);
	return false;
}

static void start_dump(struct station *station, struct bgp *bgp, enum family_id family,
		       unsigned int views)
{
	struct dump wanted = { .instance = QOBJ_ID(bgp), .family = family, .views = views }, *dump;

	if (!views)
		return;
	darr_foreach_p (station->dumps, dump) {
		if (dump->instance == wanted.instance && dump->family == family) {
			dump->views |= views;
			dump->next_length = 0;
			return;
		}
	}
	darr_push(station->dumps, wanted);
	pullwr_bump(station->bmp->pullwr);
}

static void needs_routes(struct bmp *bmp, struct bgp *bgp, const struct bmp_services *services)
{
	struct station *station = station_of(bmp);

	if (!station) {
		station = XCALLOC(MTYPE_BMP_STATION, sizeof(*station));
		station->bmp = bmp;
		station->services = services;
		backlog_init(&station->backlog);
		darr_push(stations, station);
	}
	for (enum family_id family = 0; family < FAMILY_COUNT; family++)
		start_dump(station, bgp, family, views_of(station, bgp, family));
}

void stations_view_added(uint64_t targets, enum family_id family, enum bmp_view view)
{
	struct station **station;
	struct listnode *node;
	struct bgp *bgp;

	darr_foreach_p (stations, station)
		if (QOBJ_ID((*station)->bmp->targets) == targets)
			for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp))
				start_dump(*station, bgp, family,
					   views_of(*station, bgp, family) & 1 << view);
}

static void path_changing(struct ext_table *table, const struct ext_path *path, bool leaves)
{
	struct station **station;

	darr_foreach_p (stations, station) {
		unsigned int views = views_of(*station, table->bgp, table->family);

		if (!views)
			continue;
		backlog_note(&(*station)->backlog, table, path, views, leaves);
		pullwr_bump((*station)->bmp->pullwr);
	}
}

void bmp_peer_changed(struct peer *peer)
{
	struct station **station;

	if (!peer_established(peer->connection))
		darr_foreach_p (stations, station)
			backlog_forget_peer(&(*station)->backlog, peer);
}

static void closed(struct bmp *bmp)
{
	for (uint i = 0; i < darr_len(stations); i++) {
		struct station *station = stations[i];

		if (station->bmp != bmp)
			continue;
		darr_remove(stations, i);
		backlog_fini(&station->backlog);
		darr_free(station->dumps);
		XFREE(MTYPE_BMP_STATION, station);
	}
	if (!darr_len(stations))
		darr_free(stations);
}

static void targets_deleted(struct bmp_targets *targets)
{
	monitored_forget(QOBJ_ID(targets));
}

static const struct bgp_bmp_ops operations = {
	.sync = needs_routes,
	.fill = fill,
	.closed = closed,
	.targets_deleted = targets_deleted,
};

void bmp_start(void)
{
	module_ops_claim(bgp_bmp_ops, &operations);
	ext_path_monitor = path_changing;
}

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

/* The instance may be NULL. */
static unsigned int views_of(const struct station *station, struct bgp *bgp, enum family_id family)
{
	struct bmp_targets *targets = station->bmp->targets;
	unsigned int views = monitored_views(QOBJ_ID(targets), family);

	return views && bgp && station->services->covers(targets, bgp) ? views : 0;
}

/* What goes before the UPDATE. */
struct heading {
	struct bgp *bgp;
	struct peer *peer; /* NULL for the Loc-RIB */
	enum family_id family;
	enum bmp_view view;
	const struct timeval *time; /* NULL if it is not known */
};

/* Without attributes it is a withdrawal, and without NLRI too, End-of-RIB. */
static void tell(struct station *station, const struct heading *heading, struct reader nlri,
		 const struct ext_attr *attributes)
{
	static uint8_t body[BGP_MAX_PACKET_SIZE - BGP_HEADER_SIZE];
	static const struct in_addr this_router;
	struct writer out = writer_of(body, sizeof(body));
	struct afi_safi code = family_code(heading->family);
	struct stream *message;

	if (attributes && ext_attr_message_size(attributes, nlri.left) + sizeof(this_router) <=
				  BGP_MAX_PACKET_SIZE) {
		bool lacks_next_hop = families[heading->family]->has_next_hop &&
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
	station->services->monitor(station->bmp, heading->bgp,
				   heading->view == VIEW_LOC_RIB ? NULL : heading->peer,
				   heading->view == VIEW_POST_POLICY, heading->time, message);
	stream_free(message);
}

static const struct ext_path *path_behind(const struct news *news, const struct heading *heading)
{
	struct ext_table *table = ext_table_find(heading->bgp, news->family);
	const struct ext_dest *dest;
	const struct ext_peer_af *paf;

	if (!table)
		return NULL;
	if (heading->peer) {
		paf = ext_peer_af_find(heading->peer, news->family);
		return paf ? ext_path_find(table, paf, news->nlri) : NULL;
	}
	dest = ext_dest_find(table, news->nlri);
	return dest ? dest->best : NULL;
}

static void tell_news(struct station *station, const struct news *news)
{
	struct heading heading = {
		.bgp = QOBJ_GET_TYPESAFE(news->instance, bgp),
		.peer = QOBJ_GET_TYPESAFE(news->peer, peer),
		.family = news->family,
		.time = &news->changed,
	};
	unsigned int views = views_of(station, heading.bgp, news->family);
	const struct ext_path *path;

	if (!views || (news->peer && !heading.peer))
		return;
	path = path_behind(news, &heading);
	for (heading.view = 0; heading.view < VIEW_COUNT; heading.view++) {
		const struct ext_attr *now = attributes_in_view(path, heading.view);

		if (CHECK_FLAG(views, 1 << heading.view) &&
		    (heading.view == VIEW_LOC_RIB) == !news->peer &&
		    now != news->told[heading.view])
			tell(station, &heading, news->nlri, now);
	}
}

static void tell_dest(struct station *station, struct heading *heading, const struct ext_dest *dest)
{
	const struct ext_path *path;

	frr_each (dest_paths_const, &dest->paths, path) {
		const struct ext_attr *attributes = attributes_in_view(path, heading->view);

		heading->peer = path->from ? path->from->peer : NULL;
		if (attributes)
			tell(station, heading, dest->nlri, attributes);
	}
}

static void tell_end_of_rib(struct station *station, struct heading *heading)
{
	struct listnode *node;

	if (heading->view == VIEW_LOC_RIB) {
		tell(station, heading, reader_of(NULL, 0), NULL);
		return;
	}
	for (ALL_LIST_ELEMENTS_RO(heading->bgp->peer, node, heading->peer))
		if (family_negotiated(heading->peer, heading->family))
			tell(station, heading, reader_of(NULL, 0), NULL);
}

/* Sends one entry, and returns whether more follow. */
static bool dump_step(struct station *station, struct dump *dump)
{
	struct heading heading = { .bgp = QOBJ_GET_TYPESAFE(dump->instance, bgp),
				   .family = dump->family };
	unsigned int views = dump->views & views_of(station, heading.bgp, dump->family);
	struct ext_table *table = views ? ext_table_find(heading.bgp, dump->family) : NULL;
	const struct ext_dest key = { .nlri = reader_of(dump->next, dump->next_length) };
	struct ext_dest *dest = table ? dests_find_gteq(&table->dests, &key) : NULL;
	struct ext_dest *next = dest ? dests_next(&table->dests, dest) : NULL;

	for (heading.view = 0; heading.view < VIEW_COUNT; heading.view++) {
		if (!CHECK_FLAG(views, 1 << heading.view))
			continue;
		if (dest)
			tell_dest(station, &heading, dest);
		if (!next)
			tell_end_of_rib(station, &heading);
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
		struct news *news = backlog_first(&station->backlog);

		if (news) {
			tell_news(station, news);
			backlog_remove(&station->backlog, news);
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

static int view_added(uint64_t targets, enum family_id family, enum bmp_view view)
{
	struct station **station;
	struct listnode *node;
	struct bgp *bgp;

	darr_foreach_p (stations, station)
		if (QOBJ_ID((*station)->bmp->targets) == targets)
			for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp))
				start_dump(*station, bgp, family,
					   views_of(*station, bgp, family) & 1 << view);
	return 0;
}

static int path_changing(struct ext_table *table, const struct ext_path *path, bool leaves)
{
	struct station **station;

	darr_foreach_p (stations, station) {
		unsigned int views = views_of(*station, table->bgp, table->family);

		if (!views)
			continue;
		backlog_note(&(*station)->backlog, table, path, views, leaves);
		pullwr_bump((*station)->bmp->pullwr);
	}
	return 0;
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
	hook_register(monitoring_began, view_added);
	hook_register(family_path_changing, path_changing);
}

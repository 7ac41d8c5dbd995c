// SPDX-License-Identifier: GPL-2.0-or-later
/* Follows the table's journal for one neighbor, and packs what differs into UPDATEs. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/family/by_target.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/end_of_rib.h"
#include "bgpd_ext/family/output.h"
#include "bgpd_ext/family/send.h"
#include "bgpd_ext/family/session.h"
#include "bgpd_ext/wire/memory.h"

/* How many entries are looked at before the event loop has its turn. */
#define BATCH 4096

/* It has a hold on the entry, and a reference to the attributes. NULL ones are a withdrawal. */
struct change {
	struct entry *entry;
	struct bundle *attributes;
};

/* Records the entry's result in the Adj-RIB-Out, and returns whether it has to be sent. */
static bool record(struct link *link, struct change *change, struct output_memo *memo)
{
	bool outdated;

	change->attributes = output_for(link, change->entry, memo, NULL);
	if (adj_out_get(&link->sent, change->entry, &outdated) == change->attributes && !outdated)
		return false;
	adj_out_set(&link->sent, link->table, change->entry, change->attributes);
	return true;
}

static void change_release(struct link *link, struct change *change)
{
	bundle_release(&change->attributes);
	entry_release(link->table, change->entry);
}

const struct bundle *send_held(struct link *link, struct entry *entry)
{
	return adj_out_get(&link->sent, entry, NULL);
}

bool send_is_pending(const struct link *link, const struct entry *entry)
{
	return entry->version > link->position || link->rescan || darr_len(link->concerned);
}

/* Withdrawals last: when one membership replaces another, the routes that both cover stay. */
static int change_compare(const void *first, const void *second)
{
	const struct change *a = first, *b = second;
	int order = numcmp((uintptr_t)b->attributes, (uintptr_t)a->attributes);

	return order ? order : numcmp(a->entry->version, b->entry->version);
}

static void queue_update(struct link *link, const struct bundle *attributes, struct reader nlri)
{
	static uint8_t body[BGP_MAX_PACKET_SIZE];
	struct writer out = writer_of(body, sizeof(body));

	if (attributes)
		write_announcement(&out, family_code(link->family), attributes->next_hop,
				   attributes->attributes, nlri);
	else
		write_withdrawal(&out, family_code(link->family), nlri);
	session_queue(link->peer, BGP_MSG_UPDATE, written(&out));
}

/* The attribute that holds them takes an octet more once it is long. */
static size_t nlri_room(const struct link *link, const struct bundle *attributes)
{
	size_t limit = link->peer->max_packet_size,
	       size = bundle_message_size(attributes, NLRI_MAX) - NLRI_MAX;

	return limit > size ? limit - size : 0;
}

/* Sends the leading changes that fit in one UPDATE, and returns their number. */
static size_t pack(struct link *link, const struct change *changes, size_t count)
{
	static uint8_t buffer[BGP_MAX_PACKET_SIZE];
	struct writer nlri = writer_of(buffer, sizeof(buffer));
	const struct bundle *attributes = changes[0].attributes;
	size_t taken, room = nlri_room(link, attributes);
	bool debugs = debugging(families[link->family]->topic);

	for (taken = 0; taken < count && changes[taken].attributes == attributes; taken++) {
		struct reader next = changes[taken].entry->nlri;

		if (taken && nlri.length + next.left > room)
			break;
		if (debugs)
			link_debug(link, attributes ? "sending" : "withdrawing", next);
		write_rest(&nlri, next);
	}
	queue_update(link, attributes, written(&nlri));
	return taken;
}

static void send_batch(struct link *link, size_t room)
{
	static struct change changes[BATCH];
	struct entry *next = NULL;
	struct output_memo memo = {};
	size_t count = 0;
	bool sorted = true;

	for (size_t seen = 0; seen < BATCH && count < room; seen++) {
		struct change *change = &changes[count];

		if (darr_len(link->concerned)) {
			change->entry = darr_pop(link->concerned);
		} else {
			change->entry = next ?: table_change_after(link->table, link->position);
			if (!change->entry)
				break;
			change->entry->holds++;
			link->position = change->entry->version;
			next = changes_next(&link->table->changes, change->entry);
		}
		if (!record(link, change, &memo)) {
			change_release(link, change);
			continue;
		}
		sorted &= !count || change_compare(change - 1, change) < 0;
		count++;
	}
	bundle_release(&memo.result);

	if (!sorted)
		qsort(changes, count, sizeof(changes[0]), change_compare);
	for (size_t sent = 0; sent < count;)
		sent += pack(link, changes + sent, count - sent);
	if (count)
		session_flush(link->peer);
	for (size_t i = 0; i < count; i++)
		change_release(link, &changes[i]);
}

static void send_refresh(struct link *link, uint8_t subtype)
{
	struct afi_safi code = family_code(link->family);
	const uint8_t body[] = { code.afi >> 8, code.afi & 0xff, subtype, code.safi };

	session_send(link->peer, BGP_MSG_ROUTE_REFRESH_NEW, reader_of(body, sizeof(body)));
}

static void start_pass(struct link *link)
{
	if (link->resend) {
		adj_out_outdate(&link->sent);
		/* RFC 7313 §4: no BoRR before End-of-RIB. */
		link->refreshing = link->end_of_rib_sent &&
				   CHECK_FLAG(link->peer->cap, PEER_CAP_ENHANCED_RR_RCV);
		if (link->refreshing)
			send_refresh(link, BGP_ROUTE_REFRESH_BORR);
	}
	link->position = 0;
	link->rescan = link->resend = false;
}

static void retry(struct event *event)
{
	send_soon(EVENT_ARG(event));
}

static void offer_end_of_rib(struct link *link)
{
	time_t delay = end_of_rib_delay(link);

	event_cancel(&link->retry);
	if (delay) {
		event_add_timer(bm->master, retry, link, delay, &link->retry);
	} else {
		link->end_of_rib_sent = true;
		queue_update(link, NULL, reader_of(NULL, 0));
		session_flush(link->peer);
	}
}

static void finish_pass(struct link *link)
{
	if (link->refreshing)
		send_refresh(link, BGP_ROUTE_REFRESH_EORR);
	link->refreshing = false;

	if (link->rescan) {
		start_pass(link);
		send_soon(link);
	} else if (!link->end_of_rib_sent) {
		offer_end_of_rib(link);
	}
}

static void serve(struct event *event)
{
	struct link *link = EVENT_ARG(event);
	size_t room = session_room(link->peer);

	link->blocked = !room;
	if (link->blocked)
		return;
	send_batch(link, room);
	if (darr_len(link->concerned) || table_change_after(link->table, link->position))
		send_soon(link);
	else
		finish_pass(link);
}

void send_soon(struct link *link)
{
	if (link->up)
		event_add_event(bm->master, serve, link, 0, &link->send);
}

void send_differences(struct link *link)
{
	link->rescan = true;
	send_soon(link);
}

/* Past the size of the table, one pass over all of it is the cheaper way. */
void send_concerned(struct link *link, enum family_id family, struct reader nlri)
{
	uint before = darr_len(link->concerned);

	if (!link->up || link->rescan)
		return;
	if (!by_target_find(link->table, family, nlri, entries_count(&link->table->entries),
			    &link->concerned))
		link->rescan = true;
	for (uint i = before; i < darr_len(link->concerned); i++)
		link->concerned[i]->holds++;
	send_soon(link);
}

void send_everything(struct link *link)
{
	link->resend = true;
	send_differences(link);
}

void send_refresh_request(struct link *link)
{
	if (link->up && CHECK_FLAG(link->peer->cap, PEER_CAP_REFRESH_RCV))
		send_refresh(link, BGP_ROUTE_REFRESH_NORMAL);
}

void send_start(struct link *link)
{
	link->position = 0;
	link->rescan = link->resend = link->refreshing = false;
	send_soon(link);
}

void send_stop(struct link *link)
{
	event_cancel(&link->send);
	event_cancel(&link->retry);
	link->blocked = link->end_of_rib_sent = link->offers_default = false;
	adj_out_clear(&link->sent, link->table);
	while (darr_len(link->concerned))
		entry_release(link->table, darr_pop(link->concerned));
	darr_free(link->concerned);
}

size_t send_count(const struct link *link)
{
	return link->sent.count;
}

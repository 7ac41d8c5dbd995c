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
	struct ext_dest *dest;
	struct ext_attr *attributes;
};

/* Records the entry's result in the Adj-RIB-Out, and returns whether it has to be sent. */
static bool record(struct ext_peer_af *paf, struct change *change, struct output_memo *memo)
{
	bool outdated;

	change->attributes = output_for(paf, change->dest, memo, NULL);
	if (adj_out_get(&paf->sent, change->dest, &outdated) == change->attributes && !outdated)
		return false;
	adj_out_set(&paf->sent, paf->table, change->dest, change->attributes);
	return true;
}

static void change_release(struct ext_peer_af *paf, struct change *change)
{
	ext_attr_unintern(&change->attributes);
	ext_dest_unlock(paf->table, change->dest);
}

const struct ext_attr *send_held(struct ext_peer_af *paf, struct ext_dest *dest)
{
	return adj_out_get(&paf->sent, dest, NULL);
}

bool send_is_pending(const struct ext_peer_af *paf, const struct ext_dest *dest)
{
	return dest->version > paf->position || paf->rescan || darr_len(paf->concerned);
}

/* Withdrawals last: when one membership replaces another, the routes that both cover stay. */
static int change_compare(const void *first, const void *second)
{
	const struct change *a = first, *b = second;
	int order = numcmp((uintptr_t)b->attributes, (uintptr_t)a->attributes);

	return order ? order : numcmp(a->dest->version, b->dest->version);
}

static void queue_update(struct ext_peer_af *paf, const struct ext_attr *attributes,
			 struct reader nlri)
{
	static uint8_t body[BGP_MAX_PACKET_SIZE];
	struct writer out = writer_of(body, sizeof(body));

	if (attributes)
		write_announcement(&out, family_code(paf->family), attributes->next_hop,
				   attributes->attributes, nlri);
	else
		write_withdrawal(&out, family_code(paf->family), nlri);
	session_queue(paf->peer, BGP_MSG_UPDATE, written(&out));
}

/* The attribute that holds them takes an octet more once it is long. */
static size_t nlri_room(const struct ext_peer_af *paf, const struct ext_attr *attributes)
{
	size_t limit = paf->peer->max_packet_size,
	       size = ext_attr_message_size(attributes, NLRI_MAX) - NLRI_MAX;

	return limit > size ? limit - size : 0;
}

/* Sends the leading changes that fit in one UPDATE, and returns their number. */
static size_t pack(struct ext_peer_af *paf, const struct change *changes, size_t count)
{
	static uint8_t buffer[BGP_MAX_PACKET_SIZE];
	struct writer nlri = writer_of(buffer, sizeof(buffer));
	const struct ext_attr *attributes = changes[0].attributes;
	size_t taken, room = nlri_room(paf, attributes);
	bool debugs = debugging(families[paf->family]->topic);

	for (taken = 0; taken < count && changes[taken].attributes == attributes; taken++) {
		struct reader next = changes[taken].dest->nlri;

		if (taken && nlri.length + next.left > room)
			break;
		if (debugs)
			ext_peer_af_debug(paf, attributes ? "sending" : "withdrawing", next);
		write_rest(&nlri, next);
	}
	queue_update(paf, attributes, written(&nlri));
	return taken;
}

static void send_batch(struct ext_peer_af *paf, size_t room)
{
	static struct change changes[BATCH];
	struct ext_dest *next = NULL;
	struct output_memo memo = {};
	size_t count = 0;
	bool sorted = true;

	for (size_t seen = 0; seen < BATCH && count < room; seen++) {
		struct change *change = &changes[count];

		if (darr_len(paf->concerned)) {
			change->dest = darr_pop(paf->concerned);
		} else {
			change->dest = next ?: ext_table_change_after(paf->table, paf->position);
			if (!change->dest)
				break;
			change->dest->locks++;
			paf->position = change->dest->version;
			next = changes_next(&paf->table->changes, change->dest);
		}
		if (!record(paf, change, &memo)) {
			change_release(paf, change);
			continue;
		}
		sorted &= !count || change_compare(change - 1, change) < 0;
		count++;
	}
	ext_attr_unintern(&memo.result);

	if (!sorted)
		qsort(changes, count, sizeof(changes[0]), change_compare);
	for (size_t sent = 0; sent < count;)
		sent += pack(paf, changes + sent, count - sent);
	if (count)
		session_flush(paf->peer);
	for (size_t i = 0; i < count; i++)
		change_release(paf, &changes[i]);
}

static void send_refresh(struct ext_peer_af *paf, uint8_t subtype)
{
	struct afi_safi code = family_code(paf->family);
	const uint8_t body[] = { code.afi >> 8, code.afi & 0xff, subtype, code.safi };

	session_send(paf->peer, BGP_MSG_ROUTE_REFRESH_NEW, reader_of(body, sizeof(body)));
}

static void start_pass(struct ext_peer_af *paf)
{
	if (paf->resend) {
		adj_out_outdate(&paf->sent);
		/* RFC 7313 §4: no BoRR before End-of-RIB. */
		paf->refreshing = paf->end_of_rib_sent &&
				  CHECK_FLAG(paf->peer->cap, PEER_CAP_ENHANCED_RR_RCV);
		if (paf->refreshing)
			send_refresh(paf, BGP_ROUTE_REFRESH_BORR);
	}
	paf->position = 0;
	paf->rescan = paf->resend = false;
}

static void retry(struct event *event)
{
	send_soon(EVENT_ARG(event));
}

static void offer_end_of_rib(struct ext_peer_af *paf)
{
	time_t delay = end_of_rib_delay(paf);

	event_cancel(&paf->retry);
	if (delay) {
		event_add_timer(bm->master, retry, paf, delay, &paf->retry);
	} else {
		paf->end_of_rib_sent = true;
		queue_update(paf, NULL, reader_of(NULL, 0));
		session_flush(paf->peer);
	}
}

static void finish_pass(struct ext_peer_af *paf)
{
	if (paf->refreshing)
		send_refresh(paf, BGP_ROUTE_REFRESH_EORR);
	paf->refreshing = false;

	if (paf->rescan) {
		start_pass(paf);
		send_soon(paf);
	} else if (!paf->end_of_rib_sent) {
		offer_end_of_rib(paf);
	}
}

static void serve(struct event *event)
{
	struct ext_peer_af *paf = EVENT_ARG(event);
	size_t room = session_room(paf->peer);

	paf->blocked = !room;
	if (paf->blocked)
		return;
	send_batch(paf, room);
	if (darr_len(paf->concerned) || ext_table_change_after(paf->table, paf->position))
		send_soon(paf);
	else
		finish_pass(paf);
}

void send_soon(struct ext_peer_af *paf)
{
	if (paf->up)
		event_add_event(bm->master, serve, paf, 0, &paf->send);
}

void send_differences(struct ext_peer_af *paf)
{
	paf->rescan = true;
	send_soon(paf);
}

/* Past the size of the table, one pass over all of it is the cheaper way. */
void send_concerned(struct ext_peer_af *paf, enum family_id family, struct reader nlri)
{
	uint before = darr_len(paf->concerned);

	if (!paf->up || paf->rescan)
		return;
	if (!by_target_find(paf->table, family, nlri, dests_count(&paf->table->dests),
			    &paf->concerned))
		paf->rescan = true;
	for (uint i = before; i < darr_len(paf->concerned); i++)
		paf->concerned[i]->locks++;
	send_soon(paf);
}

void send_everything(struct ext_peer_af *paf)
{
	paf->resend = true;
	send_differences(paf);
}

void send_refresh_request(struct ext_peer_af *paf)
{
	if (paf->up && CHECK_FLAG(paf->peer->cap, PEER_CAP_REFRESH_RCV))
		send_refresh(paf, BGP_ROUTE_REFRESH_NORMAL);
}

void send_start(struct ext_peer_af *paf)
{
	paf->position = 0;
	paf->rescan = paf->resend = paf->refreshing = false;
	send_soon(paf);
}

void send_stop(struct ext_peer_af *paf)
{
	event_cancel(&paf->send);
	event_cancel(&paf->retry);
	paf->blocked = paf->end_of_rib_sent = paf->offers_default = false;
	adj_out_clear(&paf->sent, paf->table);
	while (darr_len(paf->concerned))
		ext_dest_unlock(paf->table, darr_pop(paf->concerned));
	darr_free(paf->concerned);
}

size_t send_count(const struct ext_peer_af *paf)
{
	return paf->sent.count;
}

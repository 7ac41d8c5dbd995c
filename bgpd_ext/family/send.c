// SPDX-License-Identifier: GPL-2.0-or-later
/* Follows the table's journal for one neighbor, and packs what differs into UPDATEs. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd/bgpd.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/end_of_rib.h"
#include "bgpd_ext/family/output.h"
#include "bgpd_ext/family/send.h"
#include "bgpd_ext/family/session.h"

/* The most dests that share UPDATEs, and how many are looked at between two looks at the clock. */
#define BATCH 4096
#define CLOCK_INTERVAL 64
/* Past this many single dests, a pass over the table takes their place. */
#define AGAIN_MAX 20000

/* A change has a lock on its dest, and a reference to its attributes: NULL for a withdrawal. */
struct change {
	struct ext_dest *dest;
	struct ext_attr *attributes;
};

/* Records the dest's result in the Adj-RIB-Out, and returns whether it has to be sent. */
static bool record(struct ext_peer_af *paf, struct change *change, struct output_memo *memo)
{
	bool outdated;

	change->attributes = output_for(paf, change->dest, memo, NULL);
	if (adj_out_get(&paf->tx.sent, change->dest, &outdated) == change->attributes && !outdated)
		return false;
	adj_out_set(&paf->tx.sent, paf->table, change->dest, change->attributes);
	return true;
}

static void change_release(struct ext_peer_af *paf, struct change *change)
{
	ext_attr_unintern(&change->attributes);
	ext_dest_unlock(paf->table, change->dest);
}

const struct ext_attr *send_advertised(struct ext_peer_af *paf, struct ext_dest *dest)
{
	return adj_out_get(&paf->tx.sent, dest, NULL);
}

bool send_is_pending(const struct ext_peer_af *paf, const struct ext_dest *dest)
{
	return dest->version > paf->tx.position || paf->tx.rescan || darr_len(paf->tx.again) ||
	       paf->table->reviews;
}

/* Withdrawals go last, so that a route that replaces another leaves no gap. */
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
	family_session_queue(paf->peer, BGP_MSG_UPDATE, written(&out));
}

/* Measured with the longest NLRI, since a long MP_REACH_NLRI has a longer header. */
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

static void send_batch(struct ext_peer_af *paf, size_t room, const struct slice *slice)
{
	static struct change changes[BATCH];
	struct ext_dest *next = NULL;
	struct output_memo memo = {};
	size_t count = 0;
	bool sorted = true;

	for (size_t seen = 0; seen < BATCH && count < room; seen++) {
		struct change *change = &changes[count];

		if (seen && seen % CLOCK_INTERVAL == 0 && slice_is_over(slice))
			break;
		if (darr_len(paf->tx.again)) {
			change->dest = darr_pop(paf->tx.again);
		} else {
			change->dest = next ?: ext_table_change_after(paf->table, paf->tx.position);
			if (!change->dest)
				break;
			change->dest->locks++;
			paf->tx.position = change->dest->version;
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
		family_session_flush(paf->peer);
	for (size_t i = 0; i < count; i++)
		change_release(paf, &changes[i]);
}

static void send_refresh(struct ext_peer_af *paf, uint8_t subtype)
{
	struct afi_safi code = family_code(paf->family);
	const uint8_t body[] = { code.afi >> 8, code.afi & 0xff, subtype, code.safi };

	family_session_send(paf->peer, BGP_MSG_ROUTE_REFRESH_NEW, reader_of(body, sizeof(body)));
}

static void start_pass(struct ext_peer_af *paf)
{
	if (paf->tx.resend) {
		adj_out_outdate(&paf->tx.sent);
		/* RFC 7313 §4: no BoRR before End-of-RIB. */
		paf->tx.refreshing = paf->tx.end_of_rib &&
				     CHECK_FLAG(paf->peer->cap, PEER_CAP_ENHANCED_RR_RCV);
		if (paf->tx.refreshing)
			send_refresh(paf, BGP_ROUTE_REFRESH_BORR);
	}
	paf->tx.position = 0;
	paf->tx.rescan = paf->tx.resend = false;
}

static void finish_pass(struct ext_peer_af *paf)
{
	if (paf->tx.refreshing)
		send_refresh(paf, BGP_ROUTE_REFRESH_EORR);
	paf->tx.refreshing = false;

	if (paf->tx.rescan) {
		start_pass(paf);
		send_soon(paf);
	} else if (!paf->tx.end_of_rib && end_of_rib_is_due(paf)) {
		paf->tx.end_of_rib = true;
		queue_update(paf, NULL, reader_of(NULL, 0));
		family_session_flush(paf->peer);
	}
}

static bool send_step(struct job *job, const struct slice *slice)
{
	struct ext_peer_af *paf = container_of(job, struct ext_peer_af, tx.job);
	size_t room = family_session_room(paf->peer);

	assert(paf->up);
	paf->tx.blocked = !room;
	if (paf->tx.blocked)
		return true;
	send_batch(paf, room, slice);
	if (darr_len(paf->tx.again) || ext_table_change_after(paf->table, paf->tx.position))
		return false;
	finish_pass(paf);
	return true;
}

DEFINE_JOB_TYPE(ext_send_family, .step = send_step);

void send_soon(struct ext_peer_af *paf)
{
	if (paf->up)
		job_schedule(&paf->tx.job, &ext_send_family, &ext_peer_of(paf->peer)->jobs);
}

void send_differences(struct ext_peer_af *paf)
{
	paf->tx.rescan = paf->up;
	send_soon(paf);
}

bool send_dest_again(struct ext_peer_af *paf, struct ext_dest *dest)
{
	if (!paf->up || paf->tx.rescan)
		return false;
	if (darr_len(paf->tx.again) >= MIN(dests_count(&paf->table->dests), (size_t)AGAIN_MAX)) {
		send_differences(paf);
		return false;
	}
	dest->locks++;
	darr_push(paf->tx.again, dest);
	send_soon(paf);
	return true;
}

void send_everything(struct ext_peer_af *paf)
{
	paf->tx.resend = paf->up;
	send_differences(paf);
}

void send_refresh_request(struct ext_peer_af *paf)
{
	if (paf->up && CHECK_FLAG(paf->peer->cap, PEER_CAP_REFRESH_RCV))
		send_refresh(paf, BGP_ROUTE_REFRESH_NORMAL);
}

void send_stop(struct ext_peer_af *paf)
{
	job_cancel(&paf->tx.job);
	adj_out_clear(&paf->tx.sent, paf->table);
	while (darr_len(paf->tx.again))
		ext_dest_unlock(paf->table, darr_pop(paf->tx.again));
	darr_free(paf->tx.again);
	paf->tx = (struct peer_af_tx){};
}

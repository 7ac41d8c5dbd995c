// SPDX-License-Identifier: GPL-2.0-or-later
/* Follows bgpd's sessions for the family engine, and acts on them for it. */
#include <zebra.h>

#include "lib/frr_pthread.h"
#include "lib/module_hooks.h"
#include "lib/stream.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_fsm.h"
#include "bgpd/bgp_io.h"
#include "bgpd/bgp_packet.h"

#include "bgpd_ext/family/capabilities.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/end_of_rib.h"
#include "bgpd_ext/family/send.h"
#include "bgpd_ext/family/session.h"
#include "bgpd_ext/family/start.h"
#include "bgpd_ext/host/release.h"

size_t family_session_room(const struct peer *peer)
{
	size_t queued = stream_fifo_count_safe(peer->connection->obuf);

	return queued < bm->outq_limit ? bm->outq_limit - queued : 0;
}

void family_session_queue(struct peer *peer, uint8_t type, struct reader body)
{
	struct peer_connection *connection = peer->connection;
	struct stream *s = stream_new(BGP_HEADER_SIZE + body.left);

	bgp_packet_set_marker(s, type);
	stream_put(s, body.at, body.left);
	bgp_packet_set_size(s);
	frr_with_mutex(&connection->io_mtx)
	{
		/* bgpd's send hold timer runs from the moment the queue stops being empty. */
		if (!stream_fifo_count_safe(connection->obuf))
			peer_queue_starts(peer);
		stream_fifo_push(connection->obuf, s);
	}
}

void family_session_flush(struct peer *peer)
{
	bgp_writes_on(peer->connection);
}

void family_session_send(struct peer *peer, uint8_t type, struct reader body)
{
	family_session_queue(peer, type, body);
	family_session_flush(peer);
}

void family_session_follow_terms(struct peer *peer, enum family_id family, bool late)
{
	struct ext_peer_af *paf = ext_peer_af_find(peer, family);

	if (!capability_agreed(peer, family)) {
		if (paf && !paf->is_proxy)
			ext_peer_af_down(paf, false);
		if (paf)
			paf->up_since = 0;
	} else if (!paf || !paf->up) {
		ext_peer_af_up(ext_peer_af_get(peer, family), late);
	}
}

void family_session_reset(struct peer *peer, uint8_t reason)
{
	if (peer->doppelganger)
		peer_notify_config_change(peer->doppelganger->connection);
	if (peer_notify_config_change(peer->connection))
		peer->last_reset = reason;
	else if (peer->connection->status == Idle)
		bgp_timer_set(peer->connection);
}

/* RFC 4486 §4 */
void family_session_exceeded(struct peer *peer, enum family_id family, uint32_t limit)
{
	struct afi_safi code = family_code(family);
	uint8_t data[7];
	struct writer out = writer_of(data, sizeof(data));

	write_u16(&out, code.afi);
	write_u8(&out, code.safi);
	write_u32(&out, limit);
	SET_FLAG(peer->sflags, PEER_STATUS_PREFIX_OVERFLOW);
	bgp_notify_send_with_data(peer->connection, BGP_NOTIFY_CEASE, BGP_NOTIFY_CEASE_MAX_PREFIX,
				  data, sizeof(data));
}

void family_session_end_of_rib(struct peer *peer)
{
	peer_count_end_of_rib(peer);
	if (bgp_update_delay_active(peer->bgp))
		bgp_check_update_delay(peer->bgp);
}

void family_session_long_lived_over(struct peer *peer)
{
	if (peer_dynamic_neighbor(peer) && CHECK_FLAG(peer->sflags, PEER_STATUS_NSF_WAIT) &&
	    !peer->connection->t_gr_restart)
		peer_restart_is_over(peer);
}

/*
 * A dynamic neighbor can connect again before its old session is seen to end. bgpd then deletes the
 * neighbor and keeps the new connection, in no peer group and so with none of our settings.
 */
static void close_orphan(const struct peer *deleted)
{
	struct listnode *node;
	struct peer *peer;

	for (ALL_LIST_ELEMENTS_RO(deleted->bgp->peer, node, peer))
		if (peer != deleted && !CHECK_FLAG(peer->flags, PEER_FLAG_CONFIG_NODE) &&
		    !peer->doppelganger &&
		    sockunion_same(&peer->connection->su, &deleted->connection->su))
			BGP_EVENT_ADD(peer->connection, BGP_Stop);
}

void family_peer_changed(struct peer *peer)
{
	enum bgp_fsm_status status = peer->connection->status;
	bool shut_down = CHECK_FLAG(peer->flags, PEER_FLAG_SHUTDOWN) ||
			 CHECK_FLAG(peer->bgp->flags, BGP_FLAG_SHUTDOWN);

	/* With "remote-as auto" the OPEN decides, and bgpd looks only for its own families. */
	if (status == Established)
		peer_sort(peer);
	for (enum family_id family = 0; family < FAMILY_COUNT; family++) {
		struct ext_peer_af *paf = ext_peer_af_find(peer, family);

		if (status == Established)
			family_session_follow_terms(peer, family, false);
		else if (paf && status == Deleted)
			ext_peer_af_delete(paf);
		else if (paf && (paf->up || shut_down))
			ext_peer_af_down(paf, !shut_down && CHECK_FLAG(peer->sflags,
								       PEER_STATUS_NSF_WAIT));
	}
	if (!BGP_IS_VALID_STATE_FOR_NOTIF(status))
		capabilities_forget(peer);
	if (status == Deleted && peer_dynamic_neighbor(peer))
		close_orphan(peer);
	end_of_rib_review(peer->bgp);
}

void family_session_restart_abandoned(struct peer *peer)
{
	for (enum family_id family = 0; family < FAMILY_COUNT; family++) {
		struct ext_peer_af *paf = ext_peer_af_find(peer, family);

		if (paf && !paf->up && !(paf->is_proxy && peer_established(peer->connection)))
			ext_peer_af_down(paf, false);
	}
}

void family_session_has_room(struct peer *peer)
{
	for (enum family_id family = 0; family < FAMILY_COUNT; family++) {
		struct ext_peer_af *paf = ext_peer_af_find(peer, family);

		if (paf && paf->tx.blocked)
			send_soon(paf);
	}
}

/* bgpd deletes the peers only afterwards. */
void family_instance_deleted(struct bgp *bgp)
{
	for (enum family_id family = 0; family < FAMILY_COUNT; family++) {
		struct ext_table *table = ext_table_find(bgp, family);
		struct ext_peer_af *paf;

		if (table)
			frr_each_safe (table_peer_afs, &table->peer_afs, paf)
				ext_peer_af_delete(paf);
	}
	ext_tables_delete(bgp);
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Takes the module's families out of received UPDATE and ROUTE-REFRESH messages. */
#include <zebra.h>

#include "lib/module_hooks.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_packet.h"

#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/receive.h"
#include "bgpd_ext/family/send.h"
#include "bgpd_ext/family/start.h"

/* The results that the operation take_update asks for. */
enum {
	SESSION_ENDED = -1,
	LEFT_TO_BGPD,
	ALL_TAKEN,
};

static enum family_id family_of(const struct multiprotocol *part)
{
	return part->present ? family_by_code(part->code) : FAMILY_COUNT;
}

int family_take_update(struct peer *peer, uint8_t *body, bgp_size_t *size)
{
	static uint8_t buffer[BGP_MAX_PACKET_SIZE];
	struct writer out = writer_of(buffer, sizeof(buffer));
	enum reception result = UPDATE_READ;
	enum family_id reach, unreach;
	struct update update;
	struct reader rest;

	if (!read_update(reader_of(body, *size), &update))
		return LEFT_TO_BGPD;
	reach = family_of(&update.reach);
	unreach = family_of(&update.unreach);
	if (reach == FAMILY_COUNT && unreach == FAMILY_COUNT)
		return LEFT_TO_BGPD;

	/* RFC 7606 §3g and §7.11: without the NLRI there is nothing to withdraw. */
	if (update.reach.malformed || update.unreach.malformed) {
		zlog_warn(
			"%s: a multiprotocol attribute is repeated or cut short; closing the session",
			peer->host);
		bgp_notify_send(peer->connection, BGP_NOTIFY_UPDATE_ERR,
				BGP_NOTIFY_UPDATE_MAL_ATTR);
		return SESSION_ENDED;
	}
	/* In the order of their IDs, so a family that can void the whole UPDATE has a low one. */
	for (enum family_id family = 0; family < FAMILY_COUNT && result == UPDATE_READ; family++)
		if (family == reach || family == unreach)
			result = receive_update(ext_peer_af_get(peer, family), &update);
	if (result == UPDATE_ENDED_SESSION)
		return SESSION_ENDED;

	peer->update_time = monotime(NULL);
	if (result == UPDATE_VOID ||
	    !write_update_without(&out, &update, reach != FAMILY_COUNT, unreach != FAMILY_COUNT))
		return ALL_TAKEN;
	rest = written(&out);
	memcpy(body, rest.at, rest.left);
	*size = rest.left;
	return LEFT_TO_BGPD;
}

bool family_take_refresh(struct peer *peer, uint16_t afi, uint8_t safi, uint8_t subtype)
{
	enum family_id family = family_by_code((struct afi_safi){ afi, safi });
	struct ext_peer_af *paf = family == FAMILY_COUNT ? NULL : ext_peer_af_find(peer, family);

	if (!paf || !paf->up)
		return false;
	if (subtype == BGP_ROUTE_REFRESH_NORMAL)
		send_everything(paf);
	else if (subtype == BGP_ROUTE_REFRESH_BORR)
		ext_peer_af_refresh_begins(paf);
	else if (subtype == BGP_ROUTE_REFRESH_EORR)
		ext_peer_af_refresh_ends(paf);
	return true;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* What the export pipeline remembers about each established session. */
#include <zebra.h>

#include "bgpd/bgpd.h"
#include "bgpd/bgp_packet.h"
#include "bgpd/bgp_attr.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/export/pipeline.h"
#include "bgpd_ext/export/session.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, EXPORT_SESSION, "Export state of a session");

static int identifier_compare(const struct export_session *a, const struct export_session *b)
{
	return numcmp(a->identifier.s_addr, b->identifier.s_addr)
		       ?: numcmp((uintptr_t)a->peer, (uintptr_t)b->peer);
}

DECLARE_RBTREE_UNIQ(identified_sessions, struct export_session, by_identifier, identifier_compare);

static struct identified_sessions_head identified = INIT_RBTREE_UNIQ(identified);

struct export_session *export_session_find(const struct peer *peer)
{
	return EXT_PEER_PART(peer, export);
}

struct export_session *export_session_of(struct peer *peer)
{
	static uint64_t last_serial;
	struct export_session *session = export_session_find(peer);

	if (session)
		return session;

	session = XCALLOC(MTYPE_EXPORT_SESSION, sizeof(*session));
	session->peer = peer;
	session->serial = ++last_serial;
	monotime(&session->start);
	ext_peer_of(peer)->export = session;
	session->identifier = peer->remote_id;
	identified_sessions_add(&identified, session);
	policy_stage->session_started(session);
	return session;
}

void export_session_end(struct peer *peer)
{
	struct export_session *session = export_session_find(peer);

	if (!session)
		return;

	identified_sessions_del(&identified, session);
	event_cancel(&session->end_of_rib_deadline);
	XFREE(MTYPE_EXPORT_SESSION, ext_peer_of(peer)->export);
}

void export_session_wake(struct peer *peer)
{
	struct peer_connection *connection = peer->connection;

	if (peer_established(connection))
		event_add_timer_msec(bm->master, bgp_generate_updgrp_packets, connection, 0,
				     &connection->t_generate_updgrp_packets);
}

struct export_session *export_session_first(void)
{
	return identified_sessions_first(&identified);
}

struct export_session *export_session_next(struct export_session *session)
{
	return identified_sessions_next(&identified, session);
}

static struct export_session *only_with(struct export_session *session, struct in_addr identifier)
{
	return session && session->identifier.s_addr == identifier.s_addr ? session : NULL;
}

struct export_session *export_session_first_with(struct in_addr identifier)
{
	struct export_session key;

	key.identifier = identifier;
	key.peer = NULL;
	return only_with(identified_sessions_find_gteq(&identified, &key), identifier);
}

struct export_session *export_session_next_with(struct export_session *session)
{
	return only_with(identified_sessions_next(&identified, session), session->identifier);
}

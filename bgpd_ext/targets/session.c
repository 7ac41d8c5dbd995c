// SPDX-License-Identifier: GPL-2.0-or-later
/* What the export pipeline remembers about each established session. */
#include <zebra.h>

#include "lib/jhash.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"

#include "bgpd_ext/targets/session.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, EXPORT_SESSION, "Export state of a session");
DEFINE_HOOK(export_session_started, (struct export_session *session), (session));

static int session_compare(const struct export_session *a, const struct export_session *b)
{
	return numcmp((uintptr_t)a->peer, (uintptr_t)b->peer);
}

static uint32_t session_hash(const struct export_session *session)
{
	return jhash_1word((uint32_t)(uintptr_t)session->peer, 0);
}

static int identifier_compare(const struct export_session *a, const struct export_session *b)
{
	return numcmp(a->identifier.s_addr, b->identifier.s_addr) ?: session_compare(a, b);
}

DECLARE_RBTREE_UNIQ(identified_sessions, struct export_session, by_identifier, identifier_compare);
DECLARE_HASH(sessions, struct export_session, item, session_compare, session_hash);

static struct sessions_head sessions = INIT_HASH(sessions);
static struct identified_sessions_head identified = INIT_RBTREE_UNIQ(identified);

struct export_session *session_find(const struct peer *peer)
{
	struct export_session key;

	key.peer = (struct peer *)peer;
	return sessions_find(&sessions, &key);
}

struct export_session *session_of(struct peer *peer)
{
	static uint64_t last_serial;
	struct export_session *session = session_find(peer);

	if (session)
		return session;

	session = XCALLOC(MTYPE_EXPORT_SESSION, sizeof(*session));
	session->peer = peer;
	session->serial = ++last_serial;
	sessions_add(&sessions, session);
	session->identifier = peer->remote_id;
	identified_sessions_add(&identified, session);
	hook_call(export_session_started, session);
	return session;
}

void session_end(struct peer *peer)
{
	struct export_session *session = session_find(peer);

	if (!session)
		return;

	identified_sessions_del(&identified, session);
	event_cancel(&session->end_of_rib_deadline);
	sessions_del(&sessions, session);
	XFREE(MTYPE_EXPORT_SESSION, session);
}

struct export_session *session_first(void)
{
	return sessions_first(&sessions);
}

struct export_session *session_next(struct export_session *session)
{
	return sessions_next(&sessions, session);
}

static struct export_session *only_with(struct export_session *session, struct in_addr identifier)
{
	return session && session->identifier.s_addr == identifier.s_addr ? session : NULL;
}

struct export_session *session_first_with(struct in_addr identifier)
{
	struct export_session key;

	key.identifier = identifier;
	key.peer = NULL;
	return only_with(identified_sessions_find_gteq(&identified, &key), identifier);
}

struct export_session *session_next_with(struct export_session *session)
{
	return only_with(identified_sessions_next(&identified, session), session->identifier);
}

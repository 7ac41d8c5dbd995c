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

DECLARE_HASH(sessions, struct export_session, item, session_compare, session_hash);

static struct sessions_head sessions = INIT_HASH(sessions);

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
	hook_call(export_session_started, session);
	return session;
}

void session_end(struct peer *peer)
{
	struct export_session *session = session_find(peer);

	if (!session)
		return;

	for (afi_t afi = AFI_IP; afi < AFI_MAX; afi++) {
		if (session->defaults[afi].before)
			bgp_attr_unintern(&session->defaults[afi].before);
		if (session->defaults[afi].sent)
			bgp_attr_unintern(&session->defaults[afi].sent);
	}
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

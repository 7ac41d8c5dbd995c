// SPDX-License-Identifier: GPL-2.0-or-later
/* Takes one neighbor and family through sessions and restarts (RFC 4724, RFC 9494). */
#include <zebra.h>

#include "bgpd/bgpd.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/family/capabilities.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/end_of_rib.h"
#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/family/send.h"
#include "bgpd_ext/family/session.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/memory.h"

#define QUIET_SECONDS 5

DEFINE_MTYPE_STATIC(EXT, PEER_AF, "Family neighbor");

DEFINE_HOOK(family_negotiation_changed, (struct peer * peer, enum family_id family),
	    (peer, family));

struct ext_peer_af *ext_peer_af_find(const struct peer *peer, enum family_id family)
{
	return EXT_PEER_PART(peer, afs[family]);
}

struct ext_peer_af *ext_peer_af_get(struct peer *peer, enum family_id family)
{
	struct ext_peer_af *paf = ext_peer_af_find(peer, family);

	if (paf)
		return paf;
	paf = XCALLOC(MTYPE_PEER_AF, sizeof(*paf) + families[family]->peer_data_size);
	paf->peer = peer;
	paf->family = family;
	paf->table = ext_table_get(peer->bgp, family);
	paf->in = adj_in_new(paf);
	paf->data = paf + 1;
	table_peer_afs_add_tail(&paf->table->peer_afs, paf);
	ext_peer_of(peer)->afs[family] = paf;
	return paf;
}

void ext_peer_af_delete(struct ext_peer_af *paf)
{
	/* First, so that no subscriber finds the record and gives it paths again. */
	ext_peer_of(paf->peer)->afs[paf->family] = NULL;
	ext_peer_af_down(paf, false);
	adj_in_retire(paf->in);
	table_peer_afs_del(&paf->table->peer_afs, paf);
	XFREE(MTYPE_PEER_AF, paf);
}

static void stop_restart_timers(struct ext_peer_af *paf)
{
	event_cancel(&paf->restart.restart_timer);
	event_cancel(&paf->restart.stale_timer);
	event_cancel(&paf->restart.long_lived_timer);
	paf->restart.long_lived_time = 0;
}

static void drop_all_paths(struct ext_peer_af *paf)
{
	assert(!paf->up);
	stop_restart_timers(paf);
	if (!adj_in_paths_count(&paf->in->paths))
		return;
	adj_in_retire(paf->in);
	paf->in = adj_in_new(paf);
	if (families[paf->family]->adj_in_retired)
		families[paf->family]->adj_in_retired(paf);
}

static void drop_stale_paths(struct ext_peer_af *paf)
{
	stop_restart_timers(paf);
	adj_in_remove_stale(paf->in);
}

static void stale_time_over(struct event *event)
{
	struct ext_peer_af *paf = EVENT_ARG(event);
	bool long_lived = paf->restart.long_lived_time;

	if (paf->up)
		drop_stale_paths(paf);
	else
		drop_all_paths(paf);
	if (long_lived)
		family_session_long_lived_over(paf->peer);
}

/* The end of a long-lived wait may delete a dynamic neighbor, which no caller here expects. */
void ext_peer_af_expire_stale(struct ext_peer_af *paf)
{
	struct peer_af_restart *restart = &paf->restart;

	if (!restart->restart_timer && !restart->stale_timer && !restart->long_lived_timer)
		return;
	event_cancel(&restart->stale_timer);
	event_add_event(bm->master, stale_time_over, paf, 0, &restart->stale_timer);
}

/* RFC 9494 §4.2 */
static void restart_time_over(struct event *event)
{
	struct ext_peer_af *paf = EVENT_ARG(event);

	if (!paf->restart.long_lived_time) {
		drop_all_paths(paf);
		return;
	}
	adj_in_mark_long_lived(paf->in);
	event_add_timer(bm->master, stale_time_over, paf, paf->restart.long_lived_time,
			&paf->restart.long_lived_timer);
}

static void set_state(struct ext_peer_af *paf, bool up, bool is_proxy)
{
	bool was_active = paf->up || paf->is_proxy;

	paf->table->peer_afs_up += up - paf->up;
	paf->up = up;
	paf->is_proxy = is_proxy;
	if (was_active != (up || is_proxy) && families[paf->family]->negotiated)
		families[paf->family]->negotiated(paf, !was_active);
}

void ext_peer_af_read_settings(struct ext_peer_af *paf)
{
	paf->client = paf->peer->sort == BGP_PEER_IBGP &&
		      neighbor_setting(paf->peer, SETTING_REFLECTOR_CLIENT, paf->family);
	if (families[paf->family]->read_settings)
		families[paf->family]->read_settings(paf);
	paf->in->client = paf->client;
	paf->in->is_proxy = paf->is_proxy;
}

void ext_peer_af_apply_settings(struct ext_peer_af *paf)
{
	ext_peer_af_read_settings(paf);
	adj_in_reconsider(paf->in);
	send_differences(paf);
}

void ext_peer_af_tell_negotiation(struct ext_peer_af *paf)
{
	hook_call(family_negotiation_changed, paf->peer, paf->family);
	end_of_rib_review(paf->peer->bgp);
}

void ext_peer_af_begin_proxy(struct ext_peer_af *paf)
{
	assert(!paf->up);
	if (!paf->is_proxy)
		drop_all_paths(paf);
	set_state(paf, false, true);
	paf->in->identifier = ntohl(paf->peer->remote_id.s_addr);
	ext_peer_af_read_settings(paf);
}

void ext_peer_af_up(struct ext_peer_af *paf, bool late)
{
	const struct family_terms *terms = capability_terms(paf->peer, paf->family);
	bool preserved = terms->restart_preserved;

	if (paf->restart.long_lived_timer)
		preserved = terms->long_lived_time && terms->long_lived_preserved;
	paf->added_late = late;
	if (paf->is_proxy && late) {
		/* The configured paths stay until the neighbor has had time to send its own. */
		adj_in_mark_stale(paf->in);
		event_add_timer(bm->master, stale_time_over, paf, HANDOVER_SECONDS,
				&paf->restart.stale_timer);
	} else if (preserved && !paf->is_proxy) {
		event_cancel(&paf->restart.restart_timer);
		event_add_timer(bm->master, stale_time_over, paf, paf->peer->bgp->stalepath_time,
				&paf->restart.stale_timer);
	} else {
		drop_all_paths(paf);
		set_state(paf, false, false);
	}

	set_state(paf, true, false);
	ext_peer_af_read_settings(paf);
	paf->up_since = monotime(NULL);
	paf->in->identifier = ntohl(paf->peer->remote_id.s_addr);
	if (!paf->table->first_session)
		paf->table->first_session = paf->up_since;
	ext_table_follow_local_pref(paf->table);
	/* First, so that what the features originate for this neighbor precedes End-of-RIB. */
	ext_peer_af_tell_negotiation(paf);
	send_soon(paf);
}

void ext_peer_af_down(struct ext_peer_af *paf, bool graceful)
{
	const struct family_terms *terms = capability_terms(paf->peer, paf->family);
	bool was_up = paf->up, was_proxy = paf->is_proxy;

	set_state(paf, false, false);
	event_cancel(&paf->rx.ask_again);
	event_cancel(&paf->rx.refresh_timer);
	paf->rx = (struct peer_af_rx){};
	send_stop(paf);

	/* Deactivation ends the session by a NOTIFICATION, which RFC 8538 makes graceful. */
	if (graceful && was_up && (terms->restart || terms->long_lived_time) &&
	    neighbor_setting(paf->peer, SETTING_ACTIVATE, paf->family)) {
		/* RFC 4724 §4.2: what is still stale from the restart before goes now. */
		drop_stale_paths(paf);
		adj_in_mark_stale(paf->in);
		paf->restart.long_lived_time = terms->long_lived_time;
		event_add_timer(bm->master, restart_time_over, paf,
				terms->restart ? paf->peer->v_gr_restart : 0,
				&paf->restart.restart_timer);
	} else {
		drop_all_paths(paf);
	}
	if (was_up || was_proxy)
		ext_peer_af_tell_negotiation(paf);
}

void ext_peer_af_end_of_rib(struct ext_peer_af *paf)
{
	if (paf->rx.end_of_rib)
		return;
	paf->rx.end_of_rib = true;
	drop_stale_paths(paf);
	if (families[paf->family]->end_of_rib_received)
		families[paf->family]->end_of_rib_received(paf);
	family_session_end_of_rib(paf->peer);
	end_of_rib_review(paf->peer->bgp);
}

static void refresh_time_over(struct event *event)
{
	ext_peer_af_refresh_ends(EVENT_ARG(event));
}

/* RFC 7313 §4 */
void ext_peer_af_refresh_begins(struct ext_peer_af *paf)
{
	if (CHECK_FLAG(paf->peer->cap, PEER_CAP_RESTART_RCV) && !paf->rx.end_of_rib)
		return;
	adj_in_refresh_begin(paf->in);
	event_add_timer(bm->master, refresh_time_over, paf, paf->peer->bgp->stalepath_time,
			&paf->rx.refresh_timer);
}

void ext_peer_af_refresh_ends(struct ext_peer_af *paf)
{
	event_cancel(&paf->rx.refresh_timer);
	adj_in_refresh_end(paf->in);
}

void ext_peer_af_complain(struct ext_peer_af *paf, const char *what, const char *reason)
{
	time_t now = monotime(NULL);

	paf->faults.last_reason = reason;
	if (now < paf->faults.quiet_until)
		return;
	paf->faults.quiet_until = now + QUIET_SECONDS;
	zlog_warn("%s %s: %s: %s", paf->peer->host, families[paf->family]->name, what, reason);
}

void ext_peer_af_debug(const struct ext_peer_af *paf, const char *what, struct reader nlri)
{
	char text[FAMILY_NLRI_TEXT_SIZE];

	if (debugging(families[paf->family]->topic))
		zlog_debug("%s %s: %s %s", paf->peer->host, families[paf->family]->name, what,
			   family_nlri_text(paf->family, nlri, text));
}

bool family_negotiated(const struct peer *peer, enum family_id family)
{
	const struct ext_peer_af *paf = ext_peer_af_find(peer, family);

	return paf && paf->up;
}

bool family_end_of_rib_received(const struct peer *peer, enum family_id family)
{
	const struct ext_peer_af *paf = ext_peer_af_find(peer, family);

	return paf && paf->rx.end_of_rib;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Takes a link through its sessions, and holds its routes over a restart (RFC 4724, RFC 9494). */
#include <zebra.h>

#include "lib/jhash.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_community.h"

#include "bgpd_ext/family/capabilities.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/input.h"
#include "bgpd_ext/family/peer_af.h"
#include "bgpd_ext/family/send.h"
#include "bgpd_ext/family/session.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/settings/route_target_lists.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/wire/as_path.h"
#include "bgpd_ext/wire/memory.h"

#define QUIET_SECONDS 5

DEFINE_MTYPE_STATIC(EXT, PEER_AF, "Family neighbor");

DEFINE_HOOK(family_end_of_rib, (struct peer * peer, enum family_id family), (peer, family));
DEFINE_HOOK(family_negotiation_changed, (struct peer * peer, enum family_id family),
	    (peer, family));

static int ext_peer_af_compare(const struct ext_peer_af *a, const struct ext_peer_af *b)
{
	return a->peer != b->peer || a->family != b->family;
}

static uint32_t ext_peer_af_hash(const struct ext_peer_af *paf)
{
	return jhash_2words((uintptr_t)paf->peer, paf->family, 0);
}

DECLARE_HASH(peer_afs, struct ext_peer_af, item, ext_peer_af_compare, ext_peer_af_hash);

static struct peer_afs_head peer_afs = INIT_HASH(peer_afs);

struct ext_peer_af *ext_peer_af_find(const struct peer *peer, enum family_id family)
{
	static struct ext_peer_af key;

	key.peer = (struct peer *)peer;
	key.family = family;
	return peer_afs_find(&peer_afs, &key);
}

struct ext_peer_af *ext_peer_af_get(struct peer *peer, enum family_id family)
{
	struct ext_peer_af *paf = ext_peer_af_find(peer, family);

	if (paf)
		return paf;
	paf = XCALLOC(MTYPE_PEER_AF, sizeof(*paf));
	paf->peer = peer;
	paf->family = family;
	paf->table = ext_table_get(peer->bgp, family);
	source_paths_init(&paf->paths);
	table_peer_afs_add_tail(&paf->table->peer_afs, paf);
	peer_afs_add(&peer_afs, paf);
	return paf;
}

void ext_peer_af_delete(struct ext_peer_af *paf)
{
	/* First, so that no subscriber finds it and gives it paths again. */
	peer_afs_del(&peer_afs, paf);
	ext_peer_af_down(paf, false);
	table_peer_afs_del(&paf->table->peer_afs, paf);
	source_paths_fini(&paf->paths);
	XFREE(MTYPE_PEER_AF, paf);
}

static void drop_stale(struct ext_peer_af *paf)
{
	event_cancel(&paf->restart_timer);
	event_cancel(&paf->stale_timer);
	event_cancel(&paf->long_lived_timer);
	paf->long_lived_time = 0;
	ext_paths_sweep(paf->table, &paf->paths, STALE_RESTART);
}

static void stale_time_over(struct event *event)
{
	struct ext_peer_af *paf = EVENT_ARG(event);
	bool long_lived = paf->long_lived_time;

	drop_stale(paf);
	if (long_lived)
		session_long_lived_over(paf->peer);
}

/* RFC 9494 §4.2 */
static void restart_time_over(struct event *event)
{
	struct ext_peer_af *paf = EVENT_ARG(event);
	struct ext_path *path;

	if (!paf->long_lived_time) {
		drop_stale(paf);
		return;
	}
	frr_each_safe (source_paths, &paf->paths, path) {
		if (list_has_u32(path->received->communities, COMMUNITY_NO_LLGR)) {
			ext_path_remove(paf->table, path);
		} else {
			path->stale |= STALE_LONG_LIVED;
			ext_path_reconsider(paf->table, path);
		}
	}
	event_add_timer(bm->master, stale_time_over, paf, paf->long_lived_time,
			&paf->long_lived_timer);
}

static void set_up(struct ext_peer_af *paf, bool up)
{
	const struct family *family = families[paf->family];

	if (paf->up == up)
		return;
	paf->up = up;
	paf->table->peer_afs_up += up ? 1 : -1;
	if (family->negotiated)
		family->negotiated(paf->peer, paf->family, up);
}

/* A neighbor that has no part in the family is a client if it is one for the routes. */
static bool is_client_for_routes(const struct peer *peer)
{
	afi_t afi;
	safi_t safi;

	FOREACH_AFI_SAFI (afi, safi)
		if (peer->afc[afi][safi] &&
		    CHECK_FLAG(peer->af_flags[afi][safi], PEER_FLAG_REFLECTOR_CLIENT) &&
		    neighbor_setting(peer, SETTING_RT_CONSTRAINT, scope_of(afi, safi)))
			return true;
	for (enum family_id family = 0; family < FAMILY_COUNT; family++)
		if (families[family]->constrained &&
		    neighbor_setting(peer, SETTING_REFLECTOR_CLIENT, family))
			return true;
	return false;
}

static const struct route_target_list *list_of(const struct ext_peer_af *paf,
					       enum neighbor_setting setting)
{
	const char *name = paf->family == FAMILY_RT_CONSTRAINT
				   ? neighbor_setting_text(paf->peer, setting)
				   : NULL;

	return name ? route_target_list_named(name) : NULL;
}

void ext_peer_af_read_settings(struct ext_peer_af *paf)
{
	const struct peer *peer = paf->peer;

	paf->client = peer->sort == BGP_PEER_IBGP &&
		      (neighbor_setting(peer, SETTING_REFLECTOR_CLIENT, paf->family) ||
		       (paf->is_proxy && is_client_for_routes(peer)));
	paf->local_only = neighbor_setting(peer, SETTING_LOCAL_ONLY, paf->family);
	paf->default_only = neighbor_setting(peer, SETTING_DEFAULT_ORIGINATE, paf->family) ==
			    DEFAULT_ONLY;
	paf->list_in = list_of(paf, SETTING_LIST_IN);
	paf->list_out = list_of(paf, SETTING_LIST_OUT);
}

/* What an UPDATE for a route of the neighbor's own would have held. */
static struct ext_attr *as_if_received(const struct peer *peer)
{
	struct ext_attr *plain = ext_attr_intern_local(reader_of(NULL, 0), reader_of(NULL, 0)),
			*result;
	struct attribute_set *set = ext_attr_edit(plain->attributes);
	const union sockunion *address = &peer->connection->su;

	if (peer->sort != BGP_PEER_IBGP) {
		as_path_prepend(&set->scratch, reader_of(NULL, 0),
				peer->sort == BGP_PEER_CONFED ? SEGMENT_CONFED_SEQUENCE
							      : SEGMENT_SEQUENCE,
				peer->as);
		attribute_put(set, ATTRIBUTE_AS_PATH, attribute_scratch_take(set));
	}
	result = ext_attr_intern(
		reader_of(sockunion_get_addr(address), sockunion_get_addrlen(address)), set);
	ext_attr_unintern(&plain);
	return result;
}

void ext_peer_af_proxy(struct ext_peer_af *paf, struct reader nlri)
{
	const struct family *family = families[paf->family];
	struct ext_attr *received = as_if_received(paf->peer), *attributes;
	bool begins = !paf->is_proxy;
	struct ext_path *path;

	paf->is_proxy = true;
	paf->identifier = paf->cluster_id = ntohl(paf->peer->remote_id.s_addr);
	ext_peer_af_read_settings(paf);
	attributes = input_rules(paf->table, paf, received, false);
	constraint_batch_begin();
	frr_each (source_paths, &paf->paths, path)
		path->stale |= STALE_REFRESH;
	while (!at_end(&nlri)) {
		uint8_t bytes[NLRI_MAX];
		struct writer key = writer_of(bytes, sizeof(bytes));

		if (family->read_nlri(&nlri, &key))
			break;
		ext_path_set(paf->table, paf, written(&key), received,
			     input_admits(paf, written(&key)) ? attributes : NULL);
	}
	ext_paths_sweep(paf->table, &paf->paths, STALE_REFRESH);
	constraint_batch_end();
	ext_attr_unintern(&attributes);
	ext_attr_unintern(&received);
	if (begins) {
		family->negotiated(paf->peer, paf->family, true);
		hook_call(family_negotiation_changed, paf->peer, paf->family);
	}
}

static void stop_standing_in(struct ext_peer_af *paf)
{
	struct ext_path *path;

	constraint_batch_begin();
	frr_each_safe (source_paths, &paf->paths, path)
		ext_path_remove(paf->table, path);
	constraint_batch_end();
	paf->is_proxy = false;
	families[paf->family]->negotiated(paf->peer, paf->family, false);
}

void ext_peer_af_up(struct ext_peer_af *paf)
{
	const struct family_terms *terms = capability_terms(paf->peer, paf->family);
	bool preserved = terms->restart_preserved;

	if (paf->is_proxy)
		stop_standing_in(paf);
	ext_peer_af_read_settings(paf);
	if (paf->long_lived_timer)
		preserved = terms->long_lived_time && terms->long_lived_preserved;
	if (preserved) {
		event_cancel(&paf->restart_timer);
		event_add_timer(bm->master, stale_time_over, paf, paf->peer->bgp->stalepath_time,
				&paf->stale_timer);
	} else {
		drop_stale(paf);
	}

	set_up(paf, true);
	paf->up_since = monotime(NULL);
	paf->identifier = paf->cluster_id = ntohl(paf->peer->remote_id.s_addr);
	if (!paf->table->first_session)
		paf->table->first_session = paf->up_since;
	/* First, so that what the features originate for this neighbor precedes End-of-RIB. */
	hook_call(family_negotiation_changed, paf->peer, paf->family);
	send_start(paf);
}

void ext_peer_af_down(struct ext_peer_af *paf, bool graceful)
{
	const struct family_terms *terms = capability_terms(paf->peer, paf->family);
	bool was_up = paf->up, stood_in = paf->is_proxy;
	struct ext_path *path;

	if (stood_in)
		stop_standing_in(paf);
	set_up(paf, false);
	paf->end_of_rib_received = paf->overflowed = false;
	event_cancel(&paf->ask_again);
	event_cancel(&paf->refresh_timer);
	if (was_up)
		send_stop(paf);
	/* RFC 4724 §4.2: what is still stale from the restart before goes now. */
	drop_stale(paf);

	graceful = graceful && was_up && (terms->restart || terms->long_lived_time);
	constraint_batch_begin();
	frr_each_safe (source_paths, &paf->paths, path) {
		if (graceful) {
			path->stale = STALE_RESTART;
			ext_path_reconsider(paf->table, path);
		} else {
			ext_path_remove(paf->table, path);
		}
	}
	constraint_batch_end();
	if (graceful) {
		paf->long_lived_time = terms->long_lived_time;
		event_add_timer(bm->master, restart_time_over, paf,
				terms->restart ? paf->peer->v_gr_restart : 0, &paf->restart_timer);
	}
	if (was_up || stood_in)
		hook_call(family_negotiation_changed, paf->peer, paf->family);
}

void ext_peer_af_end_of_rib(struct ext_peer_af *paf)
{
	struct ext_peer_af *other;

	if (paf->end_of_rib_received)
		return;
	paf->end_of_rib_received = true;
	drop_stale(paf);
	hook_call(family_end_of_rib, paf->peer, paf->family);
	session_end_of_rib(paf->peer);
	frr_each (table_peer_afs, &paf->table->peer_afs, other)
		if (!other->end_of_rib_sent)
			send_soon(other);
}

static void refresh_time_over(struct event *event)
{
	ext_peer_af_refresh_ends(EVENT_ARG(event));
}

/* RFC 7313 §4 */
void ext_peer_af_refresh_begins(struct ext_peer_af *paf)
{
	struct ext_path *path;

	if (CHECK_FLAG(paf->peer->cap, PEER_CAP_RESTART_RCV) && !paf->end_of_rib_received)
		return;
	frr_each (source_paths, &paf->paths, path)
		path->stale |= STALE_REFRESH;
	event_add_timer(bm->master, refresh_time_over, paf, paf->peer->bgp->stalepath_time,
			&paf->refresh_timer);
}

void ext_peer_af_refresh_ends(struct ext_peer_af *paf)
{
	event_cancel(&paf->refresh_timer);
	ext_paths_sweep(paf->table, &paf->paths, STALE_REFRESH);
}

void ext_peer_af_reconsider(struct ext_peer_af *paf)
{
	struct ext_path *path;

	constraint_batch_begin();
	frr_each (source_paths, &paf->paths, path)
		ext_path_reconsider(paf->table, path);
	constraint_batch_end();
}

void ext_peer_af_complain(struct ext_peer_af *paf, const char *what, const char *reason)
{
	time_t now = monotime(NULL);

	paf->last_reason = reason;
	if (now < paf->quiet_until)
		return;
	paf->quiet_until = now + QUIET_SECONDS;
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

	return paf && paf->end_of_rib_received;
}

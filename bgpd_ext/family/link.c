// SPDX-License-Identifier: GPL-2.0-or-later
/* Takes a link through its sessions, and holds its routes over a restart (RFC 4724, RFC 9494). */
#include <zebra.h>

#include "lib/jhash.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_community.h"

#include "bgpd_ext/family/capabilities.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/input.h"
#include "bgpd_ext/family/link.h"
#include "bgpd_ext/family/send.h"
#include "bgpd_ext/family/session.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/settings/route_target_lists.h"
#include "bgpd_ext/targets/constraint.h"
#include "bgpd_ext/wire/as_path.h"
#include "bgpd_ext/wire/memory.h"

#define QUIET_SECONDS 5

DEFINE_MTYPE_STATIC(EXT, LINK, "Family neighbor");

DEFINE_HOOK(family_end_of_rib, (struct peer * peer, enum family_id family), (peer, family));
DEFINE_HOOK(family_negotiation_changed, (struct peer * peer, enum family_id family),
	    (peer, family));

static int link_compare(const struct link *a, const struct link *b)
{
	return a->peer != b->peer || a->family != b->family;
}

static uint32_t link_hash(const struct link *link)
{
	return jhash_2words((uintptr_t)link->peer, link->family, 0);
}

DECLARE_HASH(links, struct link, item, link_compare, link_hash);

static struct links_head links = INIT_HASH(links);

struct link *link_find(const struct peer *peer, enum family_id family)
{
	static struct link key;

	key.peer = (struct peer *)peer;
	key.family = family;
	return links_find(&links, &key);
}

struct link *link_get(struct peer *peer, enum family_id family)
{
	struct link *link = link_find(peer, family);

	if (link)
		return link;
	link = XCALLOC(MTYPE_LINK, sizeof(*link));
	link->peer = peer;
	link->family = family;
	link->table = table_get(peer->bgp, family);
	source_paths_init(&link->paths);
	table_links_add_tail(&link->table->links, link);
	links_add(&links, link);
	return link;
}

void link_delete(struct link *link)
{
	/* First, so that no subscriber finds it and gives it paths again. */
	links_del(&links, link);
	link_down(link, false);
	table_links_del(&link->table->links, link);
	source_paths_fini(&link->paths);
	XFREE(MTYPE_LINK, link);
}

static void drop_stale(struct link *link)
{
	event_cancel(&link->restart_timer);
	event_cancel(&link->stale_timer);
	event_cancel(&link->long_lived_timer);
	link->long_lived_time = 0;
	paths_sweep(link->table, &link->paths, STALE_RESTART);
}

static void stale_time_over(struct event *event)
{
	struct link *link = EVENT_ARG(event);
	bool long_lived = link->long_lived_time;

	drop_stale(link);
	if (long_lived)
		session_long_lived_over(link->peer);
}

/* RFC 9494 §4.2 */
static void restart_time_over(struct event *event)
{
	struct link *link = EVENT_ARG(event);
	struct path *path;

	if (!link->long_lived_time) {
		drop_stale(link);
		return;
	}
	frr_each_safe (source_paths, &link->paths, path) {
		if (list_has_u32(path->received->communities, COMMUNITY_NO_LLGR)) {
			path_remove(link->table, path);
		} else {
			path->stale |= STALE_LONG_LIVED;
			path_reconsider(link->table, path);
		}
	}
	event_add_timer(bm->master, stale_time_over, link, link->long_lived_time,
			&link->long_lived_timer);
}

static void set_up(struct link *link, bool up)
{
	const struct family *family = families[link->family];

	if (link->up == up)
		return;
	link->up = up;
	link->table->links_up += up ? 1 : -1;
	if (family->negotiated)
		family->negotiated(link->peer, link->family, up);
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

static const struct route_target_list *list_of(const struct link *link,
					       enum neighbor_setting setting)
{
	const char *name = link->family == FAMILY_RT_CONSTRAINT
				   ? neighbor_setting_text(link->peer, setting)
				   : NULL;

	return name ? route_target_list_named(name) : NULL;
}

void link_read_settings(struct link *link)
{
	const struct peer *peer = link->peer;

	link->client = peer->sort == BGP_PEER_IBGP &&
		       (neighbor_setting(peer, SETTING_REFLECTOR_CLIENT, link->family) ||
			(link->stands_in && is_client_for_routes(peer)));
	link->local_only = neighbor_setting(peer, SETTING_LOCAL_ONLY, link->family);
	link->default_only = neighbor_setting(peer, SETTING_DEFAULT_ORIGINATE, link->family) ==
			     DEFAULT_ONLY;
	link->list_in = list_of(link, SETTING_LIST_IN);
	link->list_out = list_of(link, SETTING_LIST_OUT);
}

/* What an UPDATE for a route of the neighbor's own would have held. */
static struct bundle *as_if_received(const struct peer *peer)
{
	struct bundle *plain = bundle_make_own(reader_of(NULL, 0), reader_of(NULL, 0)), *result;
	struct attribute_set *set = bundle_edit(plain->attributes);
	const union sockunion *address = &peer->connection->su;

	if (peer->sort != BGP_PEER_IBGP) {
		as_path_prepend(&set->scratch, reader_of(NULL, 0),
				peer->sort == BGP_PEER_CONFED ? SEGMENT_CONFED_SEQUENCE
							      : SEGMENT_SEQUENCE,
				peer->as);
		attribute_put(set, ATTRIBUTE_AS_PATH, attribute_scratch_take(set));
	}
	result = bundle_make(reader_of(sockunion_get_addr(address), sockunion_get_addrlen(address)),
			     set);
	bundle_release(&plain);
	return result;
}

void link_stand_in(struct link *link, struct reader nlri)
{
	const struct family *family = families[link->family];
	struct bundle *received = as_if_received(link->peer), *attributes;
	bool begins = !link->stands_in;
	struct path *path;

	link->stands_in = true;
	link->identifier = link->cluster_id = ntohl(link->peer->remote_id.s_addr);
	link_read_settings(link);
	attributes = input_rules(link->table, link, received, false);
	constraint_batch_begin();
	frr_each (source_paths, &link->paths, path)
		path->stale |= STALE_REFRESH;
	while (!at_end(&nlri)) {
		uint8_t bytes[NLRI_MAX];
		struct writer key = writer_of(bytes, sizeof(bytes));

		if (family->read_nlri(&nlri, &key))
			break;
		path_set(link->table, link, written(&key), received,
			 input_admits(link, written(&key)) ? attributes : NULL);
	}
	paths_sweep(link->table, &link->paths, STALE_REFRESH);
	constraint_batch_end();
	bundle_release(&attributes);
	bundle_release(&received);
	if (begins) {
		family->negotiated(link->peer, link->family, true);
		hook_call(family_negotiation_changed, link->peer, link->family);
	}
}

static void stop_standing_in(struct link *link)
{
	struct path *path;

	constraint_batch_begin();
	frr_each_safe (source_paths, &link->paths, path)
		path_remove(link->table, path);
	constraint_batch_end();
	link->stands_in = false;
	families[link->family]->negotiated(link->peer, link->family, false);
}

void link_up(struct link *link)
{
	const struct family_terms *terms = capability_terms(link->peer, link->family);
	bool preserved = terms->restart_preserved;

	if (link->stands_in)
		stop_standing_in(link);
	link_read_settings(link);
	if (link->long_lived_timer)
		preserved = terms->long_lived_time && terms->long_lived_preserved;
	if (preserved) {
		event_cancel(&link->restart_timer);
		event_add_timer(bm->master, stale_time_over, link, link->peer->bgp->stalepath_time,
				&link->stale_timer);
	} else {
		drop_stale(link);
	}

	set_up(link, true);
	link->up_since = monotime(NULL);
	link->identifier = link->cluster_id = ntohl(link->peer->remote_id.s_addr);
	if (!link->table->first_session)
		link->table->first_session = link->up_since;
	/* First, so that what the features originate for this neighbor precedes End-of-RIB. */
	hook_call(family_negotiation_changed, link->peer, link->family);
	send_start(link);
}

void link_down(struct link *link, bool graceful)
{
	const struct family_terms *terms = capability_terms(link->peer, link->family);
	bool was_up = link->up, stood_in = link->stands_in;
	struct path *path;

	if (stood_in)
		stop_standing_in(link);
	set_up(link, false);
	link->end_of_rib_received = link->overflowed = false;
	event_cancel(&link->ask_again);
	event_cancel(&link->refresh_timer);
	if (was_up)
		send_stop(link);
	/* RFC 4724 §4.2: what is still stale from the restart before goes now. */
	drop_stale(link);

	graceful = graceful && was_up && (terms->restart || terms->long_lived_time);
	constraint_batch_begin();
	frr_each_safe (source_paths, &link->paths, path) {
		if (graceful) {
			path->stale = STALE_RESTART;
			path_reconsider(link->table, path);
		} else {
			path_remove(link->table, path);
		}
	}
	constraint_batch_end();
	if (graceful) {
		link->long_lived_time = terms->long_lived_time;
		event_add_timer(bm->master, restart_time_over, link,
				terms->restart ? link->peer->v_gr_restart : 0,
				&link->restart_timer);
	}
	if (was_up || stood_in)
		hook_call(family_negotiation_changed, link->peer, link->family);
}

void link_end_of_rib(struct link *link)
{
	struct link *other;

	if (link->end_of_rib_received)
		return;
	link->end_of_rib_received = true;
	drop_stale(link);
	hook_call(family_end_of_rib, link->peer, link->family);
	session_end_of_rib(link->peer);
	frr_each (table_links, &link->table->links, other)
		if (!other->end_of_rib_sent)
			send_soon(other);
}

static void refresh_time_over(struct event *event)
{
	link_refresh_ends(EVENT_ARG(event));
}

/* RFC 7313 §4 */
void link_refresh_begins(struct link *link)
{
	struct path *path;

	if (CHECK_FLAG(link->peer->cap, PEER_CAP_RESTART_RCV) && !link->end_of_rib_received)
		return;
	frr_each (source_paths, &link->paths, path)
		path->stale |= STALE_REFRESH;
	event_add_timer(bm->master, refresh_time_over, link, link->peer->bgp->stalepath_time,
			&link->refresh_timer);
}

void link_refresh_ends(struct link *link)
{
	event_cancel(&link->refresh_timer);
	paths_sweep(link->table, &link->paths, STALE_REFRESH);
}

void link_reconsider(struct link *link)
{
	struct path *path;

	constraint_batch_begin();
	frr_each (source_paths, &link->paths, path)
		path_reconsider(link->table, path);
	constraint_batch_end();
}

void link_complain(struct link *link, const char *what, const char *reason)
{
	time_t now = monotime(NULL);

	link->last_reason = reason;
	if (now < link->quiet_until)
		return;
	link->quiet_until = now + QUIET_SECONDS;
	zlog_warn("%s %s: %s: %s", link->peer->host, families[link->family]->name, what, reason);
}

void link_debug(const struct link *link, const char *what, struct reader nlri)
{
	char text[FAMILY_NLRI_TEXT_SIZE];

	if (debugging(families[link->family]->topic))
		zlog_debug("%s %s: %s %s", link->peer->host, families[link->family]->name, what,
			   family_nlri_text(link->family, nlri, text));
}

bool family_negotiated(const struct peer *peer, enum family_id family)
{
	const struct link *link = link_find(peer, family);

	return link && link->up;
}

bool family_end_of_rib_received(const struct peer *peer, enum family_id family)
{
	const struct link *link = link_find(peer, family);

	return link && link->end_of_rib_received;
}

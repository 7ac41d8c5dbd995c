// SPDX-License-Identifier: GPL-2.0-or-later
/* Gathers the facts on which End-of-RIB and update-delay depend, and wakes what waits for them. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/printfrr.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_packet.h"
#include "bgpd/bgp_vty.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/family/descriptor.h"
#include "bgpd_ext/family/end_of_rib.h"
#include "bgpd_ext/family/readiness.h"
#include "bgpd_ext/family/send.h"

/* A thousand neighbors that finish together cause few reviews. */
#define GATHER_MILLISECONDS 20
#define LATEST_REVIEW_SECONDS 5

static enum readiness_role role_of(const struct peer *peer, enum family_id family)
{
	if (neighbor_setting(peer, SETTING_REFLECTOR_CLIENT, family))
		return NEIGHBOR_CLIENT;
	/* A neighbor that has no part in the family may yet be a client for its VPN routes. */
	return peer->sort == BGP_PEER_IBGP && neighbor_setting(peer, SETTING_ACTIVATE, family)
		       ? NEIGHBOR_NON_CLIENT
		       : NEIGHBOR_EXTERNAL;
}

static bool is_source(const struct peer *peer, enum family_id family)
{
	if (CHECK_FLAG(peer->flags, PEER_FLAG_SHUTDOWN))
		return false;
	if (neighbor_setting(peer, SETTING_ACTIVATE, family))
		return !neighbor_setting(peer, SETTING_SEND_ONLY, family);
	return families[family]->causes_routes && families[family]->causes_routes(peer);
}

static void add_neighbor(struct readiness_source **sources, const struct peer *peer,
			 enum family_id family, time_t began)
{
	const struct ext_peer_af *paf = ext_peer_af_find(peer, family);
	struct readiness_source source = { peer->host, SOURCE_DOWN, role_of(peer, family),
					   .since = began };

	if (paf && paf->up) {
		source.state = paf->rx.end_of_rib ? SOURCE_FINISHED : SOURCE_SENDING;
		source.has_routes = paf->in->accepted;
		source.since = paf->up_since;
		if (CHECK_FLAG(peer->cap, PEER_CAP_RESTART_RCV))
			source.start = CHECK_FLAG(peer->cap, PEER_CAP_GRACEFUL_RESTART_R_BIT_RCV)
					       ? SOURCE_RESTARTING
					       : SOURCE_RUNNING;
	} else if (peer_established(peer->connection)) {
		if (!families[family]->causes_routes)
			return;
		source.state = SOURCE_FINISHED;
	}
	darr_push(*sources, source);
}

static void add_listen_range(struct readiness_source **sources, const struct peer_group *group,
			     enum family_id family, time_t began)
{
	struct readiness_source source = { group->name, SOURCE_LISTEN_RANGE,
					   role_of(group->conf, family), .since = began };
	const struct peer *member;
	struct listnode *node;

	if (list_isempty(group->listen_range[AFI_IP]) && list_isempty(group->listen_range[AFI_IP6]))
		return;
	for (ALL_LIST_ELEMENTS_RO(group->peer, node, member))
		source.since = MAX(source.since, member->uptime);
	darr_push(*sources, source);
}

/* The caller ends the facts with release(). */
static void add_sources(struct readiness_facts *facts, const struct ext_table *table)
{
	const struct bgp *bgp = table->bgp;
	time_t began = MAX(table->first_session, facts->delay_until - bgp->v_update_delay);
	struct readiness_source *sources = NULL;
	const struct peer_group *group;
	const struct peer *peer;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
		if (CHECK_FLAG(peer->flags, PEER_FLAG_CONFIG_NODE) &&
		    is_source(peer, table->family))
			add_neighbor(&sources, peer, table->family, began);
	for (ALL_LIST_ELEMENTS_RO(bgp->group, node, group))
		if (is_source(group->conf, table->family))
			add_listen_range(&sources, group, table->family, began);
	facts->sources = sources;
	facts->source_count = darr_len(sources);
}

static void release(struct readiness_facts *facts)
{
	struct readiness_source *sources = (struct readiness_source *)facts->sources;

	darr_free(sources);
}

/* A timer that has yet to run is given at least a second. */
static time_t end_of(struct event *timer, time_t now)
{
	return timer ? now + (time_t)event_timer_remain_second(timer) + 1 : 0;
}

/* All but the sources, which cost a look at every neighbor. */
static struct readiness_facts facts_of(const struct ext_table *table)
{
	const struct family *family = families[table->family];
	struct bgp *bgp = table->bgp;
	time_t now = monotime(NULL);

	return (struct readiness_facts){
		.now = now,
		.own_wait = family->own_wait ? family->own_wait(bgp) : NULL,
		.own_unsettled = family->is_unsettled && family->is_unsettled(bgp),
		.has_own_routes = adj_in_paths_count(&table->own.paths),
		.delay_until = end_of(bgp->t_update_delay, now),
		/* bgpd starts its timer before it has read "restart-time". */
		.restart_until = MIN(end_of(bgp->t_startup, now),
				     table->first_session + (time_t)bgp->restart_time),
		.preserves_state = bgp_gr_is_forwarding_preserved(bgp),
		.sources_are_redundant = family->has_redundant_sources,
		.reflects_between_clients = !CHECK_FLAG(bgp->flags, BGP_FLAG_NO_CLIENT_TO_CLIENT),
	};
}

/* Adds the sources to the facts when they are first needed. */
static struct readiness readiness_for(struct readiness_facts *facts, const struct ext_peer_af *paf)
{
	const struct family *family = families[paf->family];
	const struct peer *peer = paf->peer;
	struct readiness_recipient to = {
		.name = peer->host,
		.role = role_of(peer, paf->family),
		.graceful_restart = CHECK_FLAG(peer->flags, PEER_FLAG_GRACEFUL_RESTART),
		.own_routes_only = paf->own_routes_only,
		.memberships_since = family->memberships_since
					     ? family->memberships_since(peer, paf->family)
					     : 0,
	};

	/* bgpd keeps its configured neighbors down meanwhile, but not those of a listen range. */
	if (bgp_config_inprocess())
		facts->own_wait = "the configuration to load";
	/* No neighbor retains the routes of a family that ends with the session. */
	if (!facts->sources && !family->ends_with_session &&
	    (facts->delay_until || (to.graceful_restart && facts->restart_until)))
		add_sources(facts, paf->table);
	return readiness_of(facts, &to);
}

/* The facts are the caller's to release. */
static struct readiness update_delay_readiness(struct readiness_facts *facts,
					       const struct ext_table *table)
{
	*facts = facts_of(table);
	if (!facts->own_wait && families[table->family]->update_delay_wait)
		facts->own_wait = families[table->family]->update_delay_wait(table->bgp);
	add_sources(facts, table);
	return readiness_of_update_delay(facts);
}

static void review(struct event *event);

static void review_within(struct ext_table *table, unsigned long milliseconds)
{
	if (table->end_of_rib_review &&
	    event_timer_remain_msec(table->end_of_rib_review) > milliseconds)
		event_cancel(&table->end_of_rib_review);
	event_add_timer_msec(bm->master, review, table, milliseconds, &table->end_of_rib_review);
}

/* Returns whether the verdict is to wait, and then schedules the review. */
static bool waits(struct ext_table *table, struct readiness readiness)
{
	time_t seconds = LATEST_REVIEW_SECONDS;

	if (readiness.verdict == READY)
		return false;
	if (readiness.until)
		seconds = MIN(seconds, MAX(readiness.until - monotime(NULL), 0));
	review_within(table, readiness.verdict == AWAITS_UNSETTLED ? 200 : 1000 * seconds);
	return true;
}

static void review(struct event *event)
{
	struct ext_table *table = EVENT_ARG(event);
	struct readiness_facts facts = facts_of(table);
	struct ext_peer_af *paf;

	frr_each (table_peer_afs, &table->peer_afs, paf) {
		if (!paf->tx.end_of_rib_waits || waits(table, readiness_for(&facts, paf)))
			continue;
		paf->tx.end_of_rib_waits = false;
		send_soon(paf);
	}
	release(&facts);
	if (families[table->family]->holds_update_delay && bgp_update_delay_active(table->bgp))
		bgp_check_update_delay(table->bgp);
}

void end_of_rib_review(struct bgp *bgp)
{
	for (enum family_id family = 0; family < FAMILY_COUNT; family++) {
		struct ext_table *table = ext_table_find(bgp, family);

		if (table && table->end_of_rib_review)
			review_within(table, GATHER_MILLISECONDS);
	}
}

bool end_of_rib_is_due(struct ext_peer_af *paf)
{
	struct readiness_facts facts;

	if (paf->tx.end_of_rib_waits) {
		assert(paf->table->end_of_rib_review);
		return false;
	}
	facts = facts_of(paf->table);
	paf->tx.end_of_rib_waits = waits(paf->table, readiness_for(&facts, paf));
	release(&facts);
	return !paf->tx.end_of_rib_waits;
}

bool end_of_rib_holds_update_delay(struct bgp *bgp)
{
	bool holds = false;

	for (enum family_id family = 0; family < FAMILY_COUNT; family++) {
		struct readiness_facts facts;
		struct ext_table *table;

		if (!families[family]->holds_update_delay || ext_instance_is_going(bgp))
			continue;
		table = ext_table_get(bgp, family);
		holds |= waits(table, update_delay_readiness(&facts, table));
		release(&facts);
	}
	return holds;
}

bool end_of_rib_would_hold_update_delay(struct bgp *bgp, enum family_id family)
{
	struct readiness_facts facts;
	bool holds;

	if (ext_instance_is_going(bgp))
		return false;
	holds = update_delay_readiness(&facts, ext_table_get(bgp, family)).verdict != READY;
	release(&facts);
	return holds;
}

static const char *wait_text(const struct readiness_facts *facts, struct readiness readiness,
			     char text[END_OF_RIB_TEXT_SIZE])
{
	const struct readiness_source *source = readiness.source;

	switch (readiness.verdict) {
	case READY:
		break;
	case AWAITS_OWN:
		strlcpy(text, facts->own_wait, END_OF_RIB_TEXT_SIZE);
		return text;
	case AWAITS_UNSETTLED:
		return "this router's own routes";
	case AWAITS_MEMBERSHIPS:
		return "the neighbor's memberships";
	case AWAITS_SOURCE:
		snprintfrr(text, END_OF_RIB_TEXT_SIZE, "the End-of-RIB of %s%s%s",
			   source->state == SOURCE_LISTEN_RANGE ? "the listen range of peer group "
								: "",
			   source->name, source->state == SOURCE_DOWN ? ", which is down" : "");
		return text;
	}
	return NULL;
}

const char *end_of_rib_wait_text(const struct peer *peer, enum family_id family,
				 char text[END_OF_RIB_TEXT_SIZE])
{
	const struct ext_peer_af *paf = ext_peer_af_find(peer, family);
	struct readiness_facts facts;
	const char *result;

	if (!paf || !paf->tx.end_of_rib_waits)
		return NULL;
	facts = facts_of(paf->table);
	result = wait_text(&facts, readiness_for(&facts, paf), text);
	release(&facts);
	return result;
}

const char *end_of_rib_update_delay_text(struct bgp *bgp, char text[END_OF_RIB_TEXT_SIZE])
{
	const char *result = NULL;

	for (enum family_id family = 0; family < FAMILY_COUNT && !result; family++) {
		const struct ext_table *table = ext_table_find(bgp, family);
		struct readiness_facts facts;

		if (!table || !families[family]->holds_update_delay ||
		    !bgp_update_delay_active(bgp))
			continue;
		result = wait_text(&facts, update_delay_readiness(&facts, table), text);
		release(&facts);
	}
	return result;
}

static int config_loaded(struct bgp *bgp)
{
	end_of_rib_review(bgp);
	return 0;
}

void end_of_rib_start(void)
{
	hook_register(bgp_config_end, config_loaded);
}

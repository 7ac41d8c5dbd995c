// SPDX-License-Identifier: GPL-2.0-or-later
/* Interns selectors, and keeps the signatures of the sessions in step with them. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd_ext/core/owners.h"
#include "bgpd_ext/export/session.h"
#include "bgpd_ext/export/update_groups.h"
#include "bgpd_ext/host/fingerprint.h"
#include "bgpd_ext/match/rule.h"
#include "bgpd_ext/rpd/action/peer_selector.h"
#include "bgpd_ext/settings/neighbor.h"
#include "bgpd_ext/wire/memory.h"

DEFINE_MTYPE_STATIC(EXT, SELECTOR, "Peer selector");

#define LINGER_SECONDS 60
#define LINGERING_MAX 1024
#define REMEMBERED_ANSWERS 16

PREDECL_HASH(selectors);
PREDECL_DLIST(lingering);

struct selector {
	struct selectors_item item;
	struct lingering_item in_lingering;
	uint64_t id; /* a fingerprint of the Peer IP and the lists; never zero */
	struct bgp *bgp;
	struct policy_key key;
	struct policy_rule lists; /* a rule with only what selects peers */

	size_t users;
	struct event *expiry;
	enum reach reach;
	uint64_t reach_round;
	/* A cache. An entry is twice a session's serial, plus one if the session is selected. */
	uint64_t answers[REMEMBERED_ANSWERS];
};

static int selector_compare(const struct selector *a, const struct selector *b)
{
	return numcmp(a->id, b->id);
}

static uint32_t selector_hash(const struct selector *selector)
{
	return (uint32_t)(selector->id >> 32);
}

DECLARE_HASH(selectors, struct selector, item, selector_compare, selector_hash);
DECLARE_DLIST(lingering, struct selector, in_lingering);

struct peer_selectors {
	struct selectors_head all;
	struct lingering_head lingering;
};

static uint64_t reach_round = 1;

static struct selector *selector_find(const struct bgp *bgp, uint64_t id)
{
	struct peer_selectors *selectors = EXT_INSTANCE_PART(bgp, peer_selectors);
	struct selector key;

	key.id = id;
	return selectors ? selectors_find(&selectors->all, &key) : NULL;
}

static struct peer_selectors *selectors_of(struct bgp *bgp)
{
	struct ext_instance *instance = ext_instance_of(bgp);

	if (!instance->peer_selectors) {
		instance->peer_selectors = XCALLOC(MTYPE_SELECTOR, sizeof(struct peer_selectors));
		selectors_init(&instance->peer_selectors->all);
		lingering_init(&instance->peer_selectors->lingering);
	}
	return instance->peer_selectors;
}

bool policy_selects_peer(const struct policy_key *key, const struct policy_rule *rule,
			 const struct peer *peer)
{
	const union sockunion *remote = peer->connection->su_remote ?: &peer->connection->su;
	struct peer_facts facts = {
		.address = { .ipa_type = IPADDR_V4, .ipaddr_v4 = remote->sin.sin_addr },
		.as = peer->as,
		.group = peer->group ? peer->group->name : NULL,
		.interface = peer->conf_if,
		.is_external = peer->sort == BGP_PEER_EBGP,
	};

	if (remote->sa.sa_family == AF_INET6)
		facts.address = (struct ipaddr){ .ipa_type = IPADDR_V6,
						 .ipaddr_v6 = remote->sin6.sin6_addr };
	return key_selects_peer(key, &facts.address) && rule_selects_peer(rule, &facts);
}

bool any_rule_selects_peer(const struct policy_key *key, const struct policy *policy,
			   const struct peer *peer)
{
	for (size_t i = 0; i < policy->rule_count; i++)
		if (policy_selects_peer(key, &policy->rules[i], peer))
			return true;
	return false;
}

static bool selects_session(struct selector *selector, const struct export_session *session)
{
	uint64_t *answer = &selector->answers[session->serial % REMEMBERED_ANSWERS];

	if (session->peer->bgp != selector->bgp)
		return false;
	if (*answer >> 1 != session->serial)
		*answer = session->serial << 1 |
			  policy_selects_peer(&selector->key, &selector->lists, session->peer);
	return *answer & 1;
}

bool selector_selects(struct selector *selector, struct peer *peer)
{
	return !selector || selects_session(selector, export_session_of(peer));
}

bool policies_may_touch(const struct peer *peer)
{
	return (peer->afc[AFI_IP][SAFI_UNICAST] || peer->afc[AFI_IP6][SAFI_UNICAST]) &&
	       !neighbor_setting(peer, SETTING_RPD_EXEMPT, SCOPE_NEIGHBOR);
}

bool is_sent_unicast(const struct peer *peer)
{
	return peer_established(peer->connection) &&
	       (peer->afc_nego[AFI_IP][SAFI_UNICAST] || peer->afc_nego[AFI_IP6][SAFI_UNICAST]);
}

static enum reach find_reach(const struct selector *selector, const struct bgp *bgp)
{
	enum reach reach = REACH_NONE;
	struct listnode *node;
	struct peer *peer;

	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer)) {
		if (!policies_may_touch(peer) ||
		    (selector && !policy_selects_peer(&selector->key, &selector->lists, peer)))
			continue;
		if (is_sent_unicast(peer))
			return REACH_UP;
		reach = REACH_DOWN;
	}
	return reach;
}

enum reach selector_reach(struct selector *selector, struct bgp *bgp)
{
	static struct selector everyone;
	struct selector *memory = selector ?: &everyone;

	if (memory->reach_round != reach_round || memory->bgp != bgp)
		memory->reach = find_reach(selector, bgp);
	if (!selector)
		everyone.bgp = bgp;
	memory->reach_round = reach_round;
	return memory->reach;
}

void selectors_forget_reach(void)
{
	reach_round++;
}

void selectors_forget_answers(const struct bgp *bgp)
{
	struct peer_selectors *selectors = EXT_INSTANCE_PART(bgp, peer_selectors);
	struct selector *selector;

	if (selectors)
		frr_each (selectors, &selectors->all, selector)
			memset(selector->answers, 0, sizeof(selector->answers));
}

static bool is_in_signatures(const struct selector *selector)
{
	return selector->lists.direction != DIRECTION_IN;
}

void selectors_sign(struct export_session *session)
{
	struct peer_selectors *selectors = EXT_INSTANCE_PART(session->peer->bgp, peer_selectors);
	struct selector *selector;

	if (!selectors)
		return;
	frr_each (selectors, &selectors->all, selector)
		if (is_in_signatures(selector) && selects_session(selector, session))
			session->policy_signature += selector->id;
}

/* All signatures change before any peer moves, so that the peers that move stay in one group. */
static void sign_selected(struct selector *selector, uint64_t change)
{
	struct peer **selected = NULL, **peer;

	if (!is_in_signatures(selector))
		return;
	for (struct export_session *session = export_session_first(); session;
	     session = export_session_next(session)) {
		if (selects_session(selector, session)) {
			session->policy_signature += change;
			darr_push(selected, session->peer);
		}
	}
	darr_foreach_p (selected, peer) {
		update_groups_move(*peer, AFI_IP, SAFI_UNICAST);
		update_groups_move(*peer, AFI_IP6, SAFI_UNICAST);
	}
	darr_free(selected);
}

static uint64_t prefix_fingerprint(uint64_t earlier, const struct prefix *prefix)
{
	return fingerprint(earlier + prefix->family + (prefix->prefixlen << CHAR_BIT),
			   &prefix->u.prefix, prefix_blen(prefix));
}

static uint64_t names_fingerprint(uint64_t earlier, const struct name_list *list)
{
	uint64_t id = fingerprint(earlier, &list->count, sizeof(list->count));

	for (size_t i = 0; i < list->count; i++)
		id = fingerprint(id, list->names[i], strlen(list->names[i]));
	return id;
}

static uint64_t lists_fingerprint(uint64_t earlier, const struct policy_targets *targets)
{
	uint64_t id = fingerprint(earlier + targets->selects_peers + (targets->peer_type << 1),
				  targets->peer_ases,
				  targets->peer_as_count * sizeof(*targets->peer_ases));

	for (size_t i = 0; i < targets->peer_prefix_count; i++)
		id = prefix_fingerprint(id, &targets->peer_prefixes[i]);
	return names_fingerprint(names_fingerprint(id, &targets->peer_groups),
				 &targets->peer_interfaces);
}

static void copy_names(struct name_list *list, const struct name_list *from)
{
	for (size_t i = 0; i < from->count; i++)
		*POLICY_APPEND(list->names, list->count) = XSTRDUP(MTYPE_POLICY, from->names[i]);
}

static void copy_lists(struct policy_targets *lists, const struct policy_targets *from)
{
	lists->selects_peers = from->selects_peers;
	lists->peer_type = from->peer_type;
	for (size_t i = 0; i < from->peer_as_count; i++)
		*POLICY_APPEND(lists->peer_ases, lists->peer_as_count) = from->peer_ases[i];
	for (size_t i = 0; i < from->peer_prefix_count; i++)
		*POLICY_APPEND(lists->peer_prefixes,
			       lists->peer_prefix_count) = from->peer_prefixes[i];
	copy_names(&lists->peer_groups, &from->peer_groups);
	copy_names(&lists->peer_interfaces, &from->peer_interfaces);
}

struct selector *selector_intern(struct bgp *bgp, const struct policy_key *key,
				 const struct policy_rule *rule)
{
	bool is_only_inbound = rule->direction == DIRECTION_IN;
	struct selector *selector;
	uint64_t id;

	if (key_is_any_peer(key) && !rule->targets.selects_peers && !rule->targets.peer_type &&
	    !rule->excluded.selects_peers && !is_only_inbound)
		return NULL;

	id = fingerprint(is_only_inbound, &key->peer.ip,
			 IS_IPADDR_V6(&key->peer) ? IPV6_MAX_BYTELEN : IPV4_MAX_BYTELEN);
	id = lists_fingerprint(lists_fingerprint(id, &rule->targets), &rule->excluded) | 1;
	selector = selector_find(bgp, id);
	if (!selector) {
		selector = XCALLOC(MTYPE_SELECTOR, sizeof(*selector));
		selector->id = id;
		selector->bgp = bgp;
		selector->key = *key;
		selector->lists.direction = is_only_inbound ? DIRECTION_IN : DIRECTION_OUT;
		copy_lists(&selector->lists.targets, &rule->targets);
		copy_lists(&selector->lists.excluded, &rule->excluded);
		selectors_add(&selectors_of(bgp)->all, selector);
		sign_selected(selector, id);
	} else if (!selector->users) {
		lingering_del(&selectors_of(bgp)->lingering, selector);
		event_cancel(&selector->expiry);
	}
	selector->users++;
	return selector;
}

static void selector_free(struct selector *selector)
{
	event_cancel(&selector->expiry);
	lingering_del(&selectors_of(selector->bgp)->lingering, selector);
	selectors_del(&selectors_of(selector->bgp)->all, selector);
	sign_selected(selector, -selector->id);
	policy_targets_clear(&selector->lists.targets);
	policy_targets_clear(&selector->lists.excluded);
	XFREE(MTYPE_SELECTOR, selector);
}

static void expire(struct event *event)
{
	selector_free(EVENT_ARG(event));
}

void selector_unintern(struct selector *selector)
{
	struct lingering_head *lingering;

	if (!selector || --selector->users)
		return;
	lingering = &selectors_of(selector->bgp)->lingering;
	lingering_add_tail(lingering, selector);
	event_add_timer(bm->master, expire, selector, LINGER_SECONDS, &selector->expiry);
	if (lingering_count(lingering) > LINGERING_MAX)
		selector_free(lingering_first(lingering));
}

void selectors_free(struct bgp *bgp)
{
	struct peer_selectors *selectors = EXT_INSTANCE_PART(bgp, peer_selectors);

	if (!selectors)
		return;
	while (lingering_count(&selectors->lingering))
		selector_free(lingering_first(&selectors->lingering));
	assertf(!selectors_count(&selectors->all), "a selector is still in use");
	selectors_fini(&selectors->all);
	XFREE(MTYPE_SELECTOR, ext_instance_of(bgp)->peer_selectors);
}

/* Once the selector is freed, its neighbors may have joined any subgroup, so all are included. */
static bool is_selected(const struct update_subgroup *subgroup, uint64_t id)
{
	return !(subgroup_traits(subgroup) & TRAIT_EXEMPT) &&
	       selector_selects(selector_find(SUBGRP_INST(subgroup), id),
				subgroup_member(subgroup));
}

struct subgroup_filter selector_filter(const struct selector *selector)
{
	return (struct subgroup_filter){ .includes = is_selected,
					 .token = selector ? selector->id : 0 };
}

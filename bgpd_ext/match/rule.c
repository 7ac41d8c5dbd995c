// SPDX-License-Identifier: GPL-2.0-or-later
/* Tests peers and routes against a rule, and does the arithmetic of a MED change. */
#include <zebra.h>

#include "bgpd_ext/match/expression.h"
#include "bgpd_ext/match/rule.h"

static bool compiles(const char *text, bool with_references)
{
	return !expression_fault(text) && (with_references || !expression_has_references(text));
}

enum wire_fault read_policy(struct reader containers, struct policy *policy)
{
	return read_policy_with(containers, compiles, policy);
}

static bool targets_have(const struct policy_targets *targets, bool (*test)(const char *text))
{
	for (size_t i = 0; i < targets->route_count; i++)
		if (targets->routes[i].expression && test(targets->routes[i].expression))
			return true;
	return false;
}

static bool policy_has(const struct policy *policy, bool (*test)(const char *text))
{
	for (size_t i = 0; i < policy->rule_count; i++)
		if (targets_have(&policy->rules[i].targets, test) ||
		    targets_have(&policy->rules[i].excluded, test))
			return true;
	return false;
}

bool policy_is_too_costly(const struct policy *policy)
{
	return policy_has(policy, expression_is_too_costly);
}

bool policy_matches_no_path(const struct policy *policy)
{
	return policy_has(policy, expression_matches_no_path);
}

bool policy_has_references(const struct policy *policy)
{
	return policy_has(policy, expression_has_references);
}

static struct prefix host_prefix(const struct ipaddr *address)
{
	struct prefix host = { .family = AF_INET, .prefixlen = IPV4_MAX_BITLEN };

	if (!IS_IPADDR_V6(address)) {
		host.u.prefix4 = address->ipaddr_v4;
	} else if (IN6_IS_ADDR_V4MAPPED(&address->ipaddr_v6)) {
		ipv4_mapped_ipv6_to_ipv4(&address->ipaddr_v6, &host.u.prefix4);
	} else {
		host.family = AF_INET6;
		host.prefixlen = IPV6_MAX_BITLEN;
		host.u.prefix6 = address->ipaddr_v6;
	}
	return host;
}

/* prefix_match() alone would take an IPv6 prefix for an IPv4 one with the same bits. */
static bool covers(const struct prefix *outer, const struct prefix *inner)
{
	return outer->family == inner->family && prefix_match(outer, inner);
}

bool key_is_any_peer(const struct policy_key *key)
{
	return ipaddr_is_zero(&key->peer);
}

int policy_key_order(const struct policy_key *a, const struct policy_key *b)
{
	if (a->distinguisher != b->distinguisher)
		return a->distinguisher < b->distinguisher ? -1 : 1;
	if (key_is_any_peer(a) != key_is_any_peer(b))
		return key_is_any_peer(a) ? -1 : 1;
	return ipaddr_cmp(&a->peer, &b->peer);
}

bool key_selects_peer(const struct policy_key *key, const struct ipaddr *address)
{
	struct prefix named = host_prefix(&key->peer), host = host_prefix(address);

	return key_is_any_peer(key) || covers(&named, &host);
}

static bool lists_name(const struct name_list *list, const char *name)
{
	for (size_t i = 0; name && i < list->count; i++)
		if (strmatch(list->names[i], name))
			return true;
	return false;
}

static bool lists_peer(const struct policy_targets *targets, const struct peer_facts *peer)
{
	struct prefix host = host_prefix(&peer->address);

	for (size_t i = 0; i < targets->peer_as_count; i++)
		if (targets->peer_ases[i] == peer->as || targets->peer_ases[i] == POLICY_EVERY_AS)
			return true;
	for (size_t i = 0; i < targets->peer_prefix_count; i++)
		if (covers(&targets->peer_prefixes[i], &host))
			return true;
	return lists_name(&targets->peer_groups, peer->group) ||
	       lists_name(&targets->peer_interfaces, peer->interface);
}

bool rule_selects_peer(const struct policy_rule *rule, const struct peer_facts *peer)
{
	if (rule->targets.peer_type == (peer->is_external ? PEERS_INTERNAL : PEERS_EXTERNAL) ||
	    (rule->direction == DIRECTION_IN && !peer->is_external))
		return false;
	if (rule->targets.selects_peers && !lists_peer(&rule->targets, peer))
		return false;
	return !lists_peer(&rule->excluded, peer);
}

static bool has_community(struct reader communities, uint32_t wanted)
{
	uint32_t community;

	while (read_u32(&communities, &community))
		if (community == wanted)
			return true;
	return false;
}

static bool has_large_community(struct reader communities, const struct large_community *wanted)
{
	struct large_community community;

	while (read_bytes(&communities, &community, sizeof(community)))
		if (!memcmp(&community, wanted, sizeof(community)))
			return true;
	return false;
}

static bool atom_matches_attributes(const struct route_match *atom, const struct route_facts *route)
{
	for (size_t i = 0; i < atom->community_count; i++)
		if (!has_community(route->communities, atom->communities[i]))
			return false;
	for (size_t i = 0; i < atom->large_community_count; i++)
		if (!has_large_community(route->large_communities, &atom->large_communities[i]))
			return false;
	return !atom->expression || route->expression_matches(atom, route->arg);
}

static bool is_among(const struct route_match *atom, const struct policy_targets *targets)
{
	return (uintptr_t)atom - (uintptr_t)targets->routes < targets->route_count * sizeof(*atom);
}

static bool any_found_matches(const struct policy_targets *targets, const struct route_facts *route,
			      const struct route_match *const *found, size_t found_count)
{
	for (size_t i = 0; i < found_count; i++)
		if (is_among(found[i], targets) && atom_matches_attributes(found[i], route))
			return true;
	return false;
}

bool rule_matches_found(const struct policy_rule *rule, const struct route_facts *route,
			const struct route_match *const *found, size_t found_count)
{
	return any_found_matches(&rule->targets, route, found, found_count) &&
	       !any_found_matches(&rule->excluded, route, found, found_count);
}

/* draft-ietf-idr-rpd §4.2.2 */
void med_apply(const struct med_change *change, bool *has_med, uint32_t *med)
{
	if (change->op == MED_SET) {
		*has_med = true;
		*med = change->argument;
	} else if (*has_med && change->op == MED_ADD) {
		*med = change->argument > UINT32_MAX - *med ? UINT32_MAX : *med + change->argument;
	} else if (*has_med) {
		*med = change->argument > *med ? 0 : *med - change->argument;
	}
}

void rule_apply_med(const struct policy_rule *rule, bool *has_med, uint32_t *med)
{
	for (size_t i = 0; i < rule->med_change_count; i++)
		med_apply(&rule->med_changes[i], has_med, med);
}

uint32_t rule_apply_preference(const struct policy_rule *rule, uint32_t preference)
{
	for (size_t i = 0; i < rule->preference_change_count; i++)
		med_apply(&rule->preference_changes[i], &(bool){ true }, &preference);
	return preference;
}

// SPDX-License-Identifier: GPL-2.0-or-later
/* Writes an RPD policy and its NLRI (draft-ietf-idr-rpd §4). */
#include <zebra.h>

#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/container.h"
#include "bgpd_ext/wire/policy.h"

void write_policy_key(struct writer *out, const struct policy_key *key)
{
	size_t size = IS_IPADDR_V6(&key->peer) ? IPV6_MAX_BYTELEN : IPV4_MAX_BYTELEN;

	write_u8(out, (uint8_t)(POLICY_KEY_FIXED + size));
	write_u8(out, POLICY_TYPE_EXPORT);
	write_u32(out, key->distinguisher);
	write_bytes(out, key->peer.ip.addrbytes, size);
}

static size_t open_coded(struct writer *out, enum code_point type)
{
	return open_tlv(out, (uint8_t)code_point_to_write(type));
}

/* Takes back a TLV that was left empty. */
static void close_or_drop(struct writer *out, size_t mark)
{
	if (out->length == mark)
		out->length -= TLV_HEADER_SIZE;
	else
		close_length(out, mark);
}

static void write_ranges(struct writer *out, const struct route_match *match, uint8_t family)
{
	size_t mark = open_coded(out, family == AF_INET ? CODE_MATCH_IPV4 : CODE_MATCH_IPV6);

	for (size_t i = 0; i < match->range_count; i++) {
		const struct prefix_range *range = &match->ranges[i];

		if (range->prefix.family != family)
			continue;
		/* "0.0.0.0/0 le 0" is an exact match: an upper bound of 0 would mean 32. */
		write_u8(out, (uint8_t)((range->longest ? range->type : RANGE_EXACT) << 4));
		write_bytes(out, range->prefix.u.val, prefix_blen(&range->prefix));
		write_u8(out, (uint8_t)range->prefix.prefixlen);
		write_u8(out, range_has_lower(range) ? range->shortest : 0);
		write_u8(out, range_has_upper(range) ? range->longest : 0);
	}
	close_or_drop(out, mark);
}

static void write_large_communities(struct writer *out, enum code_point type,
				    const struct large_community *list, size_t count)
{
	size_t mark = open_coded(out, type);

	for (size_t i = 0; i < count; i++)
		write_bytes(out, list[i].octets, sizeof(list[i].octets));
	close_or_drop(out, mark);
}

static void write_route_match(struct writer *out, const struct route_match *match)
{
	size_t atom = open_coded(out, CODE_ATOM_ROUTE), mark;

	write_ranges(out, match, AF_INET);
	write_ranges(out, match, AF_INET6);
	if (match->expression) {
		mark = open_coded(out, CODE_MATCH_AS_PATH);
		write_bytes(out, match->expression, strlen(match->expression));
		close_length(out, mark);
	}
	if (match->community_count) {
		mark = open_coded(out, CODE_MATCH_COMMUNITY);
		write_u8(out, 0);
		for (size_t i = 0; i < match->community_count; i++)
			write_u32(out, match->communities[i]);
		close_length(out, mark);
	}
	write_large_communities(out, CODE_MATCH_LARGE_COMMUNITY, match->large_communities,
				match->large_community_count);
	close_length(out, atom);
}

static void write_peer_prefixes(struct writer *out, const struct policy_targets *targets,
				uint8_t family)
{
	size_t mark = open_tlv(out, family == AF_INET ? ATOM_IPV4_PREFIXES : ATOM_IPV6_PREFIXES);

	for (size_t i = 0; i < targets->peer_prefix_count; i++) {
		const struct prefix *prefix = &targets->peer_prefixes[i];

		if (prefix->family != family)
			continue;
		write_u8(out, (uint8_t)prefix->prefixlen);
		write_bytes(out, prefix->u.val, PSIZE(prefix->prefixlen));
	}
	close_or_drop(out, mark);
}

static void write_targets(struct writer *out, enum wide_tlv type,
			  const struct policy_targets *targets)
{
	size_t tlv = open_tlv(out, type);

	for (size_t i = 0; i < targets->route_count; i++)
		write_route_match(out, &targets->routes[i]);
	/* An empty list selects no peer, where no list at all selects every one. */
	if (targets->peer_as_count || (targets->selects_peers && !targets->peer_prefix_count)) {
		size_t mark = open_tlv(out, ATOM_AS_LIST);

		for (size_t i = 0; i < targets->peer_as_count; i++)
			write_u32(out, targets->peer_ases[i]);
		close_length(out, mark);
	}
	write_peer_prefixes(out, targets, AF_INET);
	write_peer_prefixes(out, targets, AF_INET6);
	close_or_drop(out, tlv);
}

static void write_parameters(struct writer *out, const struct policy_rule *rule)
{
	size_t tlv = open_tlv(out, TLV_PARAMETERS), mark;

	for (size_t i = 0; i < rule->med_change_count; i++) {
		mark = open_coded(out, CODE_ATOM_MED);
		write_u8(out, rule->med_changes[i].op);
		write_u32(out, rule->med_changes[i].argument);
		close_length(out, mark);
	}
	mark = open_coded(out, CODE_ATOM_AS_PATH);
	for (size_t i = 0; i < rule->prepend_count; i++) {
		write_u32(out, rule->prepends[i].as);
		write_u8(out, rule->prepends[i].count);
	}
	close_or_drop(out, mark);
	mark = open_coded(out, CODE_ATOM_COMMUNITY);
	for (size_t i = 0; i < rule->added.count; i++)
		write_u32(out, rule->added.standard[i]);
	close_or_drop(out, mark);
	write_large_communities(out, CODE_ATOM_LARGE_COMMUNITY, rule->added.large,
				rule->added.large_count);
	close_or_drop(out, tlv);
}

void write_policy(struct writer *out, const struct policy *policy, uint32_t local_as)
{
	for (size_t i = 0; i < policy->rule_count; i++) {
		const struct policy_rule *rule = &policy->rules[i];
		size_t mark = open_container(out, own_container_form(), CONTAINER_WIDE, 0);

		write_u32(out, code_point(rule->deny ? CODE_RPD_DENY : CODE_RPD_SET));
		write_u32(out, local_as);
		write_u32(out, local_as);
		write_targets(out, TLV_TARGETS, &rule->targets);
		write_targets(out, TLV_EXCLUDE_TARGETS, &rule->excluded);
		if (!rule->deny)
			write_parameters(out, rule);
		close_container(out, own_container_form(), mark);
	}
}

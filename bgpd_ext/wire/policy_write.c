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

static void write_text(struct writer *out, enum code_point type, const char *text)
{
	size_t mark = open_coded(out, type);

	write_bytes(out, text, strlen(text));
	close_length(out, mark);
}

/* Zero is the default, and needs no atom. */
static void write_choice(struct writer *out, enum code_point type, uint8_t choice)
{
	size_t mark = open_coded(out, type);

	if (choice)
		write_u8(out, choice);
	close_or_drop(out, mark);
}

static void write_route_match(struct writer *out, const struct route_match *match)
{
	size_t atom = open_coded(out, CODE_ATOM_ROUTE), mark;

	write_ranges(out, match, AF_INET);
	write_ranges(out, match, AF_INET6);
	if (match->expression)
		write_text(out,
			   match->has_references ? CODE_MATCH_BACK_REFERENCES : CODE_MATCH_AS_PATH,
			   match->expression);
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

static void write_targets(struct writer *out, enum wide_tlv type, const struct policy_rule *rule)
{
	const struct policy_targets *targets = type == TLV_TARGETS ? &rule->targets
								   : &rule->excluded;
	size_t tlv = open_tlv(out, type);

	for (size_t i = 0; i < targets->route_count; i++)
		write_route_match(out, &targets->routes[i]);
	/* An empty list selects no peer, where no list at all selects every one. */
	if (targets->peer_as_count ||
	    (targets->selects_peers && !targets_have_other_peers(targets))) {
		size_t mark = open_tlv(out, ATOM_AS_LIST);

		for (size_t i = 0; i < targets->peer_as_count; i++)
			write_u32(out, targets->peer_ases[i]);
		close_length(out, mark);
	}
	write_peer_prefixes(out, targets, AF_INET);
	write_peer_prefixes(out, targets, AF_INET6);
	for (size_t i = 0; i < targets->peer_groups.count; i++)
		write_text(out, CODE_ATOM_PEER_GROUP, targets->peer_groups.names[i]);
	for (size_t i = 0; i < targets->peer_interfaces.count; i++)
		write_text(out, CODE_ATOM_PEER_INTERFACE, targets->peer_interfaces.names[i]);
	if (type == TLV_TARGETS) {
		write_choice(out, CODE_ATOM_PEER_TYPE, targets->peer_type);
		write_choice(out, CODE_ATOM_DIRECTION, rule->direction);
		if (rule->vrf)
			write_text(out, CODE_ATOM_VRF, rule->vrf);
	}
	close_or_drop(out, tlv);
}

static void write_changes(struct writer *out, enum code_point type,
			  const struct med_change *changes, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		size_t mark = open_coded(out, type);

		write_u8(out, changes[i].op);
		write_u32(out, changes[i].argument);
		close_length(out, mark);
	}
}

static void write_parameters(struct writer *out, const struct policy_rule *rule)
{
	size_t tlv = open_tlv(out, TLV_PARAMETERS), mark;

	write_changes(out, CODE_ATOM_MED, rule->med_changes, rule->med_change_count);
	write_changes(out, CODE_ATOM_LOCAL_PREFERENCE, rule->preference_changes,
		      rule->preference_change_count);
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

static bool targets_are_extended(const struct policy_targets *targets)
{
	for (size_t i = 0; i < targets->route_count; i++)
		if (targets->routes[i].has_references)
			return true;
	return targets->peer_groups.count || targets->peer_interfaces.count || targets->peer_type;
}

static enum code_point community_of(const struct policy_rule *rule)
{
	if (rule->direction != DIRECTION_OUT || rule->vrf || rule->preference_change_count ||
	    targets_are_extended(&rule->targets) || targets_are_extended(&rule->excluded))
		return rule->deny ? CODE_EXTENDED_DENY : CODE_EXTENDED_SET;
	return rule->deny ? CODE_RPD_DENY : CODE_RPD_SET;
}

void write_policy(struct writer *out, const struct policy *policy, uint32_t local_as)
{
	for (size_t i = 0; i < policy->rule_count; i++) {
		const struct policy_rule *rule = &policy->rules[i];
		size_t mark = open_container(out, own_container_form(), CONTAINER_WIDE, 0);

		write_u32(out, code_point_to_write(community_of(rule)));
		write_u32(out, local_as);
		write_u32(out, local_as);
		write_targets(out, TLV_TARGETS, rule);
		write_targets(out, TLV_EXCLUDE_TARGETS, rule);
		if (!rule->deny)
			write_parameters(out, rule);
		close_container(out, own_container_form(), mark);
	}
}

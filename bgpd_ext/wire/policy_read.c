// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads an RPD policy and its NLRI (draft-ietf-idr-rpd §4). */
#include <zebra.h>

#include "bgpd_ext/wire/code_points.h"
#include "bgpd_ext/wire/container.h"
#include "bgpd_ext/wire/memory.h"
#include "bgpd_ext/wire/policy.h"

DEFINE_MTYPE(EXT, POLICY, "RPD policy");

/* An array's room is its count rounded up to a power of two, so that growth is linear. */
void *policy_array_grown(void *array, size_t count, size_t size)
{
	if (!(count & (count - 1)))
		array = XREALLOC(MTYPE_POLICY, array, (count ? 2 * count : 1) * size);
	memset((char *)array + count * size, 0, size);
	return array;
}

const char *rule_misdirected(const struct policy_rule *rule)
{
	if (rule->preference_change_count && !rule_acts(rule, DIRECTION_IN))
		return "a local preference needs direction in or both";
	if ((rule->med_change_count || rule->prepend_count) && !rule_acts(rule, DIRECTION_OUT))
		return "a MED or a prepend needs direction out or both";
	return NULL;
}

bool policy_acts(const struct policy *policy, enum policy_direction direction)
{
	for (size_t i = 0; i < policy->rule_count; i++)
		if (rule_acts(&policy->rules[i], direction))
			return true;
	return false;
}

/* §4.1 */
enum wire_fault read_policy_key(struct reader *nlri, struct policy_key *key)
{
	uint8_t length, type;
	struct reader value;

	memset(key, 0, sizeof(*key));
	if (!read_u8(nlri, &length))
		return FAULT_NLRI_TRUNCATED;
	if (length != POLICY_KEY_FIXED + IPV4_MAX_BYTELEN &&
	    length != POLICY_KEY_FIXED + IPV6_MAX_BYTELEN)
		return FAULT_POLICY_NLRI_LENGTH;
	if (!read_nested(nlri, length, &value) || !read_u8(&value, &type) ||
	    !read_u32(&value, &key->distinguisher) ||
	    !read_bytes(&value, key->peer.ip.addrbytes, value.left))
		return FAULT_NLRI_TRUNCATED;
	if (type != POLICY_TYPE_EXPORT)
		return FAULT_POLICY_TYPE;
	key->peer.ipa_type = length == POLICY_KEY_FIXED + IPV4_MAX_BYTELEN ? IPADDR_V4 : IPADDR_V6;
	return policy_peer_is_valid(&key->peer) ? FAULT_NONE : FAULT_PEER_ADDRESS;
}

bool policy_peer_is_valid(const struct ipaddr *peer)
{
	if (IS_IPADDR_V6(peer))
		return !IN6_IS_ADDR_MULTICAST(&peer->ipaddr_v6);
	return !IN_MULTICAST(ntohl(peer->ipaddr_v4.s_addr)) &&
	       peer->ipaddr_v4.s_addr != INADDR_BROADCAST;
}

/* §4.2.1.1 and §4.2.1.2 */
static enum wire_fault read_range(struct reader *list, uint8_t family, struct prefix_range *range)
{
	uint8_t type, length, lower, upper,
		bits = family == AF_INET ? IPV4_MAX_BITLEN : IPV6_MAX_BITLEN;

	if (!read_u8(list, &type) || !read_bytes(list, range->prefix.u.val, bits / 8) ||
	    !read_u8(list, &length) || !read_u8(list, &lower) || !read_u8(list, &upper))
		return FAULT_RANGE_LIST_LENGTH;
	if (type >> 4 > RANGE_GE_LE)
		return FAULT_RANGE_TYPE;

	range->type = type >> 4;
	range->shortest = range_has_lower(range) && lower ? lower : length;
	range->longest = range_has_upper(range) && upper ? upper : bits;
	if (range->type == RANGE_EXACT)
		range->longest = length;
	if (length > bits || range->shortest > bits || range->longest > bits)
		return FAULT_RANGE_TOO_LONG;
	if (range->shortest < length || range->longest < length)
		return FAULT_RANGE_BOUND;
	if (range->shortest > range->longest)
		return FAULT_RANGE_ORDER;

	/* RFC 4271 §4.3: the value of trailing bits is irrelevant. */
	range->prefix.family = family;
	range->prefix.prefixlen = length;
	apply_mask(&range->prefix);
	return FAULT_NONE;
}

static enum wire_fault read_ranges(struct reader list, uint8_t family, struct route_match *match)
{
	enum wire_fault fault = FAULT_NONE;

	while (!fault && !at_end(&list))
		fault = read_range(&list, family, POLICY_APPEND(match->ranges, match->range_count));
	return fault;
}

/* What holds for all the parts of one wide community. */
struct rule_reading {
	struct policy_rule *rule;
	expression_test *compiles;
	bool is_extended; /* otherwise our extensions are as unknown as anyone's */
	bool has_direction;
};

static bool is_extension(const struct rule_reading *reading, const struct tlv *tlv,
			 enum code_point type)
{
	return reading->is_extended && tlv->type == code_point(type);
}

/* §4.2.1.3. The draft does not say how two expressions would combine. */
static enum wire_fault read_expression(const struct rule_reading *reading, const struct tlv *sub,
				       struct route_match *match, const char **unsupported)
{
	bool with_references = sub->type != code_point(CODE_MATCH_AS_PATH);
	char text[POLICY_EXPRESSION_MAX + 1] = {};
	struct reader value = sub->value;
	size_t length = value.left;

	if (length > POLICY_EXPRESSION_MAX || !read_bytes(&value, text, length))
		return FAULT_EXPRESSION_LENGTH;
	if (strlen(text) != length || !reading->compiles(text, with_references))
		return FAULT_EXPRESSION_SYNTAX;
	if (match->expression) {
		*unsupported = "two expressions in one RouteAttr atom";
	} else {
		match->expression = XSTRDUP(MTYPE_POLICY, text);
		match->has_references = with_references;
	}
	return FAULT_NONE;
}

/* §4.2.1.4 */
static enum wire_fault read_communities(struct reader list, struct route_match *match)
{
	uint32_t community;
	uint8_t reserved;

	if (!read_u8(&list, &reserved))
		return FAULT_COMMUNITY_LIST_LENGTH;
	while (read_u32(&list, &community))
		*POLICY_APPEND(match->communities, match->community_count) = community;
	return at_end(&list) ? FAULT_NONE : FAULT_COMMUNITY_LIST_LENGTH;
}

static enum wire_fault read_large_communities(struct reader list, struct large_community **array,
					      size_t *count)
{
	do {
		if (!read_bytes(&list, POLICY_APPEND(*array, *count), sizeof(**array)))
			return FAULT_COMMUNITIES_LENGTH;
	} while (!at_end(&list));
	return FAULT_NONE;
}

/*
 * §4.2.1. Here and below, a required part is not missed where something unknown stands in its
 * place: that may be a later form of it, which the next router understands.
 */
static enum wire_fault read_route_match(const struct rule_reading *reading, struct reader value,
					struct route_match *match, const char **unsupported)
{
	enum wire_fault fault = FAULT_NONE;
	bool unknown = false;
	struct tlv sub;

	while (!fault && !at_end(&value)) {
		if (!read_tlv(&value, &sub))
			fault = FAULT_SUB_TLV_LENGTH;
		else if (sub.type == code_point(CODE_MATCH_IPV4))
			fault = read_ranges(sub.value, AF_INET, match);
		else if (sub.type == code_point(CODE_MATCH_IPV6))
			fault = read_ranges(sub.value, AF_INET6, match);
		else if (sub.type == code_point(CODE_MATCH_AS_PATH) ||
			 is_extension(reading, &sub, CODE_MATCH_BACK_REFERENCES))
			fault = read_expression(reading, &sub, match, unsupported);
		else if (sub.type == code_point(CODE_MATCH_COMMUNITY))
			fault = read_communities(sub.value, match);
		else if (sub.type == code_point(CODE_MATCH_LARGE_COMMUNITY))
			fault = read_large_communities(sub.value, &match->large_communities,
						       &match->large_community_count);
		else
			unknown = true;
	}
	if (unknown)
		*unsupported = "an unknown sub-TLV in a RouteAttr atom";
	return fault || unknown || match->range_count ? fault : FAULT_NO_RANGE;
}

static enum wire_fault read_peer_ases(struct reader list, struct policy_targets *targets)
{
	uint32_t as;

	targets->selects_peers = true;
	while (read_u32(&list, &as))
		*POLICY_APPEND(targets->peer_ases, targets->peer_as_count) = as;
	return at_end(&list) ? FAULT_NONE : FAULT_AS_LIST_LENGTH;
}

static enum wire_fault read_peer_prefixes(struct reader list, uint8_t family,
					  struct policy_targets *targets)
{
	targets->selects_peers = true;
	while (!at_end(&list))
		if (!read_prefix(&list, family,
				 POLICY_APPEND(targets->peer_prefixes, targets->peer_prefix_count)))
			return FAULT_PREFIX_LIST;
	return FAULT_NONE;
}

static enum wire_fault read_name(struct reader value, char **name)
{
	if (at_end(&value) || value.left > POLICY_NAME_MAX || memchr(value.at, 0, value.left))
		return FAULT_NAME;
	XFREE(MTYPE_POLICY, *name);
	*name = XCALLOC(MTYPE_POLICY, value.left + 1);
	read_bytes(&value, *name, value.left);
	return FAULT_NONE;
}

static enum wire_fault read_peer_name(struct reader value, struct policy_targets *targets,
				      struct name_list *list)
{
	targets->selects_peers = true;
	return read_name(value, POLICY_APPEND(list->names, list->count));
}

/* Reads an atom that a rule has at most once, and only in its Targets. */
static enum wire_fault read_scope(struct rule_reading *reading, const struct tlv *atom,
				  const char **unsupported)
{
	struct policy_rule *rule = reading->rule;
	struct reader value = atom->value;
	uint8_t choice;

	if (atom->type == code_point(CODE_ATOM_VRF)) {
		if (rule->vrf)
			*unsupported = "two VRFs";
		return read_name(value, &rule->vrf);
	}
	if (!read_u8(&value, &choice) || !at_end(&value))
		return FAULT_CHOICE_LENGTH;
	if (atom->type == code_point(CODE_ATOM_DIRECTION)) {
		if (reading->has_direction || choice > DIRECTION_BOTH)
			*unsupported = "an unknown direction, or two";
		else
			rule->direction = choice;
		reading->has_direction = true;
	} else if (rule->targets.peer_type || !choice || choice > PEERS_INTERNAL) {
		*unsupported = "an unknown peer type, or two";
	} else {
		rule->targets.peer_type = choice;
	}
	return FAULT_NONE;
}

static bool is_scope(const struct rule_reading *reading, const struct tlv *atom)
{
	return is_extension(reading, atom, CODE_ATOM_DIRECTION) ||
	       is_extension(reading, atom, CODE_ATOM_VRF) ||
	       is_extension(reading, atom, CODE_ATOM_PEER_TYPE);
}

static enum wire_fault read_targets(struct rule_reading *reading, struct reader atoms,
				    struct policy_targets *targets, const char **unsupported)
{
	enum wire_fault fault = FAULT_NONE;
	struct tlv atom;

	while (!fault && read_tlv(&atoms, &atom)) {
		if (atom.type == code_point(CODE_ATOM_ROUTE))
			fault = read_route_match(
				reading, atom.value,
				POLICY_APPEND(targets->routes, targets->route_count), unsupported);
		else if (atom.type == ATOM_AS_LIST)
			fault = read_peer_ases(atom.value, targets);
		else if (atom.type == ATOM_IPV4_PREFIXES)
			fault = read_peer_prefixes(atom.value, AF_INET, targets);
		else if (atom.type == ATOM_IPV6_PREFIXES)
			fault = read_peer_prefixes(atom.value, AF_INET6, targets);
		else if (is_extension(reading, &atom, CODE_ATOM_PEER_GROUP))
			fault = read_peer_name(atom.value, targets, &targets->peer_groups);
		else if (is_extension(reading, &atom, CODE_ATOM_PEER_INTERFACE))
			fault = read_peer_name(atom.value, targets, &targets->peer_interfaces);
		else if (targets == &reading->rule->targets && is_scope(reading, &atom))
			fault = read_scope(reading, &atom, unsupported);
		else
			*unsupported = "an unknown atom among the targets";
	}
	return fault;
}

/* §4.2.2 */
static enum wire_fault read_med_change(struct reader value, struct med_change *change)
{
	if (!read_u8(&value, &change->op) || !read_u32(&value, &change->argument) ||
	    !at_end(&value))
		return FAULT_MED_LENGTH;
	return change->op <= MED_SUBTRACT ? FAULT_NONE : FAULT_MED_OPERATION;
}

/* §4.2.3 */
static enum wire_fault read_prepends(struct reader list, struct policy_rule *rule,
				     const char **unsupported)
{
	while (!at_end(&list)) {
		struct prepend *prepend = POLICY_APPEND(rule->prepends, rule->prepend_count);

		if (!read_u32(&list, &prepend->as) || !read_u8(&list, &prepend->count))
			return FAULT_PREPEND_LENGTH;
		/* RFC 7607 §2: the peer would treat every such route as withdrawn. */
		if (!prepend->as)
			*unsupported = "a prepend of AS 0";
	}
	return FAULT_NONE;
}

static enum wire_fault read_added_communities(struct reader list, struct community_set *added)
{
	do {
		if (!read_u32(&list, POLICY_APPEND(added->standard, added->count)))
			return FAULT_COMMUNITIES_LENGTH;
	} while (!at_end(&list));
	return FAULT_NONE;
}

static enum wire_fault read_preference_change(struct reader value, struct policy_rule *rule)
{
	return read_med_change(value, POLICY_APPEND(rule->preference_changes,
						    rule->preference_change_count))
		       ? FAULT_PREFERENCE_CHANGE
		       : FAULT_NONE;
}

static enum wire_fault read_parameters(const struct rule_reading *reading, struct reader atoms,
				       const char **unsupported)
{
	struct policy_rule *rule = reading->rule;
	enum wire_fault fault = FAULT_NONE;
	struct tlv atom;

	while (!fault && read_tlv(&atoms, &atom)) {
		if (atom.type == code_point(CODE_ATOM_MED))
			fault = read_med_change(atom.value, POLICY_APPEND(rule->med_changes,
									  rule->med_change_count));
		else if (atom.type == code_point(CODE_ATOM_AS_PATH))
			fault = read_prepends(atom.value, rule, unsupported);
		else if (atom.type == code_point(CODE_ATOM_COMMUNITY))
			fault = read_added_communities(atom.value, &rule->added);
		else if (atom.type == code_point(CODE_ATOM_LARGE_COMMUNITY))
			fault = read_large_communities(atom.value, &rule->added.large,
						       &rule->added.large_count);
		else if (is_extension(reading, &atom, CODE_ATOM_LOCAL_PREFERENCE))
			fault = read_preference_change(atom.value, rule);
		else
			*unsupported = "an unknown atom among the parameters";
	}
	return fault;
}

static void clear_actions(struct policy_rule *rule)
{
	XFREE(MTYPE_POLICY, rule->med_changes);
	XFREE(MTYPE_POLICY, rule->prepends);
	XFREE(MTYPE_POLICY, rule->added.standard);
	XFREE(MTYPE_POLICY, rule->added.large);
	XFREE(MTYPE_POLICY, rule->preference_changes);
	rule->added = (struct community_set){};
	rule->preference_change_count = 0;
	rule->med_change_count = 0;
	rule->prepend_count = 0;
}

/* §4.3 */
static enum wire_fault read_rule(struct rule_reading *reading, struct reader tlvs,
				 const char **unsupported)
{
	struct policy_rule *rule = reading->rule;
	const char *in_targets = NULL, *in_parameters = NULL;
	enum wire_fault fault = FAULT_NONE;
	struct tlv tlv;

	while (!fault && read_tlv(&tlvs, &tlv)) {
		if (tlv.type == TLV_TARGETS)
			fault = read_targets(reading, tlv.value, &rule->targets, &in_targets);
		else if (tlv.type == TLV_EXCLUDE_TARGETS)
			fault = read_targets(reading, tlv.value, &rule->excluded, unsupported);
		else if (tlv.type == TLV_PARAMETERS)
			fault = read_parameters(reading, tlv.value, &in_parameters);
		else
			*unsupported = "an unknown TLV";
	}
	if (fault)
		return fault;
	if (!rule->targets.route_count && !in_targets)
		return FAULT_NO_ROUTE_ATOM;
	if (rule->deny)
		clear_actions(rule);
	else if (!rule_changes_routes(rule) && !in_parameters)
		return FAULT_NO_ACTION;
	*unsupported = in_targets ?: in_parameters ?: rule_misdirected(rule) ?: *unsupported;
	return FAULT_NONE;
}

static enum wire_fault read_wide_rule(const struct wide_community *wide, expression_test *compiles,
				      struct policy *policy)
{
	struct rule_reading reading = { .compiles = compiles };
	enum wire_fault fault;

	reading.is_extended = wide->value != code_point(CODE_RPD_SET) &&
			      wide->value != code_point(CODE_RPD_DENY);
	if (reading.is_extended && wide->value != code_point(CODE_EXTENDED_SET) &&
	    wide->value != code_point(CODE_EXTENDED_DENY)) {
		policy->unsupported = "an unknown community value";
		return FAULT_NONE;
	}
	reading.rule = POLICY_APPEND(policy->rules, policy->rule_count);
	reading.rule->deny = wide->value ==
			     code_point(reading.is_extended ? CODE_EXTENDED_DENY : CODE_RPD_DENY);
	fault = read_rule(&reading, wide->tlvs, &policy->unsupported);
	if (!strmatch(reading.rule->vrf ?: "", policy_vrf(policy) ?: ""))
		policy->unsupported = "rules for different VRFs";
	return fault;
}

enum wire_fault read_policy_with(struct reader containers, expression_test *compiles,
				 struct policy *policy)
{
	struct container_walk walk = containers_of(containers);
	enum wire_fault fault = containers_check(containers);
	struct container container;
	struct wide_community wide;

	memset(policy, 0, sizeof(*policy));
	while (!fault && read_container(&walk, &container))
		if (container.type == CONTAINER_WIDE && read_wide_community(container.body, &wide))
			fault = read_wide_rule(&wide, compiles, policy);
	if (fault)
		policy_clear(policy);
	else if (!policy->rule_count && !policy->unsupported)
		policy->unsupported = "no wide community";
	return fault;
}

static void clear_names(struct name_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		XFREE(MTYPE_POLICY, list->names[i]);
	XFREE(MTYPE_POLICY, list->names);
}

void policy_targets_clear(struct policy_targets *targets)
{
	for (size_t i = 0; i < targets->route_count; i++) {
		XFREE(MTYPE_POLICY, targets->routes[i].ranges);
		XFREE(MTYPE_POLICY, targets->routes[i].expression);
		XFREE(MTYPE_POLICY, targets->routes[i].communities);
		XFREE(MTYPE_POLICY, targets->routes[i].large_communities);
	}
	XFREE(MTYPE_POLICY, targets->routes);
	XFREE(MTYPE_POLICY, targets->peer_ases);
	XFREE(MTYPE_POLICY, targets->peer_prefixes);
	clear_names(&targets->peer_groups);
	clear_names(&targets->peer_interfaces);
}

void policy_clear(struct policy *policy)
{
	for (size_t i = 0; i < policy->rule_count; i++) {
		policy_targets_clear(&policy->rules[i].targets);
		policy_targets_clear(&policy->rules[i].excluded);
		clear_actions(&policy->rules[i]);
		XFREE(MTYPE_POLICY, policy->rules[i].vrf);
	}
	XFREE(MTYPE_POLICY, policy->rules);
	memset(policy, 0, sizeof(*policy));
}

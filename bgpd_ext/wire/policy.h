// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An RPD policy as structs, and its codec (draft-ietf-idr-rpd §4).
 *
 *	struct policy_key	the NLRI
 *	struct policy		the container attribute
 *	  policy_rule		a wide community, "set" or "deny", with its Parameters
 *	    policy_targets	its Targets or Exclude Targets, with their lists of peers
 *	      route_match	a RouteAttr atom
 *
 * Reading has three outcomes. Broken bytes are a fault. Well-formed bytes with a part that the
 * module does not know give a policy that is "unsupported", which is reflected and never applied.
 * Anything else gives a policy that can act.
 *
 * Directions, VRFs, peer groups, interfaces, peer types and back-references are our extensions. A
 * rule that has one is "extended", and travels under a community value of our own. The base draft
 * lets a router skip an unknown atom among the targets, and such a router would apply the rest of
 * the rule too widely, or in the wrong direction. No router applies an unknown community value.
 */
#ifndef EXT_WIRE_POLICY_H
#define EXT_WIRE_POLICY_H

#include "lib/ipaddr.h"
#include "lib/prefix.h"

#include "bgpd_ext/wire/community.h"
#include "bgpd_ext/wire/fault.h"
#include "bgpd_ext/wire/reader.h"
#include "bgpd_ext/wire/writer.h"

#define POLICY_TYPE_EXPORT 1
#define POLICY_KEY_FIXED 5 /* the policy type and the distinguisher */
#define POLICY_KEY_SIZE_MAX 22
#define POLICY_EXPRESSION_MAX 1024
#define POLICY_NAME_MAX 255
#define POLICY_EVERY_AS 0xFFFFFFFF

/* The NLRI. An all-zero address, of either family, is any peer. */
struct policy_key {
	uint32_t distinguisher;
	struct ipaddr peer;
};

enum range_type {
	RANGE_EXACT,
	RANGE_GE,
	RANGE_LE,
	RANGE_GE_LE,
};

/* The lengths are those in effect: unused and zero bounds are already resolved. */
struct prefix_range {
	struct prefix prefix;
	enum range_type type;
	uint8_t shortest, longest;
};

static inline bool range_has_lower(const struct prefix_range *range)
{
	return range->type == RANGE_GE || range->type == RANGE_GE_LE;
}

static inline bool range_has_upper(const struct prefix_range *range)
{
	return range->type == RANGE_LE || range->type == RANGE_GE_LE;
}

static inline bool range_holds(const struct prefix_range *range, const struct prefix *prefix)
{
	return prefix->family == range->prefix.family && prefix->prefixlen >= range->shortest &&
	       prefix->prefixlen <= range->longest && prefix_match(&range->prefix, prefix);
}

/* One RouteAttr atom. */
struct route_match {
	struct prefix_range *ranges;
	size_t range_count;
	char *expression; /* NULL if there is none */
	uint32_t *communities;
	size_t community_count;
	struct large_community *large_communities;
	size_t large_community_count;
	bool has_references; /* the expression may have back-references */
};

struct name_list {
	char **names;
	size_t count;
};

/* As on the wire. */
enum peer_type {
	PEERS_ANY,
	PEERS_EXTERNAL,
	PEERS_INTERNAL, /* the other members of a confederation too */
};

/* A Targets or Exclude Targets TLV. */
struct policy_targets {
	struct route_match *routes;
	size_t route_count;
	bool selects_peers; /* the TLV has one of the four lists of peers, even an empty one */
	uint32_t *peer_ases;
	size_t peer_as_count;
	struct prefix *peer_prefixes;
	size_t peer_prefix_count;
	struct name_list peer_groups, peer_interfaces;
	enum peer_type peer_type; /* narrows what the lists leave; never in Exclude Targets */
};

/* Whether a list other than that of ASes has an entry. */
static inline bool targets_have_other_peers(const struct policy_targets *targets)
{
	return targets->peer_prefix_count || targets->peer_groups.count ||
	       targets->peer_interfaces.count;
}

enum med_operation {
	MED_SET,
	MED_ADD,
	MED_SUBTRACT,
};

/* A change of local preference has the same form. */
struct med_change {
	uint8_t op;
	uint32_t argument;
};

struct prepend {
	uint32_t as;
	uint8_t count;
};

struct community_set {
	uint32_t *standard;
	size_t count;
	struct large_community *large;
	size_t large_count;
};

/* As on the wire. A route has one of the first two. */
enum policy_direction {
	DIRECTION_OUT,
	DIRECTION_IN,
	DIRECTION_BOTH,
};

/* One wide community. Its changes of each kind are in wire order. */
struct policy_rule {
	bool deny;
	struct policy_targets targets, excluded;
	struct med_change *med_changes;
	size_t med_change_count;
	struct prepend *prepends;
	size_t prepend_count;
	struct community_set added;
	struct med_change *preference_changes;
	size_t preference_change_count;
	enum policy_direction direction;
	char *vrf; /* NULL for the instance that the policy travels in */
};

static inline bool rule_changes_routes(const struct policy_rule *rule)
{
	return rule->med_change_count || rule->prepend_count || rule->added.count ||
	       rule->added.large_count || rule->preference_change_count;
}

static inline bool rule_acts(const struct policy_rule *rule, enum policy_direction direction)
{
	return rule->direction == direction || rule->direction == DIRECTION_BOTH;
}

/* NULL, or a static phrase for an action that has no direction to act in. */
const char *rule_misdirected(const struct policy_rule *rule);

/* Owns every array and string in it, all of type MTYPE_POLICY. */
struct policy {
	struct policy_rule *rules;
	size_t rule_count;
	const char *unsupported; /* NULL, or a static phrase for what was not understood */
};

/* The rules of a policy that can act all name the same VRF, or none. */
static inline const char *policy_vrf(const struct policy *policy)
{
	return policy->rule_count ? policy->rules->vrf : NULL;
}

bool policy_acts(const struct policy *policy, enum policy_direction direction);

DECLARE_MTYPE(POLICY);

/* Adds a zeroed element to one of a policy's arrays. The macro counts it, and gives its address. */
void *policy_array_grown(void *array, size_t count, size_t size);
#define POLICY_APPEND(array, count)                                                                \
	((array) = policy_array_grown(array, count, sizeof(*(array))), &(array)[(count)++])

/* Whether an address may be a Peer IP: it is neither multicast nor broadcast. */
bool policy_peer_is_valid(const struct ipaddr *peer);

/* Consumes one NLRI, its length octet included. */
enum wire_fault read_policy_key(struct reader *nlri, struct policy_key *key);
void write_policy_key(struct writer *out, const struct policy_key *key);

typedef bool expression_test(const char *text, bool with_references);

/* Reads a container attribute's value, which may be empty. A fault leaves nothing to clear. */
enum wire_fault read_policy_with(struct reader containers, expression_test *compiles,
				 struct policy *policy);
void write_policy(struct writer *out, const struct policy *policy, uint32_t local_as);
void policy_clear(struct policy *policy);
void policy_targets_clear(struct policy_targets *targets);

#endif

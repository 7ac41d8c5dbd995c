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

/* One RouteAttr atom. */
struct route_match {
	struct prefix_range *ranges;
	size_t range_count;
	char *expression; /* NULL if there is none */
	uint32_t *communities;
	size_t community_count;
	struct large_community *large_communities;
	size_t large_community_count;
};

/* A Targets or Exclude Targets TLV. */
struct policy_targets {
	struct route_match *routes;
	size_t route_count;
	bool selects_peers; /* the TLV has an AS list or a prefix list, even an empty one */
	uint32_t *peer_ases;
	size_t peer_as_count;
	struct prefix *peer_prefixes;
	size_t peer_prefix_count;
};

enum med_operation {
	MED_SET,
	MED_ADD,
	MED_SUBTRACT,
};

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

/* One wide community. Its MED changes and its prepends are each in wire order. */
struct policy_rule {
	bool deny;
	struct policy_targets targets, excluded;
	struct med_change *med_changes;
	size_t med_change_count;
	struct prepend *prepends;
	size_t prepend_count;
	struct community_set added;
};

static inline bool rule_changes_routes(const struct policy_rule *rule)
{
	return rule->med_change_count || rule->prepend_count || rule->added.count ||
	       rule->added.large_count;
}

/* Owns every array and string in it, all of type MTYPE_POLICY. */
struct policy {
	struct policy_rule *rules;
	size_t rule_count;
	const char *unsupported; /* NULL, or a static phrase for what was not understood */
};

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

typedef bool expression_test(const char *text);

/* Reads a container attribute's value, which may be empty. A fault leaves nothing to clear. */
enum wire_fault read_policy_with(struct reader containers, expression_test *compiles,
				 struct policy *policy);
void write_policy(struct writer *out, const struct policy *policy, uint32_t local_as);
void policy_clear(struct policy *policy);

#endif
